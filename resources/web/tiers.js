/** The row of tiers, and the ribbons by which the bars' shares pour into it. */

/** @import { Box } from "./ink.js" */
/** @import { OwnCall, Side, Thread, Tier } from "./wire.js" */

import { h } from "./dom.js";
import * as formats from "./formats.js";
import { between, block, bottom, inset, right, sharesBox, slice, write } from "./ink.js";
import { markBox, paintMark, paintTags, placeTags, TAG_LINES } from "./own-shares.js";
import { SIDES } from "./units.js";
import { say } from "./words.js";

const GAP = 4;
const LEAST_WIDTH = 15; // pixels, enough for a tier's number
const PAD = 3;
const MARK_RISE = 4; // how far the solid part of an own mark reaches into its block
const TAG_DROP = 3; // from a block to the tag under it
// Opacities
const RIBBON_POURING = 0.55;
const RIBBON_DONE = 0.2;
const THREAD_STRENGTH = 0.8;

const FADE_POWER = 6; // a high power keeps a ribbon strong until near the end of its beat

/**
 * Divides the row among the quantities. Each box gets the least width, and the rest is shared in proportion.
 * @param {Box} row
 * @param {number[]} quantities
 * @returns {Box[]}
 */
export function tierBoxes(row, quantities) {
  const total = quantities.reduce((sum, qty) => sum + qty, 0);
  const spare = Math.max(0, row.width + GAP - (LEAST_WIDTH + GAP) * quantities.length);
  const boxes = [];
  let x = row.x;
  for (const qty of quantities) {
    const width = LEAST_WIDTH + (spare * qty) / total;
    boxes.push({ ...row, x, width });
    x += width + GAP;
  }
  return boxes;
}

/**
 * @param {OwnCall} own
 * @param {Tier} tier
 */
export function ownPart(own, tier) {
  return own.tiers.find((part) => part.tier === tier.tier) ?? { qty: 0, threads: [] };
}

/**
 * @param {Box} box
 * @param {Tier} tier
 * @param {Thread} thread
 */
function landing(box, tier, { within, qty }) {
  return markBox(box, tier.qty, { start: within, qty });
}

/**
 * The height that the viewer's tags need under the row.
 * @param {number} size of the type
 */
export function tagRoom(size) {
  return TAG_DROP + TAG_LINES * size;
}

/**
 * The viewer's shares are tagged under the row, so that each tier keeps its own figure.
 * @param {Box[]} boxes
 * @param {Tier[]} tiers
 * @param {OwnCall} own
 * @param {number[]} filled for each tier, from 0 to 1
 * @param {number} size of the type
 */
export function paintTiers(boxes, tiers, own, filled, size) {
  if (tiers.length === 0) return null;
  const landed = tiers.map((tier, index) => {
    const threads = sharesAreIn(filled[index]) ? ownPart(own, tier).threads : [];
    return threads.map((thread) => ({ box: landing(boxes[index], tier, thread), shares: thread.qty }));
  });
  const blocks = tiers.map((tier, index) => {
    const marks = landed[index].map(({ box }) => box);
    return paintTier(boxes[index], tier, marks, filled[index], size);
  });
  const row = slice(boxes[0], boxes[0].x, right(boxes[boxes.length - 1]));
  const tagLine = { ...row, y: bottom(row) + TAG_DROP, height: TAG_LINES * size };
  return [blocks, paintTags(placeTags(tagLine, landed.flat(), size), size)];
}

/**
 * A tier's shares are written once its block is more than half filled.
 * @param {number} filled from 0 to 1
 */
export function sharesAreIn(filled) {
  return filled > 0.5;
}

/**
 * @param {Box} box
 * @param {Tier} tier
 * @param {Box[]} marks where the viewer's shares have landed
 * @param {number} filled from 0 to 1
 * @param {number} size of the type
 */
function paintTier(box, tier, marks, filled, size) {
  const isIn = sharesAreIn(filled);
  const upper = { ...box, height: box.height / 2 };
  const lower = { ...upper, y: bottom(upper) };
  // Own shares are pale inside the block, so that they never hide its words. A solid stem leads down to their tag.
  const paleMarks = marks.map((mark) => h("rect.pale", mark));
  const stems = marks.map((mark) => ({ ...mark, y: bottom(box) - MARK_RISE, height: MARK_RISE + 2 * TAG_DROP }));
  const tone = isIn ? "on-colour" : "plain";
  const number = String(tier.tier);
  const names = [`${number} · ${say(`term.tier.${number}`)}`, number];
  return h(
    "g.tier-block",
    { key: `tier ${number}` },
    block(box, "wash edged good"),
    block(box, "good", { opacity: filled }),
    h("g.plain", null, paleMarks),
    write(inset(upper, PAD), names, { size, bold: true, tone }),
    isIn && write(inset(lower, PAD), [formats.qty(tier.qty)], { size, tone }),
    stems.map(paintMark),
  );
}

/**
 * Draws the ribbons from both bars into a tier, and the viewer's own shares as threads over them.
 * @param {{ rows: Record<Side, Box>, span: number }} bars
 * @param {Box} box
 * @param {Tier} tier
 * @param {Thread[]} threads
 * @param {number} poured from 0 to 1. The ribbons reach the tier at 0.5
 */
export function pour({ rows, span }, box, tier, threads, poured) {
  if (!poured) return { ribbons: [], threads: [] };
  const reach = Math.min(1, 2 * poured);
  const opacity = between(RIBBON_POURING, RIBBON_DONE, poured ** FADE_POWER);
  return {
    ribbons: SIDES.map((side) => {
      const source = sharesBox(rows[side], span, tier.start, tier.start + tier.qty);
      return h("path.ribbon", { class: side, d: ribbonPath(source, box, reach), opacity });
    }),
    threads: threads.map((thread) => {
      const outline = ribbonPath(markBox(rows[thread.side], span, thread), landing(box, tier, thread), reach);
      return h("path.thread.plain", { d: outline, opacity: THREAD_STRENGTH });
    }),
  };
}

/**
 * @param {Box} source
 * @param {Box} target
 * @param {number} reach how much of the way it has come
 */
function ribbonPath(source, target, reach) {
  const isFromAbove = source.y < target.y;
  const start = isFromAbove ? bottom(source) : source.y;
  const end = isFromAbove ? target.y : bottom(target);
  const middle = (start + end) / 2;
  const heights = curveUpTo([start, middle, middle, end], reach);

  /**
   * @param {number} from
   * @param {number} to
   */
  function edge(from, to) {
    return curveUpTo([from, from, to, to], reach).map((x, index) => `${x.toFixed(1)} ${heights[index].toFixed(1)}`);
  }

  const [first, ...down] = edge(source.x, target.x);
  const [turn, ...back] = edge(right(source), right(target)).reverse();
  return `M${first}C${down.join(" ")}L${turn}C${back.join(" ")}Z`;
}

/**
 * The control points, along one axis, of the first part of a cubic Bézier curve (de Casteljau's construction).
 * @param {number[]} points
 * @param {number} share
 * @returns {number[]}
 */
function curveUpTo(points, share) {
  if (points.length === 1) return points;
  const inner = points.slice(1).map((point, index) => between(points[index], point, share));
  return [points[0], ...curveUpTo(inner, share)];
}
