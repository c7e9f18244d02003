/** This seat's orders: how each stands, cancel and amend, and why it ended as it did. */

/** @import { Note } from "./parts.js" */
/** @import { Order, State } from "./wire.js" */

import { Amending } from "./amending.js";
import { bringIntoView, focusOn, h } from "./dom.js";
import { attempt, priceField, qtyField, Unreadable } from "./fields.js";
import * as formats from "./formats.js";
import { nonce } from "./host.js";
import { allOrders, button, form, maybeDollars, note, orderText, panel } from "./parts.js";
import { command, onNewRound, seat, watch } from "./seat.js";
import { DOUBLE_TAP_MS, failureNote, Latch, outcomeNote, rejectionNote } from "./sending.js";
import { priceText, seconds } from "./units.js";
import { explanation, whyButton } from "./why.js";
import { say } from "./words.js";

const EXPLAINED_UNASKED = 6; // at the close a whole room asks at once

/** One for the whole list: when an order's buttons go, another's slide under the finger. */
const latch = new Latch();
/** @type {Amending | null} */
let amending = null;
/** What the last command did, beside its order. @type {{ id: string, said: Note } | null} */
let outcome = null;

export function clearOrders() {
  [amending, outcome] = [null, null];
}

onNewRound(clearOrders);

watch((state, before) => {
  if (state.period !== before?.period) outcome = null;
  const id = amending?.id;
  if (id && !state.orders.some((order) => order.id === id)) {
    [amending, outcome] = [null, { id, said: { text: say("page.orders.gone", { id }), tone: "near" } }];
  }
});

/** @param {string} method @param {string} id @param {object} [body] */
async function change(method, id, body) {
  if (!latch.admits() || seat.link !== "live") return;
  const round = seat.state?.round;
  const said = await latch
    .during(command(method, `orders/${encodeURIComponent(id)}`, body))
    .then(({ events }) => outcomeNote(id, events), failureNote);
  if (seat.state?.round !== round) return;
  outcome = { id, said };
  if (said.tone === "good") {
    amending = null;
    focusOn(`order-${id}`); // the button that had the focus is gone
  }
  bringIntoView(`#order-${CSS.escape(id)}`);
}

/** @param {State} state */
export function ordersPanel(state) {
  const orders = allOrders(state);
  const open = state.orders.length;
  return panel(
    "orders",
    say("blotter.tab.mine"),
    open > 0 && h("span.caption", null, say("page.orders.open", { count: open })),
    orders.length
      ? h(
          "ul.scroll",
          null,
          orders.map((order, place) => card(state, order, place)),
        )
      : h("p.empty", null, say(state.close ? "page.orders.none" : "blotter.empty.mine")),
  );
}

/** @param {State} state @param {Order} order @param {number} place */
function card(state, order, place) {
  const { id, side, type, status } = order;
  const limit = maybeDollars(order.price);
  // The exchange caps a market order or a peg. "At" that price would read as what it pays.
  const capped = type === "market" || type.startsWith("peg_");
  const caption = [
    capped && limit && status === "open" && say("trade.limit.limit", { value: limit }),
    id,
    formats.clock(seconds(order.time)),
  ];
  const edited = amending?.id === id ? amending : null;
  const standing = status === "rejected" ? rejectionNote(order) : standingOf(order);
  const topic = {
    path: `orders/${encodeURIComponent(id)}/why`,
    version: `${status} ${order.qty} ${order.price} ${state.period}`,
    gist: 2,
  };
  const unasked = state.stage === "closed" && place < EXPLAINED_UNASKED && status !== "rejected";
  return h(
    "li.order",
    { id: `order-${id}`, class: side, tabindex: -1 },
    h(
      "div.what",
      null,
      h(
        "p",
        null,
        h("b", { class: side }, orderText(side, type, order.size, capped ? null : limit)),
        " ",
        h("span.caption", null, caption.filter(Boolean).join(" · ")),
      ),
      h("p.standing", { class: standing.tone }, standing.text),
      standing.cite && h("p.cite", null, standing.cite),
    ),
    !edited &&
      h(
        "div.actions",
        null,
        status === "open" && state.stage !== "closed" && actions(order),
        whyButton(topic, unasked, say("page.why.order", { id })),
      ),
    edited && amendForm(state, order, edited),
    note(outcome?.id === id ? outcome.said : null),
    !edited && explanation(topic, unasked),
  );
}

