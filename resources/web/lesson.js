/** A lesson's step, taken together: its question and orders, this seat's answer, and the reveal. */

/** @import { Note } from "./parts.js" */
/** @import { Poll, Reveal } from "./wire.js" */

import { bringIntoView, h, redraw } from "./dom.js";
import * as formats from "./formats.js";
import { bar, button, field, form, input, note, panel } from "./parts.js";
import { command, watch } from "./seat.js";
import { failureNote } from "./sending.js";
import { say } from "./words.js";

let typed = "";
/** @type {Note | null} */
let failure = null;
/** Answers go one after another, so that the last tap is the one that stands. */
let queue = Promise.resolve();

watch(({ poll }, before) => {
  if (poll?.id !== before?.poll?.id) [typed, failure] = [poll && !poll.choices ? answerText(poll) : "", null];
});

/** @param {Poll} poll @param {{ choice: number } | { number: string }} given */
function answer(poll, given) {
  queue = queue.then(async () => {
    failure = await command("POST", "answers", { poll: poll.id, ...given }).then(() => null, failureNote);
    redraw();
  });
}

/** @param {Poll} poll */
function answerText({ answer: given, choices }) {
  if (given === null) return "";
  if (choices) return choices[Number(given)];
  return formats.number(Number(given), String(given).split(".")[1]?.length ?? 0);
}

/** In English 1,200 is twelve hundred, and the host reads a comma as the point. @param {string} text */
function ungrouped(text) {
  const grouped = formats.language === "en" && /^-?[1-9]\d{0,2}(,\d{3})+(\.\d*)?$/.test(text.trim());
  return grouped ? text.replace(/,/g, "") : text;
}

/** Paragraphs and **bold**; anything else shows as typed. @param {string} text */
function prose(text) {
  const bolded = (/** @type {string} */ part, /** @type {number} */ place) => (place % 2 ? h("b", null, part) : part);
  return text.split("\n\n").map(
    (paragraph) =>
      paragraph.trim() &&
      h(
        "p.prose",
        null,
        paragraph
          .trim()
          .split(/\*\*(.+?)\*\*/)
          .map(bolded),
      ),
  );
}

/** @param {Poll} poll @param {boolean} stacked in one column */
export function lessonPanels(poll, stacked) {
  const { table, revealed } = poll;
  const asks = poll.choices !== null || poll.unit !== null;
  const step = h(
    "section.panel",
    { id: "step", key: `step ${poll.id}`, "aria-labelledby": "step-title" },
    h("h2", { id: "step-title", tabindex: -1 }, poll.title),
    prose(poll.text),
    table && stacked && button(say("page.lesson.below"), () => bringIntoView("#book"), { id: "below", class: "quiet" }),
  );
  const question =
    Boolean(poll.question || asks || revealed) &&
    h(
      "section.panel",
      { id: "question", key: `question ${poll.id}` },
      poll.question && h("h2.near", null, poll.question),
      revealed ? verdict(poll, revealed) : asks && inputs(poll),
    );
  // The orders come last, so that a long list does not push the question off a phone.
  return table ? [[step, question], [panel("book", say("lesson.book"), null, ordersTable(table))]] : [[step, question]];
}

/** A cell's second line, such as an order's rarer terms, gets the table's whole width. @param {NonNullable<Poll["table"]>} table */
function ordersTable({ columns, rows }) {
  const sides = new Map(["buy", "sell"].map((side) => [say(`term.side.${side}`), side]));
  const orders = rows.map((row) => {
    const cells = row.map((text) => text.split("\n"));
    const rest = cells.flatMap((lines) => lines.slice(1)).join(" · ");
    return h(
      "tbody",
      null,
      h(
        "tr",
        null,
        cells.map(([text]) => h("td", { class: sides.get(text) ?? (/\S{12}/.test(text) && "long") }, text)),
      ),
      rest && h("tr", null, h("td"), h("td.muted.rest", { colspan: columns.length - 1 }, rest)),
    );
  });
  const titles = columns.map((name) => h("th", { scope: "col" }, name));
  return h("div.table", null, h("table", null, h("thead", null, h("tr", null, titles)), orders));
}

/** @param {Poll} poll */
function inputs(poll) {
  const given = poll.answer !== null && say("page.lesson.given", { answer: answerText(poll) });
  const status = note(failure ?? (given ? { text: given, tone: "good" } : { text: say("page.lesson.open") }));
  if (poll.choices) {
    const choices = poll.choices.map((label, choice) =>
      button(label, () => answer(poll, { choice }), { class: "near", "aria-pressed": poll.answer === choice }),
    );
    const longest = Math.max(...poll.choices.map((label) => label.length));
    const across = longest <= 5 ? Math.min(4, choices.length) : longest <= 12 ? 2 : 1;
    return [
      h("div.answers", { "--across": across, role: "group", "aria-label": say("lesson.answer") }, choices),
      status,
    ];
  }
  const entry = input("answer", typed, (text) => (typed = text), {
    inputmode: "decimal",
    placeholder: poll.unit,
    maxlength: 24,
  });
  const send = h("button.solid.near", null, say("ticket.send"));
  return form(
    () => typed.trim() && answer(poll, { number: ungrouped(typed) }),
    null,
    field("answer", say("lesson.answer"), h("div.buttons", null, entry, send)),
    status,
  );
}

/** @param {Poll} poll @param {Reveal} revealed */
function verdict(poll, { answer: right, correct, explanation, tally }) {
  const key = correct === null ? "page.lesson.unanswered" : correct ? "lesson.right" : "lesson.wrong";
  const most = Math.max(1, ...tally.map(({ count }) => count));
  const rows = tally.map(({ label, count, right: isRight }) =>
    h(
      "li.tally",
      { class: isRight && "good" },
      h("span", null, isRight ? `✓ ${label}` : label),
      h("b", null, formats.qty(count)),
      bar([isRight ? "good" : "paired", count / most]),
    ),
  );
  return [
    h(
      "p.verdict",
      { id: "verdict", class: correct === null ? null : correct ? "good" : "error" },
      say(key, { answer: right, given: answerText(poll) }),
    ),
    prose(explanation),
    rows.length > 0 && [h("h3", null, say("page.lesson.room")), h("ul", null, rows)],
  ];
}
