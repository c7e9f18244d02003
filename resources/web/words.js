/** The translation catalogue, with its blanks filled as `engine/words/catalogue.py` fills them. */

import * as formats from "./formats.js";
import { request, wait } from "./host.js";

const BLANKS = /\{(\w+)(?::([^{}]*))?\}/g;
const OPTIONAL = /\{\?(.*?)\?\}/g;
const { price, qty, money, percent, time, clock, duration, number } = formats;
/** @type {Record<string, (value: any) => string>} */
const FORMATS = { price, qty, money, percent, time, clock, duration, number };

/** @type {Record<string, Record<string, string>>} */
const catalogues = {};

/** Both languages at once, so that either can say that the connection is lost. */
export async function loadWords() {
  await Promise.all(
    ["en", "fr"].map(async (lang) => {
      while (!catalogues[lang]) {
        catalogues[lang] = await request("GET", "words", { query: { lang } }).then(
          (answer) => answer.words,
          () => wait(1_000),
        );
      }
    }),
  );
}

/** A fault of ours, raised apart so that it does not stop a student trading. @param {string} what */
function missing(what) {
  setTimeout(() => {
    throw new Error(`No words for ${what}`);
  });
  return formats.BLANK;
}

/** @param {string} key @param {Record<string, unknown>} values @returns {string} */
export function say(key, values = {}) {
  const template = catalogues[formats.language][key];
  if (template === undefined) return missing(key);
  const given = (/** @type {string} */ part) => [...part.matchAll(BLANKS)].every(([, name]) => values[name] != null);
  return template
    .replace(OPTIONAL, (_, part) => (given(part) ? part : ""))
    .replace(BLANKS, (_, name, /** @type {string | undefined} */ form) => {
      if (!(name in values)) return missing(`${name} in ${key}`);
      const value = values[name];
      if (!form) return String(value);
      if (form[0] === "@") return value == null ? formats.BLANK : say(`${form.slice(1)}.${value}`);
      if (form[0] !== "|") return FORMATS[form](value);
      const [, one, many] = form.split("|");
      return value === 1 || (value === 0 && formats.language === "fr") ? one : many;
    });
}

/** @param {string} text */
export function capitalized(text) {
  return text.charAt(0).toUpperCase() + text.slice(1);
}
