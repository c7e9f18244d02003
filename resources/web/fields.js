/** The quantity and price fields, of a new order or of an amend. */

/** @import { Child } from "./dom.js" */
/** @import { Side, State } from "./wire.js" */

import * as formats from "./formats.js";
import { stepper } from "./parts.js";
import { seat } from "./seat.js";
import { priceComplaint, typedPrice, typedQty } from "./typing.js";
import { dollars, passiveTick } from "./units.js";
import { say } from "./words.js";

/** Its message says what to type. */
export class Unreadable extends Error {}

/** What was read, or why it could not be. @template T @param {() => T} read */
export function attempt(read) {
  try {
    return read();
  } catch (error) {
    if (error instanceof Unreadable) return error;
    throw error;
  }
}

/** @param {string} text */
export function readQty(text, field = say("ticket.qty")) {
  const qty = typedQty(text);
  if (!qty) throw new Unreadable(say("ticket.bad_number", { field }));
  return qty;
}

/** @param {string} text */
function priceIn(text) {
  return typedPrice(text, seat.state ? dollars(seat.state.reference) : 0);
}

/** @param {string} text */
export function readPrice(text) {
  const price = priceIn(text);
  if (!price) throw new Unreadable(priceComplaint(say("ticket.price"), text));
  return price;
}

/**
 * @param {string} id @param {string} label @param {string} text @param {(text: string) => void} set @param {State} state
 * @param {{ tool?: Child, disabled?: boolean }} options
 */
export function qtyField(id, label, text, set, { instrument }, { tool, disabled }) {
  const lot = instrument.board_lot;
  const step = (/** @type {number} */ by) => {
    const lots = (by > 0 ? Math.floor : Math.ceil)((typedQty(text) ?? 0) / lot);
    set(formats.qty(Math.max(1, lots + by) * lot));
  };
  const props = { inputmode: "numeric", disabled, "aria-invalid": Boolean(text.trim()) && !typedQty(text) };
  return stepper(id, label, text, { set, step, tool }, props);
}

/**
 * @param {string} id @param {string} text @param {(text: string) => void} set @param {State} state @param {Side} side
 * @param {{ disabled?: boolean, placeholder?: string | null }} options
 */
export function priceField(id, text, set, { reference }, side, options) {
  const step = (/** @type {number} */ by) =>
    set(formats.price(passiveTick(priceIn(text) ?? dollars(reference), side, by)));
  const props = { inputmode: "decimal", ...options, "aria-invalid": Boolean(text.trim()) && !priceIn(text) };
  return stepper(id, say("ticket.price"), text, { set, step }, props);
}
