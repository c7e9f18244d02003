/**
 * The page's units: a price is whole millionths of a dollar, as in the engine, and a time is seconds since midnight.
 */

/** @import { Side } from "./wire.js" */

/** @type {Side[]} */
export const SIDES = ["buy", "sell"];

export const MINUTE = 60;
export const HOUR = 60 * MINUTE;

export const DOLLAR = 1_000_000;
export const CENT = 10_000;
export const FOUR_DECIMALS = 100; // $0.0001, to which an average price is rounded

// A tick is half a cent below 50 cents, and a cent from there.
const HALF_CENT = 5_000;
const CENT_TICKS_FROM = 50 * CENT;
const HALF_CENT_TICKS = CENT_TICKS_FROM / HALF_CENT;

/**
 * Reads the host's decimal string as a price.
 * @param {string} text
 */
export function dollars(text) {
  return Math.round(Number(text) * DOLLAR);
}

/** @param {string | null | undefined} text */
export function maybeDollars(text) {
  return text == null ? null : dollars(text);
}

/**
 * Writes a price for the host, with two decimals, and more only when the price needs them.
 * @param {number} price
 */
export function priceText(price) {
  return (price / DOLLAR).toFixed(6).replace(/0{1,4}$/, "");
}

/**
 * Reads HH:MM:SS, with or without a fraction, as seconds since midnight.
 * @param {string} text
 */
export function seconds(text) {
  const [hours, minutes, rest = 0] = text.split(":").map(Number);
  return hours * HOUR + minutes * MINUTE + rest;
}

/**
 * How many ticks lie from zero up to the price, with a fraction if it is between two.
 * @param {number} price
 */
export function tickNumber(price) {
  if (price < CENT_TICKS_FROM) return price / HALF_CENT;
  return HALF_CENT_TICKS + (price - CENT_TICKS_FROM) / CENT;
}

/**
 * The price that is so many ticks above zero.
 * @param {number} ticks
 */
export function tickPrice(ticks) {
  if (ticks < HALF_CENT_TICKS) return ticks * HALF_CENT;
  return CENT_TICKS_FROM + (ticks - HALF_CENT_TICKS) * CENT;
}

/**
 * Rounds the way that is less aggressive: down for a buy, and up for a sell.
 * @param {number} value
 * @param {Side} side
 */
export function passiveRound(value, side) {
  return side === "buy" ? Math.floor(value) : Math.ceil(value);
}

/**
 * Rounds to the nearest tick that is no more aggressive, and then moves up by `ticksHigher` ticks.
 * @param {number} price
 * @param {Side} side
 */
export function passiveTick(price, side, ticksHigher = 0) {
  const nearest = passiveRound(tickNumber(price), side);
  return tickPrice(Math.max(1, nearest + ticksHigher));
}
