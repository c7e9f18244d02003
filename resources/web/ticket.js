/** The order ticket: what the period allows, and what became of the order. */

/** @import { Note } from "./parts.js" */
/** @import { Side, State } from "./wire.js" */

import { bringIntoView, h } from "./dom.js";
import { attempt, priceField, qtyField, readPrice, readQty, Unreadable } from "./fields.js";
import * as formats from "./formats.js";
import { Refusal } from "./host.js";
import { act, allOrders, button, field, form, input, maybeDollars, note, orderText, panel, picker } from "./parts.js";
import { command, onNewRound, seat, watch } from "./seat.js";
import { DOUBLE_TAP_MS, failureNote, Latch, markAnswered, nextId, outcomeNote, rejectionNote } from "./sending.js";
import { typedQty } from "./typing.js";
import { dollars, passiveTick, priceText } from "./units.js";
import { say } from "./words.js";

const COMMON = ["moc", "loc", "limit", "market"];
const RARE = ["closing_offset", "dark", "peg_mid", "peg_primary", "peg_market", "peg_mpi"];
const PRICED = ["limit", "loc", "closing_offset"];
const UNPRICED = ["moc", "market"];
const CLOSING = ["moc", "loc", "closing_offset"];
const DISPLAYED = ["limit", "market"];
const PLAIN = { tif: "day", display: "", anonymous: false };

const draft = { side: /** @type {Side} */ ("buy"), type: "moc", qty: "", price: "", options: false, ...PLAIN };
const latch = new Latch();
/** @type {Note | null} */
let outcome = null;
/** The id of an order that may have arrived or not. */
let unanswered = "";
/** The id of the order that `outcome` is about. */
let latest = "";

/** @param {State} state */
function usualQty({ task, instrument }) {
  return formats.qty(Math.min(instrument.usual_qty, task?.max_order ?? Infinity));
}

/** @param {State} state */
function reset(state) {
  const { task, instrument } = state;
  const usual = instrument.kind === "equity" ? "moc" : "limit";
  const type = task && !task.side ? "market" : usual; // for a profit, the first order is in the book
  edit({ side: task?.side ?? "buy", type, qty: usualQty(state), price: "", options: false, ...PLAIN });
}

onNewRound((state) => {
  unanswered = "";
  reset(state);
});

watch((state, before) => {
  if (before && (state.symbol !== before.symbol || state.role?.id !== before.role?.id)) reset(state);
  if (before && draft.qty === usualQty(before)) draft.qty = usualQty(state); // tasks shrink as people join
  if (state.period !== before?.period && !unanswered) outcome = null;
  const arrived = allOrders(state).find(({ id }) => id === unanswered);
  if (arrived) {
    outcome =
      arrived.status === "rejected"
        ? rejectionNote(arrived)
        : { text: say("order.done.accepted", { id: unanswered }), tone: "good" };
    markAnswered(state.round, unanswered);
    unanswered = "";
    latch.settle(); // a tap that was meant as a retry would now be a second order
  }
});

/** @param {Partial<typeof draft>} changes */
function edit(changes) {
  Object.assign(draft, changes);
  outcome = null;
  latch.release();
}

/** Rewrites the figures for the language that `change` brings in. @param {() => void} change */
export function retypeTicket(change) {
  const [qty, price] = [attempt(() => readQty(draft.qty)), attempt(() => readPrice(draft.price))];
  change();
  if (typeof qty === "number") draft.qty = formats.qty(qty);
  if (typeof price === "number") draft.price = formats.price(price);
  outcome = null;
}

/** From the ladder. A closing order stays one. @param {Side} side @param {number} price */
export function fillTicket(side, price) {
  const type = draft.type === "moc" ? "loc" : draft.type === "market" ? "limit" : draft.type;
  edit({ side, type, price: formats.price(price) });
}

export function holdTicket() {
  latch.settle(DOUBLE_TAP_MS);
}

/** @param {State} state @param {string} type */
function pickType(state, type) {
  const suggested = formats.price(passiveTick(dollars(state.reference), draft.side));
  edit({ type, price: draft.price.trim() || (PRICED.includes(type) ? suggested : "") });
}

