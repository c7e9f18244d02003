/** Any moment of the staged call, at any size: the price is found, the bars part, and the tiers fill. */

/** @import { Bar } from "./bars.js" */
/** @import { Box } from "./ink.js" */
/** @import { Moment } from "./moment.js" */
/** @import { OwnCall, Side, Staging } from "./wire.js" */

import { paintBar, paintStrip, squeezed } from "./bars.js";
import { h } from "./dom.js";
import * as formats from "./formats.js";
import { between, block, bottom, faded, sharesBox, write } from "./ink.js";
import { filledBy } from "./moment.js";
import { clamp } from "./scales.js";
import { ownPart, paintTiers, pour, tierBoxes } from "./tiers.js";
import { dollars, SIDES } from "./units.js";
import { say } from "./words.js";

/** @typedef {ReturnType<typeof layOut>} Layout */

const TYPE_SIZES = { least: 12, most: 20 };
const WIDTH_PER_TYPE_SIZE = 55; // the type grows by a pixel with every 55 pixels of width
const GAP = 3;
// Heights, in sizes of the type
const NAME_LINE = 1.6;
const TALLEST_BAR = 4.4;
const TALLEST_TIER = 3.4;
const PRICE_LINE = 3.6;
const STRIP_SHARE = 0.72; // of a bar's height
const PARTED_BAR_SHARE = 0.12; // of the picture's height

/**
 * Places the rows. The bars start close together under the price, and then part to the top and the bottom.
 * @param {{ width: number, height: number }} size
 * @param {number} parted from 0 to 1
 */
function layOut({ width, height }, parted) {
  const type = Math.round(clamp(width / WIDTH_PER_TYPE_SIZE, TYPE_SIZES.least, TYPE_SIZES.most));
  const line = NAME_LINE * type;
  const priceHeight = PRICE_LINE * type;
  const wordsHeight = priceHeight + 2 * line + 2 * GAP;
  const bar = clamp((height - wordsHeight) / (2 + STRIP_SHARE), line, TALLEST_BAR * type);
  const top = (height - wordsHeight - bar * (2 + STRIP_SHARE)) / 2;

  /**
   * @param {number} y
   * @param {number} rowHeight
   * @returns {Box}
   */
  function row(y, rowHeight) {
    return { x: 0, y: Math.round(y), width, height: Math.round(rowHeight) };
  }

  const buyTop = top + priceHeight + line;
  const strip = row(buyTop + bar + GAP, bar * STRIP_SHARE);
  const barHeight = between(bar, clamp(height * PARTED_BAR_SHARE, line, bar), parted);
  const buy = row(between(buyTop, line, parted), barHeight);
  const sell = row(between(bottom(strip) + GAP, height - line - barHeight, parted), barHeight);
  return {
    type,
    price: row(top, priceHeight),
    strip,
    rows: { buy, sell },
    names: { buy: row(buy.y - line, line), sell: row(bottom(sell), line) },
    tiers: row((height - TALLEST_TIER * type) / 2, TALLEST_TIER * type),
  };
}

/**
 * @param {{ width: number, height: number }} size
 * @param {Staging} staging
 * @param {OwnCall} own
 * @param {Moment} moment
 */
export function paintCall(size, staging, own, moment) {
  const { span, tiers } = staging;
  const layout = layOut(size, moment.parted);
  const { rows, type } = layout;
  const bars = { buy: barAt(staging, own, moment, "buy"), sell: barAt(staging, own, moment, "sell") };
  const quantities = tiers.map(({ qty }) => qty);
  const boxes = tierBoxes(layout.tiers, quantities);
  const threads = tiers.map((tier) => ownPart(own, tier).threads);
  const flows = tiers.map((tier, index) =>
    pour({ rows, span }, boxes[index], tier, threads[index], moment.poured[index]),
  );
  const blocks = paintTiers(boxes, tiers, own, moment.poured.map(filledBy), type);
  const isSearching = moment.triedCount > 0;
  // Each fade takes half a beat. While the bars part, the search fades out and then the tiers fade in.
  const auctionOpacity = 2 * (1 - moment.ended);
  const searchOpacity = 1 - 2 * moment.parted;
  const tiersOpacity = 2 * moment.parted - 1;
  return [
    faded(
      "auction",
      auctionOpacity,
      h(
        "g",
        { key: "ribbons" },
        flows.map((flow) => flow.ribbons),
      ),
      h(
        "g",
        { key: "threads" },
        flows.map((flow) => flow.threads),
      ),
      SIDES.map((side) => paintBar(rows[side], span, side, bars[side], type, layout.names[side])),
      isSearching && faded("search", searchOpacity, paintSearch(layout, span, bars, moment)),
    ),
    faded("tiers", tiersOpacity, blocks),
  ];
}

/**
 * @param {Staging} staging
 * @param {OwnCall} own
 * @param {Moment} moment
 * @param {Side} side
 * @returns {Bar}
 */
function barAt(staging, own, { parted, joined, leaving, coming, moved }, side) {
  if (parted) return { segments: staging.final_bars[side], marks: own.final_marks[side], solid: staging.willing[side] };
  const solid = between(leaving.solid[side], coming.solid[side], moved);
  const bar = { segments: staging.search_bars[side], marks: own.search_marks[side], solid };
  return joined < 1 ? squeezed(bar, joined) : bar;
}

/**
 * The price that is being tried, the shares that meet at it, and what is left.
 * @param {Layout} layout
 * @param {number} span
 * @param {Record<Side, Bar>} bars
 * @param {Moment} moment
 */
function paintSearch({ price: priceRow, strip, rows, type }, span, bars, moment) {
  const { leaving, coming } = moment;
  const price = dollars(coming.price);
  const volume = between(leaving.volume, coming.volume, moment.moved);
  const longerSide = bars.buy.solid > bars.sell.solid ? "buy" : "sell";
  const met = { qty: coming.volume, price };
  const meeting = { shares: volume, tone: "good", texts: [say("picture.meet", met), say("picture.meet_short", met)] };
  const left = coming.left ? [say("picture.left", { qty: coming.left }), formats.qty(coming.left)] : [];
  const overhang = { end: bars[longerSide].solid, tone: coming.left_side ?? longerSide, texts: left };
  // Where more shares meet than one side has, closing offsets fill its gap.
  const offsets = SIDES.map((side) =>
    block(sharesBox(rows[side], span, bars[side].solid, volume), `wash edged ${side}`),
  );
  const tone = moment.beat.kind === "try" ? "plain" : "good";
  return [
    write(priceRow, [formats.dollars(price)], { size: 0.8 * priceRow.height, bold: true, tone }),
    offsets,
    paintStrip(strip, span, meeting, overhang, type),
  ];
}
