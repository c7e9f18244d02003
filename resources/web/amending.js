/** An order that is being amended. It goes on trading meanwhile, so only what was changed is sent. */

/** @import { Order } from "./wire.js" */

import { readPrice, readQty, Unreadable } from "./fields.js";
import * as formats from "./formats.js";
import { maybeDollars } from "./parts.js";
import { say } from "./words.js";

export class Amending {
  /** @param {Order} order */
  constructor(order) {
    this.id = order.id;
    this.price = order.price ? formats.price(maybeDollars(order.price)) : "";
    /** Until a quantity is typed, the field follows the fills. @type {{ text: string, filled: number } | null} */
    this.typed = null;
  }

  /** @param {Order} order */
  qtyText(order) {
    return this.typed?.text ?? formats.qty(order.qty);
  }

  /** @param {Order} order @param {string} text */
  typeQty(order, text) {
    this.typed = { text, filled: order.filled };
  }

  /** @param {Order} order */
  filledSince(order) {
    return this.typed ? order.filled - this.typed.filled : 0;
  }

  /** Fills since a quantity was typed count towards it, so an order never ends larger than was meant. @param {Order} order */
  changes(order) {
    const filled = this.filledSince(order);
    const qty = readQty(this.qtyText(order), say("ticket.open_qty")) - filled;
    if (qty < 1) throw new Unreadable(say("page.orders.overtaken", { filled }));
    const price = order.price || this.price.trim() ? readPrice(this.price) : null;
    return { qty: qty === order.qty ? null : qty, price: price === maybeDollars(order.price) ? null : price };
  }
}
