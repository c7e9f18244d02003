/** The seat's role and task, and where it stands. */

/** @import { Child } from "./dom.js" */
/** @import { State, Task } from "./wire.js" */

import { h } from "./dom.js";
import * as formats from "./formats.js";
import { bar, figure, gainTone, maybeDollars, panel } from "./parts.js";
import { dollars, seconds } from "./units.js";
import { capitalized, say } from "./words.js";

/** @param {Task} task */
function aimOf({ side, qty, symbol }) {
  return say(`trade.aim.${side ?? "profit"}`, { qty, symbol });
}

/** @param {State} state @param {Task} task */
function termsOf({ seat }, task) {
  const { starts, limit, max_order, max_position } = task;
  const limits = { starts: starts && seconds(starts), limit: maybeDollars(limit), max_order, max_position };
  const parts = [
    task.side && say(`trade.against.${task.benchmark}`),
    ...Object.entries(limits).map(([name, value]) => value && say(`trade.limit.${name}`, { value })),
    say("page.task.broker", { broker: seat.broker }),
  ];
  const terms = capitalized(parts.filter(Boolean).join("\n")).split("\n");
  return terms.map((term) => h("span", null, term));
}

/** @param {number} position */
function positionText(position) {
  return say(position > 0 ? "trade.long" : position ? "trade.short" : "trade.flat", { qty: Math.abs(position) });
}

/** The position is valued at the reference price, or at the close once there is one. @param {State} state */
function profitOf(state) {
  return dollars(state.cash) + state.position * (maybeDollars(state.close) ?? dollars(state.reference));
}

/** Done is solid, and what is in open orders is hatched. @param {Task} task @param {Child} [aim] */
function progress({ done, working, qty }, aim) {
  const [filled, placed] = [say("trade.done_of", { done, qty }), say("page.task.working", { qty: working })];
  const props = {
    role: "progressbar",
    "aria-label": say("trade.progress"),
    "aria-valuemax": qty,
    "aria-valuenow": Math.max(0, Math.min(qty, done)),
    "aria-valuetext": `${filled}, ${placed}`,
  };
  return h(
    "div.progress",
    props,
    aim,
    bar(["good", done / qty], ["working", working / qty]),
    h("span.done", null, filled),
    working > 0 && h("span.muted.placed", null, placed),
  );
}

/** The task in two lines, above a phone's ticket. @param {State} state */
export function taskStrip(state) {
  const { task, position } = state;
  const profit = profitOf(state);
  if (!task) return null;
  const aim = h("b", { class: task.side }, aimOf(task));
  const standing = h(
    "p.details",
    null,
    h("span", null, say("page.task.position", { position: positionText(position) })),
    h("span", { class: gainTone(profit) }, formats.money(profit)),
  );
  return h(
    "section.panel",
    { id: "strip", "aria-label": say("trade.position") },
    task.side ? progress(task, aim) : [aim, standing],
  );
}

/** @param {State} state */
export function welcomePanel({ seat, round, trading, stage }) {
  const waiting = trading ? "page.waiting.may_trade" : "page.waiting.text";
  return h(
    "section.panel",
    { id: "welcome" },
    h("h2", null, say(round > 1 ? "page.waiting.again" : "page.waiting.title", { name: seat.name, round })),
    h("p", null, say(stage === "live" ? "page.waiting.late" : waiting)),
  );
}

/** @param {State} state */
export function taskPanel(state) {
  const { task, role, position } = state;
  const profit = profitOf(state);
  const shown = (/** @type {string} */ name, /** @type {string} */ value, /** @type {string | undefined} */ tone) =>
    figure(say(`trade.${name}`), value, { tone, tip: say(`trade.${name}_tip`) });
  return panel(
    "task",
    say("trade.position"),
    role && role.id !== "task" && h("span.chip", { id: "role" }, role.title),
    task
      ? [
          h("p.aim", { class: task.side }, aimOf(task)),
          h("p.terms", null, termsOf(state, task)),
          !task.settled && h("p.cite", null, say("page.task.unsettled")),
          task.side && progress(task),
        ]
      : h("p.muted", null, say("page.task.none")),
    h(
      "dl.figures",
      null,
      shown("shares", positionText(position), position > 0 ? "buy" : position ? "sell" : undefined),
      shown("average", formats.price(maybeDollars(state.average_price)), undefined),
      shown("profit", formats.money(profit), gainTone(profit)),
    ),
    task && h("p.muted.brief", null, task.brief),
  );
}

/** @param {State} state */
export function smallPrint({ seat, title, round, poll }) {
  const address = new URL(`api/excel/${seat.key}/market.csv`, location.href).href;
  return h(
    "footer.small-print",
    null,
    h("p", null, !poll && `${say("page.round", { title, round })} · `, say("page.simulation")),
    h(
      "details",
      null,
      h("summary", null, say("page.excel.title")),
      h("p", null, say("page.excel.text")),
      h("p.address", null, address),
    ),
  );
}
