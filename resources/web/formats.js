/** The language in force, and how it writes numbers and times: as `engine/words/formats.py` does. */

import { CENT, DOLLAR, HOUR, MINUTE, priceText } from "./units.js";

/** @typedef {number | null | undefined} Figure */

export const BLANK = "—";
const SPACE = "\u00a0";
const MINUS = "−";
const BETWEEN_THOUSANDS = /\B(?=(\d{3})+$)/g;
const SIZE_LETTERS = { G: 1e9, M: 1e6, k: 1e3 };
const MILLION = 1e6;
const CENTS_UNDER = 1_000 * DOLLAR; // only a smaller sum is written with its cents
const LARGE_SUMS = [
  { size: 1e9, en: "billion", fr: "G" },
  { size: MILLION, en: "million", fr: "M" },
];

/** @type {"en" | "fr"} */
export let language = "en";

/** @param {"en" | "fr"} chosen */
export function setLanguage(chosen) {
  language = chosen;
}

/**
 * In French, 1,234.5 becomes 1 234,5.
 * @param {string} english
 */
function localized(english) {
  return language === "fr" ? english.replace(/,/g, SPACE).replace(".", ",") : english;
}

/**
 * French puts a space before a unit.
 * @param {string} digits
 * @param {string} unit
 */
function withUnit(digits, unit) {
  return language === "fr" ? digits + SPACE + unit : digits + unit;
}

/** @param {number} value */
function twoDigits(value) {
  return String(value).padStart(2, "0");
}

/**
 * Whole hours, minutes and seconds.
 * @param {number} span in seconds
 */
function timeParts(span) {
  return {
    hours: Math.floor(span / HOUR),
    minutes: Math.floor((span % HOUR) / MINUTE),
    seconds: Math.floor(span % MINUTE),
  };
}

/**
 * Writes a number with its thousands grouped. One that rounds to zero has no minus sign.
 * @param {Figure} value
 */
export function number(value, decimals = 1) {
  if (value == null) return BLANK;
  const rounded = Math.abs(value).toFixed(decimals);
  const [whole, fraction] = rounded.split(".");
  const grouped = whole.replace(BETWEEN_THOUSANDS, ",");
  const digits = localized(fraction ? `${grouped}.${fraction}` : grouped);
  return value < 0 && Number(rounded) > 0 ? MINUS + digits : digits;
}

/** @param {Figure} shares */
export function qty(shares) {
  return number(shares, 0);
}

/**
 * 150k or 1.2M, for axes.
 * @param {number} shares
 */
export function shortQty(shares) {
  for (const [letter, size] of Object.entries(SIZE_LETTERS)) {
    if (Math.abs(shares) >= size) {
      const rounded = Number((shares / size).toPrecision(4));
      return withUnit(localized(String(rounded)), letter);
    }
  }
  return shares.toFixed(0);
}

/** @param {Figure} value */
export function price(value) {
  return value == null ? BLANK : localized(priceText(value));
}

/**
 * An amount in price units, to the cent.
 * @param {Figure} value
 */
export function money(value) {
  if (value == null) return BLANK;
  const cents = Math.round(Math.abs(value) / CENT);
  const unsigned = inDollars(number(cents / 100, 2));
  return value < 0 && cents > 0 ? MINUS + unsigned : unsigned;
}

/**
 * A sum in price units, as people say it: $336,720, or $11.1 million. Only one under $1,000 keeps its cents.
 * @param {Figure} value
 */
export function amount(value) {
  if (value == null || Math.abs(value) < CENTS_UNDER) return money(value);
  const sign = value < 0 ? MINUS : "";
  const whole = Math.round(Math.abs(value) / DOLLAR);
  for (const { size, en, fr } of LARGE_SUMS) {
    const tenths = Math.round(whole / (size / 10));
    const roundsToOneOrMore = tenths >= 10;
    if (roundsToOneOrMore && whole >= MILLION) {
      const digits = number(tenths / 10, 1);
      return sign + (language === "fr" ? withUnit(digits, `${fr}$`) : `$${digits} ${en}`);
    }
  }
  return sign + inDollars(qty(whole));
}

/**
 * A price with its dollar sign, for a headline.
 * @param {Figure} value
 */
export function dollars(value) {
  return value == null ? BLANK : inDollars(price(value));
}

/** @param {string} digits */
function inDollars(digits) {
  return language === "fr" ? withUnit(digits, "$") : `$${digits}`;
}

/**
 * Writes hundredths of a percent: 27 becomes 0.27%.
 * @param {Figure} hundredths
 */
export function percent(hundredths) {
  return hundredths == null ? BLANK : withUnit(number(hundredths / 100, 2), "%");
}

/**
 * 15:57:20, as clocks and tables show it in both languages.
 * @param {Figure} moment
 */
export function clock(moment) {
  if (moment == null) return BLANK;
  const { hours, minutes, seconds } = timeParts(moment);
  return [hours, minutes, seconds].map(twoDigits).join(":");
}

/**
 * A time in a sentence or on an axis: 15:50 or 15 h 50, with seconds if it has any.
 * @param {Figure} moment
 */
export function time(moment) {
  if (moment == null) return BLANK;
  const { hours, minutes, seconds } = timeParts(moment);
  if (language === "en") return seconds ? clock(moment) : `${twoDigits(hours)}:${twoDigits(minutes)}`;
  const words = [hours, "h", twoDigits(minutes)];
  if (seconds) words.push("min", twoDigits(seconds), "s");
  return words.join(SPACE);
}

/**
 * A countdown, rounded up to the second: 2:40.
 * @param {number} span
 */
export function duration(span) {
  const { hours, minutes, seconds } = timeParts(Math.ceil(span));
  if (hours) return `${hours}:${twoDigits(minutes)}:${twoDigits(seconds)}`;
  return `${minutes}:${twoDigits(seconds)}`;
}
