/** Numbers as people type them in either language, read as the window's ticket reads them. */

import { dollars } from "./units.js";
import { say } from "./words.js";

const WHOLE = /^(\d{1,15}|\d{1,3}(,\d{3}){1,4})$/;
const SCALED = /^(\d{1,9}(?:[.,]\d{1,2})?)([km])$/;
const GROUPED_PRICE = /^\d{1,3}(,\d{3})+\.\d*$/;
const AMBIGUOUS_PRICE = /^[1-9]\d{0,2},\d{3}$/;
const NEAR_TIMES = 2;
const PRICE = /^(?=.*\d)\d{0,9}([.,]\d{0,6})?$/;

/** @param {string} text */
function bare(text) {
  return text.replace(/\s/g, "").replace(/^\$|\$$/g, "");
}

/** 10000, 10,000, 10 000 or 10k. @param {string} typed */
export function typedQty(typed) {
  const text = typed.replace(/\s/g, "").toLowerCase();
  const scaled = SCALED.exec(text);
  if (scaled) return Math.round(Number(scaled[1].replace(",", ".")) * (scaled[2] === "k" ? 1e3 : 1e6));
  return WHOLE.test(text) ? Number(text.replace(/,/g, "")) : null;
}

/**
 * 10.05, 10,05 or 1,250.00. 1,250 reads two ways, and is no price unless one of them is `near`.
 * @param {string} typed @param {number} [near]
 */
export function typedPrice(typed, near = 0) {
  let text = bare(typed);
  if (AMBIGUOUS_PRICE.test(text)) {
    const small = dollars(text.replace(",", "."));
    return [small, small * 1_000].find((price) => price > near / NEAR_TIMES && price < near * NEAR_TIMES) ?? null;
  }
  if (GROUPED_PRICE.test(text)) text = text.replace(/,/g, "");
  return PRICE.test(text) ? dollars(text.replace(",", ".")) : null;
}

/** What to say of a text that `typedPrice` does not take. @param {string} field @param {string} text */
export function priceComplaint(field, text) {
  const typed = bare(text);
  if (!AMBIGUOUS_PRICE.test(typed)) return say("ticket.bad_price", { field });
  const [large, small] = [typed.replace(",", ""), Number(typed.replace(",", "."))];
  return say("ticket.ambiguous_price", { field, typed, large, small });
}
