/** The messages so far: reference, near and far prices above, and the imbalance below. */

/** @import { Message, State } from "./wire.js" */

import { h, sizeOf } from "./dom.js";
import * as formats from "./formats.js";
import { imbalanceText, isFull } from "./message.js";
import { maybeDollars, panel } from "./parts.js";
import { CENT, seconds } from "./units.js";
import { say } from "./words.js";

const LINES = /** @type {const} */ (["reference", "far", "near"]);
const MESSAGE_SECONDS = 10;
const LETTER = 7; // the widest that a letter of the axes is, in pixels
const LINE = 14;

/** @typedef {(value: number) => number} Scale */

/** @param {number} low @param {number} high @param {number} from @param {number} to @returns {Scale} */
function scale(low, high, from, to) {
  return (value) => Math.round((from + ((value - low) / (high - low)) * (to - from)) * 10) / 10;
}

/** The first of 1, 2, 5, 10, 20… units that is at least `least`. @param {number} least */
export function roundStep(least, unit = 1) {
  const power = 10 ** Math.floor(Math.log10(Math.max(1, least / unit)));
  return unit * power * ([1, 2, 5].find((each) => each * power * unit >= least) ?? 10);
}

/** To two figures, which an axis can show. @param {number} shares */
function roundUp(shares) {
  const unit = 10 ** Math.max(0, String(shares).length - 2);
  return Math.ceil(shares / unit) * unit;
}

/** @param {number} low @param {number} high @param {number} step */
function multiples(low, high, step) {
  const first = Math.ceil(low / step);
  return Array.from({ length: Math.floor(high / step) - first + 1 }, (_, place) => (first + place) * step);
}

/** @param {State} state */
export function chartPanel(state) {
  const { width, height } = sizeOf("plot");
  const empty =
    state.instrument.kind === "equity"
      ? say("chart.waiting", { at: seconds(state.schedule.imbalance) })
      : say("chart.no_messages");
  const drawn = state.messages.length ? width > 0 && plot(state, width, height) : h("p.empty", null, empty);
  return panel("chart", say("chart.title"), null, h("div", { id: "plot" }, drawn));
}

/** @param {State} state @param {number} width @param {number} height */
function plot(state, width, height) {
  const { messages, schedule, frozen_at, delayed } = state;
  const [close, call] = [maybeDollars(state.close), seconds(schedule.call)];
  const [start, end] = [seconds(messages[0].time), delayed ? seconds(schedule.extension_until) : call];
  const now = Math.min(seconds(state.time), end);

  const prices = [close, ...messages.flatMap((each) => LINES.map((name) => maybeDollars(each[name])))];
  const known = prices.filter((price) => price !== null);
  const base = height - 20;
  const floor = Math.round(base * 0.7) - 12;
  const step = roundStep((Math.max(...known) - Math.min(...known)) / Math.max(2, floor / 26), CENT);
  const notch = step / 2; // the axis moves in notches, and so seldom
  const low = Math.floor((Math.min(...known) - notch / 3) / notch) * notch;
  const high = Math.ceil((Math.max(...known) + notch / 3) / notch) * notch;
  const left = Math.max(5, formats.price(Math.ceil(high / CENT) * CENT).length) * LETTER + 10;
  const right = width - Math.max(...[...LINES, "close"].map((name) => say(`chart.line.${name}`).length)) * LETTER - 12;
  const [x, y] = [scale(start, end, left, right), scale(low, high, floor, 18)];
  const minutes = roundStep((end - start) / Math.max(1, (right - left) / 62), 60);

  /** @param {string} name @param {number} from @param {number} to */
  const band = (name, from, to) => [
    h("rect.band", { class: name, x: x(from), y: 0, width: x(to) - x(from), height: base }),
    h("text.tag", { class: name, x: x(from) + 4, y: 13 }, say(`chart.${name}`)),
  ];
  const first = messages[0];
  const latest = messages[messages.length - 1];
  const summary = say("page.chart_summary", {
    first: imbalanceText(first),
    start,
    latest: imbalanceText(latest),
    at: seconds(latest.time),
  });
  return h(
    "svg",
    { width, height, role: "img", "aria-label": summary },
    frozen_at && band("freeze", seconds(frozen_at), call),
    delayed && band("extension", call, end),
    multiples(low, high, step).map((price) => [
      h("path.grid", { d: `M${left} ${y(price)}H${right}` }),
      h("text.end", { x: left - 6, y: y(price) + 4 }, formats.price(price)),
    ]),
    multiples(start, end, minutes).map((at) => h("text.middle", { x: x(at), y: height - 4 }, formats.time(at))),
    bars(messages, x, floor + 26, base, right),
    lines(messages, x, y, now, close),
  );
}

/** Each price holds until the next message, and a blank is a gap.
 * @param {Message[]} messages @param {Scale} x @param {Scale} y @param {number} now @param {number | null} close */
function lines(messages, x, y, now, close) {
  /** @type {{ name: string, at: number }[]} */
  const tags = close ? [{ name: "close", at: y(close) }] : [];
  const paths = LINES.map((name) => {
    let [d, before] = ["", /** @type {number | null} */ (null)];
    messages.forEach((message, place) => {
      const price = maybeDollars(message[name]);
      const until = place + 1 < messages.length ? seconds(messages[place + 1].time) : now;
      const from = x(seconds(message.time));
      if (price) d += `${before ? "V" : `M${from} `}${y(price)}H${Math.max(x(until), from + 1)}`;
      before = price;
    });
    if (before) tags.push({ name, at: y(before) });
    return h("path.line", { class: name, d });
  });
  tags.sort((a, b) => a.at - b.at);
  tags.forEach((tag, place) => (tag.at = Math.max(tag.at, place ? tags[place - 1].at + LINE : 0)));
  return [
    paths,
    close !== null && h("circle.close", { cx: x(now), cy: y(close), r: 4.5 }),
    tags.map(({ name, at }) => h("text.tag", { class: name, x: x(now) + 8, y: at + 4 }, say(`chart.line.${name}`))),
  ];
}

/** @param {Message[]} messages @param {Scale} x @param {number} top @param {number} base @param {number} right */
function bars(messages, x, top, base, right) {
  const signed = messages.map(({ side, qty }) => (side === "sell" ? -qty : qty));
  const [most, least] = [roundUp(Math.max(0, ...signed)), -roundUp(Math.max(0, -Math.min(...signed)))];
  const y = scale(least, most || (least ? 0 : 1), base, top);
  const left = x(seconds(messages[0].time));
  const wide = (/** @type {Message} */ message) =>
    isFull(message) ? Math.max(1, (x(MESSAGE_SECONDS) - x(0)) * 0.75) : 8;
  const extremes = [most, least].filter((shares) => Math.abs(y(shares) - y(0)) >= LINE - 2);
  const title = most && least ? "page.chart_sides" : least ? "chart.sells" : "chart.buys";
  return [
    h("text", { x: left, y: top - 6 }, say(title)),
    h("path.grid", { d: `M${left} ${y(0)}H${right}` }),
    [0, ...extremes].map((shares) =>
      h("text.end", { x: left - 6, y: y(shares) + 4 }, formats.shortQty(Math.abs(shares))),
    ),
    ["buy", "sell"].map((side) => {
      const column = (/** @type {Message} */ message, /** @type {number} */ place) =>
        message.side === side
          ? `M${x(seconds(message.time))} ${y(0)}V${y(signed[place])}h${wide(message)}V${y(0)}z`
          : "";
      return h("path.columns", { class: side, d: messages.map(column).join("") });
    }),
  ];
}
