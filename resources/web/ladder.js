/** The displayed book, a row a price, with this seat's orders beside it. It holds still under the pointer. */

/** @import { Side, State } from "./wire.js" */

import { roundStep } from "./chart.js";
import { focusOn, h, sizeOf } from "./dom.js";
import * as formats from "./formats.js";
import { act, maybeDollars, panel } from "./parts.js";
import { dollars, tickNumber, tickPrice } from "./units.js";
import { say } from "./words.js";

const SIDES = /** @type {const} */ (["buy", "sell"]);
const ROW = matchMedia("(pointer: coarse)").matches ? 32 : 24;
const FEWEST_ROWS = 7;
const TOUCH_HOLD_MS = 1_500;

/** Rows are numbered by their price, in steps of `ticks`. */
const view = { symbol: "", ticks: 1, centre: 0, count: 0, hovered: false, touchedAt: -Infinity };
/** The one cell that Tab stops at; the arrow keys move it. @type {{ side: Side, row: number }} */
const cursor = { side: "buy", row: 0 };

/** Follows the market in occasional jumps, so that a price stays where the eye left it. @param {State} state @param {number} count */
function follow(state, count) {
  const held = view.hovered || performance.now() - view.touchedAt < TOUCH_HOLD_MS;
  const same = view.symbol === state.symbol && view.count === count;
  if (held && same) return;
  const spread = state.bid && state.ask ? tickNumber(dollars(state.ask)) - tickNumber(dollars(state.bid)) : 0;
  const [finest, coarsest] = [roundStep(spread / (count - 3)), roundStep(spread / (count / 4))];
  const ticks = same && finest <= view.ticks && view.ticks <= coarsest ? view.ticks : finest;
  const middle = Math.round(tickNumber(dollars(state.reference)) / ticks);
  const slack = Math.max(0, Math.min(count / 5, (count - spread / ticks) / 2 - 2)); // both quotes stay in view
  const stays = same && ticks === view.ticks && Math.abs(middle - view.centre) <= slack;
  Object.assign(view, { symbol: state.symbol, ticks, count, centre: stays ? view.centre : middle });
}

/** A bid counts in the row at or below it, and an ask at or above.
 * @param {{ price: string | null, qty: number }[]} levels @param {Side} side */
function byRow(levels, side) {
  /** @type {Map<number, number>} */
  const totals = new Map();
  for (const { price, qty } of levels) {
    if (!price) continue;
    const row = (side === "buy" ? Math.floor : Math.ceil)(tickNumber(dollars(price)) / view.ticks);
    totals.set(row, (totals.get(row) ?? 0) + qty);
  }
  return totals;
}

/** @param {State} state */
function marksOf(state) {
  const close = maybeDollars(state.close);
  /** @type {[string, number | null][]} */
  const prices = close
    ? [["close", close]]
    : [
        ["near", maybeDollars(state.message?.near)],
        ["far", maybeDollars(state.message?.far)],
        ["last", maybeDollars(state.last)],
      ];
  return prices.flatMap(([name, price]) =>
    price ? { name, price, row: Math.round(tickNumber(price) / view.ticks) } : [],
  );
}