/** Fields that are not shown count for nothing. */
function readOrder() {
  const { side, type, options } = draft;
  const qty = readQty(draft.qty);
  const priced = PRICED.includes(type) || (!UNPRICED.includes(type) && draft.price.trim());
  const iceberg = options && DISPLAYED.includes(type) && draft.display.trim();
  return {
    side,
    type,
    qty,
    price: priced ? readPrice(draft.price) : null,
    ...(options && !CLOSING.includes(type) && { tif: draft.tif }),
    ...(iceberg && { display: readQty(draft.display, say("term.field.display")) }),
    ...(options && draft.anonymous && { anonymous: true }),
  };
}

async function send() {
  const { state } = seat;
  if (!latch.admits() || !state || seat.link !== "live") return;
  const order = attempt(readOrder);
  if (order instanceof Unreadable) {
    outcome = { text: order.message, tone: "error" };
    bringIntoView("#ticket .note");
    return;
  }
  const [id, { round, symbol }] = [unanswered || nextId(state), state];
  const body = { ...order, price: order.price === null ? null : priceText(order.price), id, symbol, round };
  [outcome, unanswered, latest] = [null, "", id];
  const answer = await latch.during(command("POST", "orders", body)).catch((error) => error);
  if (seat.state?.round !== round) return;
  if (answer instanceof Refusal) outcome = failureNote(answer);
  else if (answer instanceof Error) unanswered = id;
  else {
    markAnswered(round, id);
    outcome = outcomeNote(id, answer.events);
  }
  bringIntoView("#ticket .note");
}

/** The latest order's outcome. A pegged order's price follows the market, and so does this. @param {State} state */
function said({ orders }) {
  if (outcome?.tone !== "good") return outcome;
  if (seat.link !== "live") return null; // that nothing can be sent is the news
  const order = orders.find(({ id, pegged }) => id === latest && pegged);
  const where = order && say("page.ticket.pegged", { price: maybeDollars(order.executable) });
  return where ? { ...outcome, text: `${outcome.text} ${where}` } : outcome;
}

/** What to say before an order is sent, and whether the host is bound to reject it. @param {State} state @returns {Note} */
function advice(state) {
  if (unanswered) return { text: say("page.ticket.unanswered", { id: unanswered }), tone: "near" };
  if (seat.link === "ended") return { text: say("page.link.ended"), tone: "error" };
  if (seat.link !== "live") return { text: say("page.ticket.offline"), tone: "error" };
  if (!state.trading) return { text: say(state.close ? "page.ticket.over" : "page.ticket.barred"), tone: "error" };
  const barred = state.allows.types[draft.type];
  if (barred) return { text: barred, tone: "error" };
  if (state.period === "freeze" && draft.type === "loc") return { text: say("ticket.pegged_tip"), tone: "freeze" };
  const needed = unplaced(state);
  if (needed !== null && (typedQty(draft.qty) ?? 0) > needed)
    return { text: say("page.ticket.beyond", { qty: needed }), tone: "near" };
  return { text: say(`ticket.type_tip.${draft.type}`) };
}

/** @param {State} state */
export function ticketPanel(state) {
  const order = attempt(readOrder);
  const advised = advice(state);
  const summary =
    order instanceof Unreadable ? say("ticket.send") : orderText(order.side, order.type, order.qty, order.price);
  const sent = latch.state === "settling" && outcome?.tone === "good";
  const label = latch.state === "busy" ? say("page.ticket.sending") : sent ? say("page.ticket.sent") : summary;
  const ready = latch.state === "open" && seat.link === "live";
  const unpriced = UNPRICED.includes(draft.type);
  const placeholder = unpriced ? say("ticket.no_price") : PRICED.includes(draft.type) ? null : say("ticket.optional");
  const toggle = () => edit({ options: !draft.options, type: RARE.includes(draft.type) ? "limit" : draft.type });
  return panel(
    "ticket",
    say("ticket.title"),
    button(say("ticket.options"), toggle, { class: "quiet", "aria-expanded": draft.options }),
    form(
      send,
      { "aria-busy": latch.state === "busy" },
      sides(state),
      types(state),
      h(
        "div.pair",
        null,
        qtyField("qty", say("ticket.qty"), draft.qty, (qty) => edit({ qty }), state, { tool: rest(state) }),
        priceField("price", unpriced ? "" : draft.price, (price) => edit({ price }), state, draft.side, {
          disabled: unpriced,
          placeholder,
        }),
      ),
      draft.options && rareFields(state),
      note(said(state) ?? advised),
      // A barred order can still be sent, to see the rejection and its rule.
      h(
        "button",
        { id: "send", class: `${draft.side} ${advised.tone === "error" ? "" : "solid"}`, "aria-disabled": !ready },
        label,
      ),
    ),
  );
}

