/** The engine's explanations, asked for one at a time and kept while they hold. */

/** @import { Line, Why } from "./wire.js" */

import { h, redraw } from "./dom.js";
import { language } from "./formats.js";
import { button } from "./parts.js";
import { command, onNewRound, seat } from "./seat.js";
import { failureNote } from "./sending.js";
import { say } from "./words.js";

/**
 * An answer is asked for again when its version changes. Its first `gist` lines may show unasked.
 * @typedef {{ path: string, version: string, gist: number }} Topic
 */

/** @type {Map<string, { version: string, why?: Why, failure?: string }>} */
const answers = new Map();
/** @type {Set<string>} */
const opened = new Set();
let queue = Promise.resolve();

onNewRound(() => {
  answers.clear();
  opened.clear();
});

/** @param {Topic} topic */
function answerTo({ path, version }) {
  const wanted = `${version} ${language}`;
  const known = answers.get(path);
  if (known?.version === wanted || seat.link !== "live") return known;
  /** @type {{ version: string, why?: Why, failure?: string }} */
  const entry = { version: wanted, why: known?.why };
  answers.set(path, entry);
  queue = queue.then(async () => {
    try {
      entry.why = await command("GET", path);
    } catch (error) {
      entry.failure = failureNote(error).text;
    }
    redraw();
  });
  return entry;
}

/** @param {Topic} topic @param {boolean} unasked its gist is on show already @param {string} name for a screen reader */
export function whyButton({ path }, unasked, name) {
  const toggle = () => {
    if (!opened.delete(path)) opened.add(path);
    if (answers.get(path)?.failure) answers.delete(path);
  };
  const label = say(opened.has(path) ? "page.why.less" : unasked ? "page.why.more" : "page.why.ask");
  return button(label, toggle, {
    key: "why",
    class: "quiet",
    "aria-expanded": opened.has(path),
    "aria-label": `${label} ${name}`,
  });
}

/**  @param {Topic} topic @param {boolean} unasked */
export function explanation(topic, unasked) {
  const whole = opened.has(topic.path);
  if (!whole && !unasked) return null;
  const { why, failure } = answerTo(topic) ?? {};
  if (failure || !why) return h("div.why", null, h("p.muted", null, failure ?? say("page.why.waiting")));
  const gist = why.lines.slice(0, topic.gist); // only its last line, the reason, cites a rule
  /** A rule is cited once for the lines that share it. @param {Line[]} lines */
  const told = (lines) =>
    lines.map(({ text, cite }, place) => [
      h("p", null, text),
      cite && cite !== lines[place + 1]?.cite && h("p.cite", null, cite),
    ]);
  return h(
    "div.why",
    null,
    told(whole ? why.lines : gist.map((line, place) => (place + 1 < gist.length ? { ...line, cite: null } : line))),
    whole && why.what_if.length > 0 && [h("h3", null, say("page.why.what_if")), told(why.what_if)],
  );
}