/** @param {State} state @param {(side: Side, price: number) => void} pick */
export function ladderPanel(state, pick) {
  const count = Math.max(FEWEST_ROWS, Math.floor(sizeOf("rungs").height / ROW));
  follow(state, count);
  const top = Math.max(count, view.centre + Math.floor(count / 2));
  const bottom = top - count + 1;
  const rows = Array.from({ length: count }, (_, place) => top - place);
  if (cursor.row > top || cursor.row < bottom) cursor.row = Math.max(bottom, view.centre);

  const shown = { buy: byRow(state.bids, "buy"), sell: byRow(state.asks, "sell") };
  const resting = state.orders.map(({ side, qty, price, executable }) => ({ side, qty, price: executable ?? price }));
  const [buys, sells] = SIDES.map((side) =>
    byRow(
      resting.filter((order) => order.side === side),
      side,
    ),
  );
  const own = { buy: buys, sell: sells };
  const most = Math.max(1, ...rows.flatMap((row) => SIDES.map((side) => shown[side].get(row) ?? 0)));
  const marks = marksOf(state);
  const middle = tickNumber(dollars(state.reference)) / view.ticks;

  /** @param {number} row @param {Side} side */
  const cell = (row, side) => {
    const [price, qty, mine] = [tickPrice(row * view.ticks), shown[side].get(row), own[side].get(row)];
    // Marks go on the side that the book leaves empty.
    const here = (row >= middle ? "buy" : "sell") === side ? marks.filter((mark) => mark.row === row) : [];
    const named = here.map(({ name }) => say(`ladder.mark.${name}`));
    const label = [
      say(`page.rung.${side}`, { price }),
      qty && say("ladder.shares.displayed", { qty: formats.qty(qty) }),
      mine && say("ladder.shares.own", { qty: formats.qty(mine) }),
      ...named,
    ];
    const props = {
      id: `rung-${side}-${row}`,
      type: "button",
      class: side,
      tabindex: cursor.side === side && cursor.row === row ? 0 : -1,
      "aria-label": label.filter(Boolean).join(". "),
      "--share": ((qty ?? 0) / most).toFixed(2),
      onclick: act(() => {
        Object.assign(cursor, { side, row });
        pick(side, price);
      }),
    };
    return h(
      "button.rung",
      props,
      qty !== undefined && h("span.shown", null, formats.qty(qty)),
      here.map(({ name }, place) => h("b.mark", { class: name }, named[place])),
      mine !== undefined && h("span.own", null, formats.shortQty(mine)),
    );
  };
  /** @param {string} arrow @param {(row: number) => boolean} beyond */
  const edge = (arrow, beyond) =>
    h(
      "p.edge",
      null,
      marks
        .filter(({ row }) => beyond(row))
        .map(({ name, price }) =>
          h("b.mark", { class: name }, `${arrow} ${say(`ladder.mark.${name}`)} ${formats.price(price)}`),
        ),
      [...buys.keys(), ...sells.keys()].some(beyond) && h("span.own", null, `${arrow} ${say("ladder.legend.yours")}`),
    );
  return panel(
    "ladder",
    say("ladder.title"),
    h("span.caption", null, `${say("ladder.mark.reference")} ${formats.price(dollars(state.reference))}`),
    h(
      "p.columns",
      { "aria-hidden": true },
      ["bid", "price", "ask"].map((name) => h("span", null, say(`ladder.column.${name}`))),
    ),
    edge("▲", (row) => row > top),
    h(
      "div",
      { id: "rungs", role: "group", "aria-label": say("page.ladder_keys"), ...handlers(bottom, top) },
      rows.map((row) =>
        h(
          "div.row",
          { key: row, class: row % 2 === 0 && "even" },
          cell(row, "buy"),
          h(
            "span.price",
            { class: marks.find((mark) => mark.row === row)?.name, "aria-hidden": true },
            formats.price(tickPrice(row * view.ticks)),
          ),
          cell(row, "sell"),
        ),
      ),
    ),
    edge("▼", (row) => row < bottom),
    h("p.legend", null, h("span.own", null, say("ladder.legend.yours")), say("page.ladder_tip")),
  );
}

/** @param {number} bottom @param {number} top */
function handlers(bottom, top) {
  return {
    onpointerenter: (/** @type {PointerEvent} */ event) => (view.hovered = event.pointerType === "mouse"),
    onpointerleave: act(() => (view.hovered = false)),
    onpointerdown: () => (view.touchedAt = performance.now()),
    onkeydown: (/** @type {KeyboardEvent} */ event) => {
      if (!event.key.startsWith("Arrow")) return;
      event.preventDefault();
      view.touchedAt = performance.now();
      cursor.row = Math.max(bottom, Math.min(top, cursor.row + ({ ArrowUp: 1, ArrowDown: -1 }[event.key] ?? 0)));
      if (event.key === "ArrowLeft") cursor.side = "buy";
      if (event.key === "ArrowRight") cursor.side = "sell";
      focusOn(`rung-${cursor.side}-${cursor.row}`);
    },
  };
}
