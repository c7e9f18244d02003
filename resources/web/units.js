/** The page's units: a price is whole millionths of a dollar, as in the engine, and a time is seconds since midnight. */

export const DOLLAR = 1_000_000;
export const CENT = 10_000;
const HALF_CENT = 5_000;
const CENT_TICKS_FROM = 50 * CENT;
const HALF_CENT_TICKS = CENT_TICKS_FROM / HALF_CENT;

/** From the host's decimal string. @param {string} text */
export function dollars(text) {
  return Math.round(Number(text) * DOLLAR);
}

/** As the host takes it: two decimals, and more only when the price needs them. @param {number} price */
export function priceText(price) {
  return (price / DOLLAR).toFixed(6).replace(/0{1,4}$/, "");
}

/** From HH:MM:SS, with or without a fraction. @param {string} text */
export function seconds(text) {
  const [hours, minutes, rest = 0] = text.split(":").map(Number);
  return hours * 3600 + minutes * 60 + rest;
}

/** How many ticks lie from zero up to the price, with a fraction if it is between two. @param {number} price */
export function tickNumber(price) {
  return price < CENT_TICKS_FROM ? price / HALF_CENT : HALF_CENT_TICKS + (price - CENT_TICKS_FROM) / CENT;
}

/** @param {number} number */
export function tickPrice(number) {
  return number < HALF_CENT_TICKS ? number * HALF_CENT : CENT_TICKS_FROM + (number - HALF_CENT_TICKS) * CENT;
}

/** The nearest tick that is no more aggressive, then `ticks` higher. @param {number} price @param {string} side */
export function passiveTick(price, side, ticks = 0) {
  return tickPrice(Math.max(1, (side === "buy" ? Math.floor : Math.ceil)(tickNumber(price)) + ticks));
}