/** @param {Order} order @returns {Note} */
function standingOf(order) {
  const { status, filled, qty, pegged, executable, message } = order;
  const done = filled > 0 && say("order.filled", { qty: filled, price: maybeDollars(order.average_price) });
  if (status === "open") {
    const waits = ["moc", "loc", "closing_offset"].includes(order.type);
    const rest = pegged
      ? say("order.pegged", { price: maybeDollars(executable) })
      : say(waits ? "order.waiting" : "order.open", { qty });
    return { text: [done, rest].filter(Boolean).join(" · "), tone: pegged ? "freeze" : undefined };
  }
  if (done) {
    return { text: status === "filled" ? done : `${done}; ${say(`order.rest_${status}`)}`, tone: "good" };
  }
  const ended = say(`term.status.${status}`);
  return { text: message ? say("order.because", { status: ended, reason: message }) : ended, tone: "muted" };
}

/** What the period bars can still be tried, to see the rejection and its rule. @param {Order} order */
function actions(order) {
  const { id } = order;
  /** @param {string} key @param {string | null} barred */
  const props = (key, barred) => ({
    class: barred && "barred",
    title: barred,
    "aria-label": say(key, { id }) + (barred ? ` (${say("page.ticket.not_now")})` : ""),
    "aria-disabled": seat.link !== "live" || latch.state !== "open",
  });
  const amend = () => {
    if (!latch.admits()) return;
    [amending, outcome] = [new Amending(order), null];
    latch.settle(DOUBLE_TAP_MS); // the form's buttons appear under the finger
    focusOn(order.price ? "amend-price" : "amend-qty");
    bringIntoView(`#order-${CSS.escape(id)}`);
  };
  return [
    button(say("blotter.amend"), amend, { id: `amend-${id}`, ...props("ticket.do.amend", order.no_amend) }),
    button(say("blotter.cancel"), () => change("DELETE", id), {
      id: `cancel-${id}`,
      ...props("page.orders.cancel", order.no_cancel),
    }),
  ];
}

/** @param {State} state @param {Order} order @param {Amending} edited */
function amendForm(state, order, edited) {
  const { id } = order;
  const changes = attempt(() => edited.changes(order));
  const { qty, price } = changes instanceof Unreadable ? { qty: null, price: null } : changes;
  const listed = [qty && say("ticket.amend_qty", { qty }), price && say("ticket.amend_price", { price })].filter(
    Boolean,
  );
  const amend = say("ticket.do.amend", { id });
  const filled = edited.filledSince(order);
  const advice =
    changes instanceof Unreadable
      ? changes.message
      : (order.no_amend ??
        (qty && filled
          ? say("ticket.amend_netted", { filled, qty })
          : say(order.price_only ? "page.orders.price_only" : "page.orders.amend_tip")));
  /** @param {(text: string) => unknown} set */
  const editing = (set) => (/** @type {string} */ text) => {
    set(text);
    outcome = null;
    latch.release();
  };
  const submit = () => {
    const body = { ...(qty && { qty }), ...(price && { price: priceText(price) }), nonce: nonce() };
    if (listed.length) change("PATCH", id, body);
  };
  const leave = () => {
    clearOrders();
    latch.settle(DOUBLE_TAP_MS); // Cancel comes back where this button was
    focusOn(`amend-${id}`);
  };
  return form(
    submit,
    { onkeydown: (/** @type {KeyboardEvent} */ event) => void (event.key === "Escape" && leave()) },
    h(
      "div.pair",
      null,
      qtyField(
        "amend-qty",
        say("ticket.open_qty"),
        edited.qtyText(order),
        editing((text) => edited.typeQty(order, text)),
        state,
        { disabled: order.price_only },
      ),
      priceField(
        "amend-price",
        edited.price,
        editing((text) => (edited.price = text)),
        state,
        order.side,
        { disabled: order.type === "moc", placeholder: say("ticket.no_price") },
      ),
    ),
    h("p", { class: changes instanceof Unreadable || order.no_amend ? "error" : "muted" }, advice),
    h(
      "div.buttons",
      null,
      h(
        "button.solid",
        { id: "amend", class: order.side, "aria-disabled": !listed.length || seat.link !== "live" },
        listed.length ? say("ticket.amend_to", { amend, changes: listed.join(" ") }) : amend,
      ),
      button(say("lesson.back"), leave),
    ),
  );
}
