/** After the call: the seat's score, its fills by tier, and why the close is what it is. */

/** @import { Score, State } from "./wire.js" */

import { h } from "./dom.js";
import * as formats from "./formats.js";
import { bar, figure, gainTone, panel } from "./parts.js";
import { dollars } from "./units.js";
import { explanation, whyButton } from "./why.js";
import { say } from "./words.js";

const TIERS = [1, 2, 3, 4, 5, 6];

/** @param {number | null | undefined} bps */
function bpsText(bps) {
  return bps == null ? formats.BLANK : say("page.score.bps", { bps });
}

/** @param {State} state @param {Score} score */
export function scorePanel({ role, task, average_price, symbol, symbols }, score) {
  const { place, of, par, measure, traded } = score;
  const ofSymbol = symbols.length > 1 ? ` (${symbol})` : ""; // the score is the whole basket's
  const forProfit = measure === "profit";
  const theirs = par && !par.traded ? say("page.score.no_trade") : bpsText(par?.shown_bps);
  return panel(
    "score",
    say("page.score.title"),
    role && role.id !== "task" && h("span.chip", null, role.title),
    h(
      "dl.figures.large",
      null,
      figure(score.measure_text, bpsText(score.shown_bps), {
        tone: forProfit ? gainTone(dollars(score.profit)) : "near",
      }),
      figure(say("page.score.place"), place === null ? formats.BLANK : say("page.score.of", { place, of })),
    ),
    !traded && h("p.near", { id: "unplaced" }, say("page.score.unplaced")),
    score.remarks.map((remark) => h("p.callout", null, `⚑ ${remark}`)),
    traded && score.remarks.length > 0 && h("p.error", { id: "demoted" }, say("page.score.flagged")),
    h("p.cite", null, say(forProfit ? "page.score.higher" : "page.score.lower")),
    h(
      "dl.lines",
      null,
      forProfit && figure(say("trade.score.profit"), formats.money(dollars(score.profit))),
      figure(
        say("trade.score.done") + ofSymbol,
        task?.side ? say("page.score.of", { place: task.done, of: task.qty }) : formats.qty(score.filled),
      ),
      average_price && figure(say("trade.average") + ofSymbol, formats.price(dollars(average_price))),
      figure(par ? say("page.score.par", { title: par.title }) : say("page.score.par_soon"), theirs),
    ),
    h("p.muted", null, score.charge),
  );
}

/** @param {State} state */
export function tiersPanel({ fills, close, close_qty }) {
  const sharesIn = (/** @type {number | null} */ tier) =>
    fills.reduce((sum, fill) => sum + (fill.tier === tier ? fill.qty : 0), 0);
  const most = Math.max(1, ...[...TIERS, null].map(sharesIn));
  /** @param {number | null} tier @param {string} label */
  const row = (tier, label) =>
    h(
      "li.tier",
      { class: !sharesIn(tier) && "muted" },
      h("span.number", null, tier ? String(tier) : "·"),
      h("span", null, label),
      h("b", null, formats.qty(sharesIn(tier) || null)),
      sharesIn(tier) > 0 && bar([tier ? "good" : "paired", sharesIn(tier) / most]),
    );

  return panel(
    "tiers",
    say("page.tiers.title"),
    null,
    h(
      "p.muted",
      null,
      close && close_qty
        ? say("page.tiers.call", { qty: close_qty, price: dollars(close) })
        : say("page.tiers.no_call"),
    ),
    h(
      "ol",
      null,
      Boolean(close_qty) && TIERS.map((tier) => row(tier, say(`term.tier.${tier}`))),
      row(null, say("page.tiers.outside")),
    ),
  );
}

/** @param {State} state */
export function pricePanel({ close, symbol }) {
  const [topic, title] = [{ path: "why", version: `${symbol} ${close}`, gist: 1 }, say("page.why.close")];
  return panel("price-why", title, whyButton(topic, true, `(${title})`), explanation(topic, true));
}
