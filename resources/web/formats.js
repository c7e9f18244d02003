/** The language in force, and how it writes numbers and times: as `engine/words/formats.py` does. */

import { CENT, priceText } from "./units.js";

/** @typedef {number | null | undefined} Figure */

export const BLANK = "—";
const SPACE = "\u00a0";

/** @type {"en" | "fr"} */
export let language = "en";

/** @param {"en" | "fr"} chosen */
export function setLanguage(chosen) {
  language = chosen;
}

/** @param {string} english */
function local(english) {
  return language === "fr" ? english.replace(/,/g, SPACE).replace(".", ",") : english;
}

/** @param {number} value */
function two(value) {
  return String(value).padStart(2, "0");
}

/** @param {Figure} value */
export function number(value, decimals = 1, signed = false) {
  if (value == null) return BLANK;
  const [whole, part] = Math.abs(value).toFixed(decimals).split(".");
  const digits = whole.replace(/\B(?=(\d{3})+$)/g, ",") + (part ? `.${part}` : "");
  const sign = value < 0 && /[1-9]/.test(digits) ? "−" : signed ? "+" : "";
  return sign + local(digits);
}

/** @param {Figure} shares */
export function qty(shares) {
  return number(shares, 0);
}

/** 150k or 1.2M, for axes. @param {number} shares */
export function shortQty(shares) {
  for (const [letter, size] of Object.entries({ G: 1e9, M: 1e6, k: 1e3 })) {
    if (Math.abs(shares) >= size) {
      return local(String(Number((shares / size).toPrecision(4)))) + (language === "fr" ? SPACE : "") + letter;
    }
  }
  return shares.toFixed(0);
}

/** @param {Figure} value */
export function price(value) {
  return value == null ? BLANK : local(priceText(value));
}

/** An amount in price units, to the cent. @param {Figure} value */
export function money(value) {
  if (value == null) return BLANK;
  const cents = Math.round(Math.abs(value) / CENT);
  const [sign, digits] = [value < 0 && cents ? "−" : "", number(cents / 100, 2)];
  return language === "fr" ? `${sign}${digits}${SPACE}$` : `${sign}$${digits}`;
}

/** From hundredths of a percent. @param {Figure} hundredths */
export function percent(hundredths) {
  return hundredths == null ? BLANK : number(hundredths / 100, 2) + (language === "fr" ? `${SPACE}%` : "%");
}

/** 15:57:20, as clocks and tables show it in both languages. @param {Figure} moment */
export function clock(moment) {
  if (moment == null) return BLANK;
  return [moment / 3600, (moment / 60) % 60, moment % 60].map(Math.floor).map(two).join(":");
}

/** A time in a sentence or on an axis: 15:50 or 15 h 50, with seconds if it has any. @param {Figure} moment */
export function time(moment) {
  if (moment == null) return BLANK;
  const [hours, minutes, seconds] = clock(moment).split(":");
  if (language === "fr") {
    return [Number(hours), "h", minutes, ...(seconds === "00" ? [] : ["min", seconds, "s"])].join(SPACE);
  }
  return `${hours}:${minutes}${seconds === "00" ? "" : `:${seconds}`}`;
}

/** A countdown, rounded up to the second: 2:40. @param {number} span */
export function duration(span) {
  const [minutes, seconds] = [Math.floor(Math.ceil(span) / 60), two(Math.ceil(span) % 60)];
  return minutes >= 60 ? `${Math.floor(minutes / 60)}:${two(minutes % 60)}:${seconds}` : `${minutes}:${seconds}`;
}
