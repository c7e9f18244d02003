/** The clock, the period and what it allows, the timeline, and the state of the connection. */

/** @import { Child } from "./dom.js" */
/** @import { State } from "./wire.js" */

import { h } from "./dom.js";
import * as formats from "./formats.js";
import { button, picker } from "./parts.js";
import { connect, follow, seat } from "./seat.js";
import { seconds } from "./units.js";
import { capitalized, say } from "./words.js";

/** A lesson has its own market and clock, so the round's would mislead. @param {State} state @param {Child} languageButton */
export function lessonHeader(state, languageButton) {
  return h(
    "header.lesson",
    null,
    h("div.who", null, h("h1", null, say("page.lesson.title")), seatName(state)),
    h("div.corner", null, languageButton),
  );
}

/** @param {State} state */
function seatName({ seat: { name } }) {
  return h("p.name", { id: "seat-name", title: name }, name);
}

/** @param {State} state @param {Child} languageButton */
export function header(state, languageButton) {
  const { symbol, symbols, period } = state;
  /** @type {[string, string][]} */
  const listed = symbols.map((each) => [each, each]);
  const pace = state.playing ? `${formats.number(state.speed, state.speed % 1 ? 1 : 0)}×` : say("page.paused");
  return h(
    "header",
    { class: period },
    h(
      "div.who",
      null,
      symbols.length > 1 && picker("symbol", symbol, listed, follow, { "aria-label": say("page.symbol") }),
      h("h1", { class: symbols.length > 1 && "unseen" }, symbol),
      seatName(state),
    ),
    h(
      "div.clock",
      null,
      h("p", { id: "clock", role: "timer" }, formats.clock(seconds(state.time))),
      h("p.pace", { class: !state.playing && "paused" }, pace),
    ),
    h("div.corner", null, languageButton),
    h(
      "div.period",
      null,
      h("p.badge", { id: "period" }, period === "freeze" ? say("ticket.frozen") : say(`term.period.${period}`)),
      h("p.allows", { id: "allows" }, state.allows.text),
      h("p.next", null, countdowns(state)),
    ),
    timeline(state),
  );
}

/** @param {State} state */
function countdowns(state) {
  return state.next.flatMap(({ what, at }, place) => {
    const left = seconds(at) - seconds(state.time);
    if (left <= 0 && what !== "freeze") return [];
    const text = left > 0 ? say(`period.in.${what}`, { left }) : say("period.in.freeze_now");
    return h("span", { key: what, class: left > 0 ? what : "imminent" }, place ? text : capitalized(text));
  });
}

/** The freeze's start is a window until it has happened: a seat is never told it. @param {State} state */
function timeline({ schedule, frozen_at, time, delayed, instrument }) {
  const { imbalance, freeze_from, freeze_until, call, extension_until } = schedule;
  const [start, end] = [seconds(schedule.start), seconds(delayed ? extension_until : call)];
  if (start >= end) return null;
  const place = (/** @type {string} */ at) => Math.max(0, Math.min(1, (seconds(at) - start) / (end - start)));
  /** @type {[string, string | null][]} */
  const starts = [["free_entry", schedule.start]];
  if (instrument.kind === "equity") {
    starts.push(["imbalance", imbalance], ["window", frozen_at ? null : freeze_from]);
    starts.push(["freeze", frozen_at ?? freeze_until], ["extension", delayed && call]);
  }
  const windowTip =
    freeze_from &&
    freeze_until &&
    say("period.freeze_window", { start: seconds(freeze_from), end: seconds(freeze_until) });
  const spans = starts.flatMap(([name, at]) => (at ? { name, from: place(at) } : []));
  return h(
    "div.timeline",
    { "aria-hidden": true, "--now": place(time) },
    spans.map(({ name, from }, index) => {
      const share = (spans[index + 1]?.from ?? 1) - from;
      const label = name !== "window" && share > 0.14 && say(`term.period.${name}`);
      return (
        share > 0 &&
        h("span", { key: name, class: name, "--share": share, title: name === "window" && windowTip }, label)
      );
    }),
    h("i"),
  );
}

/** Nothing while all is well. */
export function linkBanner() {
  if (seat.link === "replaced") {
    return h(
      "div.lost",
      { role: "alert" },
      h("b", null, say("page.link.replaced")),
      button(say("page.link.here"), connect),
    );
  }
  if (seat.link === "ended") {
    return h("div.lost.ended", { role: "alert" }, h("b", null, say("page.link.ended")), " ", say("page.link.resumed"));
  }
  const since = seat.state ? say("page.link.since", { at: seconds(seat.state.time) }) : say("page.link.kept");
  return seat.link === "lost" && h("div.lost", { role: "alert" }, h("b", null, say("page.link.lost")), " ", since);
}
