/** The quantity and price fields, of a new order or of an amend. */

/** @import { Child } from "./dom.js" */
/** @import { Side, State } from "./wire.js" */

import * as formats from "./formats.js";
import { stepper } from "./parts.js";
import { seat } from "./seat.js";
import { priceComplaint, typedPrice, typedQty } from "./typing.js";
import { dollars, passiveTick } from "./units.js";
import { say } from "./words.js";

/** @typedef {{ id: string, text: string, setText: (text: string) => void, disabled?: boolean }} Field */

/** A field cannot be read. The message says what to type. */
export class Unreadable extends Error {}

/**
 * Gives what was read, or else the Unreadable that says why not.
 * @template T
 * @param {() => T} read
 */
export function attempt(read) {
  try {
    return read();
  } catch (error) {
    if (error instanceof Unreadable) return error;
    throw error;
  }
}

/** @param {string} text */
export function readQty(text, label = say("ticket.qty")) {
  const qty = typedQty(text);
  if (!qty) throw new Unreadable(say("ticket.bad_number", { field: label }));
  return qty;
}

/**
 * Reads a typed price. The reference price decides whether 1,250 means 1.25 or 1250.
 * @param {string} text
 */
function priceIn(text) {
  const reference = seat.state ? dollars(seat.state.reference) : 0;
  return typedPrice(text, reference);
}

/** @param {string} text */
export function readPrice(text) {
  const price = priceIn(text);
  if (!price) throw new Unreadable(priceComplaint(say("ticket.price"), text));
  return price;
}

/**
 * A quantity field that steps by board lots. `tool` goes beside the label.
 * @param {State} state
 * @param {Field & { label: string, tool?: Child }} field
 */
export function qtyField(state, { id, label, text, setText, disabled, tool }) {
  const lot = state.instrument.board_lot;

  /**
   * The first step rounds to a whole lot: from 250, up gives 300 and down gives 200.
   * @param {number} by
   */
  function step(by) {
    const lots = (typedQty(text) ?? 0) / lot;
    const wholeLots = by > 0 ? Math.floor(lots) : Math.ceil(lots);
    setText(formats.qty(Math.max(1, wholeLots + by) * lot));
  }

  const unreadable = text.trim() !== "" && !typedQty(text);
  const props = { inputmode: "numeric", disabled, "aria-invalid": unreadable };
  return stepper({ id, label, text, setText, step, tool }, props);
}

/**
 * A price field that steps by ticks. When blank, it starts from the reference price.
 * @param {State} state
 * @param {Field & { side: Side, placeholder: string | null }} field
 */
export function priceField(state, { id, side, text, setText, disabled, placeholder }) {
  /** @param {number} by */
  function step(by) {
    const from = priceIn(text) ?? dollars(state.reference);
    setText(formats.price(passiveTick(from, side, by)));
  }

  const unreadable = text.trim() !== "" && !priceIn(text);
  const props = { inputmode: "decimal", disabled, placeholder, "aria-invalid": unreadable };
  return stepper({ id, label: say("ticket.price"), text, setText, step }, props);
}
