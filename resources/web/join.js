/** Taking a seat: the code, which the QR code puts in the address, and a name. */

/** @import { Child } from "./dom.js" */

import { focusOn, h, redraw } from "./dom.js";
import { insist, nonce, Refusal } from "./host.js";
import { field, form, input, note } from "./parts.js";
import { seat, sit } from "./seat.js";
import { recall, remember } from "./storage.js";
import { say } from "./words.js";

const draft = { code: "", name: recall("name") };
let busy = false;
/** @type {(() => string) | null} */
let complaint = null;

function readAddress() {
  draft.code = new URLSearchParams(location.hash.slice(1)).get("code") ?? draft.code;
}

readAddress();
addEventListener("hashchange", () => {
  readAddress();
  redraw();
});

export function focusOnJoin() {
  focusOn(draft.code ? "name" : "code");
}

/** @param {() => string} words @param {string} [id] of the field to mend */
function complain(words, id) {
  complaint = words;
  if (id) focusOn(id);
}

async function join() {
  if (busy) return;
  if (!draft.code.trim()) return complain(() => say("page.join.no_code"), "code");
  if (!draft.name.trim()) return complain(() => say("page.join.no_name"), "name");
  [busy, complaint] = [true, null];
  // Kept until it is answered, so that no retry or reload takes a second seat.
  remember("nonce", recall("nonce") || nonce());
  try {
    const { token } = await insist("POST", "seats", { body: { ...draft, nonce: recall("nonce") } });
    remember("name", draft.name);
    remember("nonce", "");
    remember("sent", "");
    sit(token);
  } catch (error) {
    if (error instanceof Refusal) complain(() => error.message, { wrong_code: "code", bad_name: "name" }[error.reason]);
    else complain(() => say("page.join.unreachable"));
  }
  busy = false;
  redraw();
}

/** The screen before the market. @param {Child} languageButton @param {Child[]} body */
export function door(languageButton, ...body) {
  return h(
    "main.door",
    { key: "door" },
    h("div.corner", null, languageButton),
    h("img", { src: "icon.svg", alt: "", width: 64, height: 64 }),
    h("h1", null, "Close Call"),
    h("p.muted", null, say("page.join.about")),
    body,
    h("p.small-print", null, say("page.simulation")),
  );
}

export function joinForm() {
  const code = input("code", draft.code, (value) => (draft.code = value), {
    class: "code",
    autocapitalize: "characters",
    autocorrect: "off",
    maxlength: 12,
    enterkeyhint: "next",
  });
  const name = input("name", draft.name, (value) => (draft.name = value), {
    autocapitalize: "words",
    autocorrect: "off",
    maxlength: 40,
    enterkeyhint: "go",
    "aria-describedby": "name-tip",
  });
  return form(
    join,
    { class: "panel" },
    h("h2", null, say("page.join.title")),
    seat.ended && h("p.callout", { role: "alert" }, say(`page.join.ended.${seat.ended}`)),
    field("code", say("page.join.code"), code),
    field("name", say("page.join.name"), name),
    h("p.cite", { id: "name-tip" }, say("page.join.name_tip")),
    note(complaint && { text: complaint(), tone: "error" }),
    h("button.solid.near", { "aria-disabled": busy }, say(busy ? "page.join.busy" : "page.join.go")),
  );
}
