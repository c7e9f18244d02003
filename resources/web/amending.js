/** An order that is being amended, and its form. The order goes on trading meanwhile, so only changes are sent. */

/** @import { Note } from "./parts.js" */
/** @import { Order, State } from "./wire.js" */

import { h } from "./dom.js";
import { attempt, priceField, qtyField, readPrice, readQty, Unreadable } from "./fields.js";
import * as formats from "./formats.js";
import { factsOf } from "./order-types.js";
import { button, form } from "./parts.js";
import { seat } from "./seat.js";
import { maybeDollars } from "./units.js";
import { say } from "./words.js";

/**
 * What an amend changes. A field that is null stays as it is.
 * @typedef {{ qty: number | null, price: number | null }} Changes
 */

/** @type {Changes} */
const NO_CHANGES = { qty: null, price: null };

export class Amending {
  /** @param {Order} order */
  constructor(order) {
    this.id = order.id;
    this.priceText = order.price ? formats.price(maybeDollars(order.price)) : "";
    /**
     * Until a quantity is typed, the field follows the fills.
     * @type {{ text: string, filledThen: number } | null}
     */
    this.typedQty = null;
  }

  /** @param {Order} order */
  qtyText(order) {
    return this.typedQty?.text ?? formats.qty(order.qty);
  }

  /**
   * @param {Order} order
   * @param {string} text
   */
  typeQty(order, text) {
    this.typedQty = { text, filledThen: order.filled };
  }

  /** @param {Order} order */
  filledSinceTyping(order) {
    return this.typedQty ? order.filled - this.typedQty.filledThen : 0;
  }

  /**
   * Fills since a quantity was typed count towards it, so an order never ends larger than was meant.
   * @param {Order} order
   * @returns {Changes}
   */
  changes(order) {
    const filled = this.filledSinceTyping(order);
    const qty = readQty(this.qtyText(order), say("ticket.open_qty")) - filled;
    if (qty < 1) throw new Unreadable(say("page.orders.overtaken", { filled }));
    const staysUnpriced = !order.price && !this.priceText.trim();
    const price = staysUnpriced ? null : readPrice(this.priceText);
    return {
      qty: qty === order.qty ? null : qty,
      price: price === maybeDollars(order.price) ? null : price,
    };
  }
}

/**
 * @param {State} state
 * @param {Order} order
 * @param {Amending} amending
 * @param {{ onEdit: () => void, onSend: (changes: Changes) => void, onLeave: () => void }} handlers
 */
export function amendForm(state, order, amending, { onEdit, onSend, onLeave }) {
  const reading = attempt(() => amending.changes(order));
  const changes = reading instanceof Unreadable ? NO_CHANGES : reading;
  const hasChanges = changes.qty !== null || changes.price !== null;
  const advice = adviceOn(order, amending, reading);

  function submit() {
    if (hasChanges) onSend(changes);
  }

  /** @param {KeyboardEvent} event */
  function onkeydown(event) {
    if (event.key === "Escape") onLeave();
  }

  const sendButton = h(
    "button.solid",
    { id: "amend", class: order.side, "aria-disabled": !hasChanges || seat.link !== "live" },
    sendLabel(order.id, changes),
  );
  return form(
    submit,
    { onkeydown },
    amendFields(state, order, amending, onEdit),
    h("p", { class: advice.tone }, advice.text),
    h("div.buttons", null, sendButton, button(say("lesson.back"), onLeave)),
  );
}

/**
 * @param {State} state
 * @param {Order} order
 * @param {Amending} amending
 * @param {() => void} onEdit
 */
function amendFields(state, order, amending, onEdit) {
  const qty = qtyField(state, {
    id: "amend-qty",
    label: say("ticket.open_qty"),
    text: amending.qtyText(order),
    disabled: order.price_only,
    setText(text) {
      amending.typeQty(order, text);
      onEdit();
    },
  });
  const price = priceField(state, {
    id: "amend-price",
    side: order.side,
    text: amending.priceText,
    disabled: !factsOf(state, order.type).price_amendable,
    placeholder: say("ticket.no_price"),
    setText(text) {
      amending.priceText = text;
      onEdit();
    },
  });
  return h("div.pair", null, qty, price);
}

/**
 * @param {Order} order
 * @param {Amending} amending
 * @param {Changes | Unreadable} reading
 * @returns {Note}
 */
function adviceOn(order, amending, reading) {
  if (reading instanceof Unreadable) return { text: reading.message, tone: "error" };
  if (order.no_amend) return { text: order.no_amend, tone: "error" };
  const filled = amending.filledSinceTyping(order);
  if (reading.qty && filled) return { text: say("ticket.amend_netted", { filled, qty: reading.qty }), tone: "muted" };
  return { text: say(order.price_only ? "page.orders.price_only" : "page.orders.amend_tip"), tone: "muted" };
}

/**
 * The button's label, such as "Amend U1: 500 open".
 * @param {string} id
 * @param {Changes} changes
 */
function sendLabel(id, { qty, price }) {
  const amend = say("ticket.do.amend", { id });
  const listed = [];
  if (qty) listed.push(say("ticket.amend_qty", { qty }));
  if (price) listed.push(say("ticket.amend_price", { price }));
  return listed.length ? say("ticket.amend_to", { amend, changes: listed.join(" ") }) : amend;
}
