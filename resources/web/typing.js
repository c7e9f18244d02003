/** Numbers as people type them in either language, read as the window's ticket reads them. */

import { dollars } from "./units.js";
import { say } from "./words.js";

const WHOLE = /^(\d{1,15}|\d{1,3}(,\d{3}){1,4})$/; // 10000 or 10,000
const SCALED = /^(\d{1,9}(?:[.,]\d{1,2})?)([km])$/; // 10k or 1.5m
const PRICE = /^(?=.*\d)\d{0,9}([.,]\d{0,6})?$/; // 10.05, 10,05 or .5
const GROUPED_PRICE = /^\d{1,3}(,\d{3})+\.\d*$/; // 1,250.00
const AMBIGUOUS_PRICE = /^[1-9]\d{0,2},\d{3}$/; // 1,250, whose comma may be a decimal mark
const NEAR_FACTOR = 2; // a price is near another if it is between half and twice that one

/** @param {string} text */
function withoutSpaces(text) {
  return text.replace(/\s/g, "");
}

/**
 * Removes the spaces, and a dollar sign at either end.
 * @param {string} text
 */
function barePrice(text) {
  return withoutSpaces(text).replace(/^\$|\$$/g, "");
}

/**
 * Reads 10000, 10,000, 10 000 or 10k. Returns null for anything else.
 * @param {string} typed
 */
export function typedQty(typed) {
  const text = withoutSpaces(typed).toLowerCase();
  if (WHOLE.test(text)) return Number(text.replace(/,/g, ""));
  const scaled = SCALED.exec(text);
  if (!scaled) return null;
  const [, digits, letter] = scaled;
  const unit = letter === "k" ? 1_000 : 1_000_000;
  return Math.round(Number(digits.replace(",", ".")) * unit);
}

/**
 * Reads 10.05, 10,05 or 1,250.00. Returns null for anything else.
 * 1,250 could be 1.25 or 1250, so it is taken only if one of these is close to the price `near`.
 * @param {string} typed
 * @param {number} [near]
 */
export function typedPrice(typed, near = 0) {
  let text = barePrice(typed);
  if (AMBIGUOUS_PRICE.test(text)) {
    const readings = [dollars(text.replace(",", ".")), dollars(text.replace(",", ""))];
    return readings.find((price) => price > near / NEAR_FACTOR && price < near * NEAR_FACTOR) ?? null;
  }
  if (GROUPED_PRICE.test(text)) text = text.replace(/,/g, "");
  return PRICE.test(text) ? dollars(text.replace(",", ".")) : null;
}

/**
 * What to say of a text that `typedPrice` does not take.
 * @param {string} field
 * @param {string} text
 */
export function priceComplaint(field, text) {
  const typed = barePrice(text);
  if (!AMBIGUOUS_PRICE.test(typed)) return say("ticket.bad_price", { field });
  const large = typed.replace(",", "");
  const small = Number(typed.replace(",", "."));
  return say("ticket.ambiguous_price", { field, typed, large, small });
}