/** @param {"side" | "type"} name @param {string} value @param {() => void} choose @param {Record<string, unknown>} props @param {import("./dom.js").Child[]} label */
function radio(name, value, choose, props, ...label) {
  const box = h("input", { type: "radio", name, value, checked: draft[name] === value, onchange: act(choose) });
  return h("label", props, box, h("span", null, label));
}

/** Each side shows the price at which it could trade now. @param {State} state */
function sides({ bid, ask }) {
  const choices = /** @type {const} */ (["buy", "sell"]).map((side) => {
    const quote = say(`page.ticket.quote.${side}`, { price: maybeDollars(side === "buy" ? ask : bid) });
    return radio(
      "side",
      side,
      () => edit({ side }),
      { class: side },
      say(`term.side.${side}`),
      " ",
      h("small", null, quote),
    );
  });
  return h("div.choices.sides", { role: "radiogroup", "aria-label": say("blotter.column.side") }, choices);
}

/** @param {State} state */
function types(state) {
  const choices = COMMON.map((type) => {
    const barred = state.allows.types[type];
    const tone = barred ? "barred" : state.period === "freeze" && type === "loc" && "freeze";
    const props = { class: tone, title: barred ?? say(`ticket.type_tip.${type}`) };
    const mark = barred && h("span.unseen", null, ` (${say("page.ticket.not_now")})`);
    return radio("type", type, () => pickType(state, type), props, say(`term.type.${type}`), mark);
  });
  return h("div.choices", { role: "radiogroup", "aria-label": say("blotter.column.type") }, choices);
}

/** The task's shares that are neither done nor in an order, if the ticket is on its side. @param {State} state */
function unplaced({ task }) {
  return task?.side === draft.side ? Math.max(0, task.qty - task.done - task.working) : null;
}

/** @param {State} state */
function rest(state) {
  const qty = Math.min(unplaced(state) ?? 0, state.task?.max_order ?? Infinity);
  const props = { class: "rest", title: say("page.ticket.rest_tip", { qty }) };
  return qty > 0 && button(say("page.ticket.rest"), () => edit({ qty: formats.qty(qty) }), props);
}

/** @param {State} state */
function rareFields(state) {
  const { type } = draft;
  /** @type {[string, string][]} */
  const others = RARE.map((each) => [each, say(`term.type.${each}`) + (state.allows.types[each] ? " ✕" : "")]);
  /** @type {[string, string][]} */
  const durations = ["day", "ioc", "fok"].map((each) => [each, say(`term.tif.${each}`)]);
  const other = picker("other", RARE.includes(type) ? type : "limit", [["limit", formats.BLANK], ...others], (each) =>
    pickType(state, each),
  );
  const anonymous = {
    type: "checkbox",
    checked: draft.anonymous,
    onchange: act(() => edit({ anonymous: !draft.anonymous })),
  };
  return h(
    "div.pair",
    { key: "rare" },
    h("div.whole", null, field("other", say("ticket.more_tip"), other)),
    !CLOSING.includes(type) &&
      field(
        "tif",
        say("term.field.tif"),
        picker("tif", draft.tif, durations, (tif) => edit({ tif }), { title: say("ticket.tip.tif") }),
      ),
    DISPLAYED.includes(type) &&
      field(
        "display",
        say("term.field.display"),
        input("display", draft.display, (display) => edit({ display }), {
          inputmode: "numeric",
          placeholder: say("ticket.optional"),
          title: say("ticket.tip.display"),
        }),
      ),
    h("label.check.whole", { title: say("ticket.tip.anonymous") }, h("input", anonymous), say("term.field.anonymous")),
  );
}
