/** The row of tiers, and the ribbons by which the bars' shares pour into it. */

/** @import { Box } from "./ink.js" */
/** @import { OwnCall, Side, Thread, Tier } from "./wire.js" */

import { markBox, ownMarks } from "./bars.js";
import { h } from "./dom.js";
import * as formats from "./formats.js";
import { between, block, bottom, inset, right, sharesBox, slice, write } from "./ink.js";
import { SIDES } from "./units.js";
import { say } from "./words.js";

const GAP = 4;
const LEAST_WIDTH = 15; // which holds a tier's number
const PAD = 3;
const RIBBON_POURING = 0.55;
const RIBBON_DONE = 0.2;
const THREAD_STRENGTH = 0.8;

/**
 * Left to right, filling the row. Each is to scale beyond its least width.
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
 * @param {Box} box
 * @param {Tier} tier
 * @param {Thread[]} threads
 * @param {number} filled from 0 to 1. Its shares are written once they are in
 * @param {number} size of the type
 */
export function paintTier(box, tier, threads, filled, size) {
  const isIn = filled > 0.5;
  const upper = { ...box, height: box.height / 2 };
  const lower = { ...upper, y: bottom(upper) };
  const landed = isIn ? threads.map((thread) => landing(box, tier, thread)) : [];
  // Own shares are pale in the upper half, so that they never hide the tier's number.
  const paleMarks = landed.map((mark) => h("rect.pale", mark));
  const marks = ownMarks(
    lower,
    landed.map((mark) => slice(lower, mark.x, right(mark))),
    size,
  );
  // Beside "you", the tier's shares would be read as the viewer's.
  const showsShares = isIn && landed.length === 0;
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
    showsShares && write(inset(lower, PAD), [formats.qty(tier.qty)], { size, tone }),
    marks.drawn,
  );
}

/**
 * From both bars, with the viewer's own shares as threads over them.
 * @param {{ rows: Record<Side, Box>, span: number }} bars
 * @param {Box} box
 * @param {Tier} tier
 * @param {Thread[]} threads
 * @param {number} poured from 0 to 1. They reach the tier at 0.5
 */
export function pour({ rows, span }, box, tier, threads, poured) {
  if (!poured) return { ribbons: [], threads: [] };
  const reach = Math.min(1, 2 * poured);
  const opacity = between(RIBBON_POURING, RIBBON_DONE, poured ** 6);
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
