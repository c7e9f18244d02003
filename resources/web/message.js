/** The latest imbalance message, all ten fields; and after the call, the close. */

/** @import { Message, State } from "./wire.js" */

import { h } from "./dom.js";
import * as formats from "./formats.js";
import { bar, figure, maybeDollars, panel } from "./parts.js";
import { dollars, seconds } from "./units.js";
import { say } from "./words.js";

/** @param {Message} message */
export function isFull(message) {
  return message.paired !== undefined;
}

/** @param {Message} message */
export function imbalanceText({ side, qty }) {
  return side ? `${say(`term.side.${side}`).toUpperCase()} ${formats.qty(qty)}` : say("message.balanced");
}

/** @param {State} state @param {boolean} [brief] leaves the ticket room on a phone */
export function messagePanel(state, brief = false) {
  const { message } = state;
  const close = maybeDollars(state.close);
  const latestFull = state.messages.filter(isFull).pop();
  const full = close || (message && isFull(message)) ? latestFull : undefined;
  const priced = full ?? message;
  const live = !close && full;
  const indicative = state.instrument.kind === "equity" && state.schedule.freeze_from && (full || !message);
  const shown = (/** @type {string} */ name, /** @type {string} */ value) =>
    figure(say(`message.field.${name}`), value, { tone: name, tip: say(`message.tip.${name}`) });
  return panel(
    "message",
    say(brief ? "message.field.qty" : "message.title"),
    brief ? headline(state, close) : priced && h("span.caption", null, formats.clock(seconds(priced.time))),
    h(
      "div.figures-line",
      null,
      !brief && headline(state, close),
      h(
        "dl.figures",
        null,
        shown("reference", formats.price(dollars(priced?.reference ?? state.reference))),
        indicative && [
          shown("near", formats.price(maybeDollars(full?.near))),
          shown("far", formats.price(maybeDollars(full?.far))),
          shown("variation", formats.percent(full?.variation == null ? null : Number(full.variation) * 100)),
        ],
      ),
    ),
    live ? !brief && balance(live) : (!brief || state.delayed) && h("p.muted", null, remark(state, latestFull)),
  );
}

/** What the tooltips say, for a screen with no pointer. */
export function glossary() {
  const terms = ["qty", "paired", "market_qty", "reference", "near", "far", "variation"];
  return h(
    "details.panel",
    { id: "glossary" },
    h("summary", null, say("page.glossary")),
    terms.map((name) => h("p", { class: name }, say(`message.tip.${name}`))),
  );
}

/** @param {State} state @param {number | null} close */
function headline({ message, instrument }, close) {
  const [text, tone] = close
    ? [say("message.close", { price: close }), "good"]
    : message
      ? [imbalanceText(message), message.side ?? "muted"]
      : [say(instrument.kind === "equity" ? "message.waiting" : "message.no_call"), "muted"];
  return h("p.headline", { id: "imbalance", class: tone, title: message && !close && say("message.tip.qty") }, text);
}

/** @param {Message} message */
function balance({ side, qty, paired = 0, market_side, market_qty }) {
  const moc = say(market_side ? "message.moc_only" : "message.moc_even", { side: market_side, qty: market_qty });
  return [
    bar(["paired", paired / (paired + qty)], [side ?? "", qty / (paired + qty)]),
    h(
      "p.details",
      null,
      h("span", { title: say("message.tip.paired") }, say("message.paired", { qty: paired })),
      h("span.moc", { title: say("message.tip.market_qty") }, moc),
      side && h("span", { class: side }, say(`message.unmatched.${side}`)),
    ),
  ];
}

/** @param {State} state @param {Message | undefined} latestFull */
function remark({ instrument, schedule, close, close_qty, delayed, message }, latestFull) {
  const late = seconds(schedule.extension_until);
  if (instrument.kind !== "equity") return say("message.note.no_call", { at: late });
  if (close) {
    if (!close_qty) return say("message.note.nothing_traded");
    const traded = say("message.note.traded", { qty: close_qty, at: delayed ? late : seconds(schedule.call) });
    const gap = latestFull?.near ? dollars(close) - dollars(latestFull.near) : 0;
    return gap
      ? `${traded} ${say(gap > 0 ? "message.note.above" : "message.note.below", { gap: Math.abs(gap) })}`
      : traded;
  }
  if (delayed) {
    return say("message.note.delayed", { price: dollars(delayed.price), vwap: maybeDollars(delayed.vwap), at: late });
  }
  if (message) return say("message.note.single", { rules: instrument.rules });
  const at = seconds(schedule.imbalance);
  return say(schedule.freeze_from ? "message.note.first" : "message.note.first_single", { at });
}
