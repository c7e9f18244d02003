/** One side's bar, solid as far as it would trade; the viewer's own shares on it; and the strip between two bars. */

/** @import { Box, Type } from "./ink.js" */
/** @import { Mark, Segment, SegmentKind, Side } from "./wire.js" */

import { h } from "./dom.js";
import * as formats from "./formats.js";
import { block, clearPart, inset, right, sharesBox, slice, textWidth, write } from "./ink.js";
import { clamp } from "./scales.js";
import { say } from "./words.js";

/**
 * @typedef {object} Bar
 * @property {Segment[]} segments
 * @property {Mark[]} marks
 * @property {number} solid the shares that would trade
 */

/** How strongly a solid segment takes its side's colour. The surer its shares are to trade, the stronger. */
const STRENGTHS = {
  moc: 1,
  published: 1,
  loc: 0.68,
  pegged_loc: 0.68,
  closing_offset: 0.52,
  displayed: 0.44,
  hidden: 0.44,
  fog: 0,
};
const FAINT = 0.15;
const CONTINUOUS_KINDS = ["displayed", "hidden"];
const LEAST_MARK = 4; // pixels wide
const LEAST_WITH_A_SEAM = 3;
const PAD = 5;
const TAG_LINES = 1.4; // a tag's height, in sizes of its type

/**
 * Never too thin to be seen. One beyond the row's end stays at that end.
 * @param {Box} row
 * @param {number} span
 * @param {Mark} mark
 */
export function markBox(row, span, { start, qty }) {
  const box = sharesBox(row, span, start, start + qty);
  const width = Math.max(box.width, LEAST_MARK);
  return { ...box, x: Math.min(box.x, right(row) - width), width };
}

/**
 * The widest mark says "you", on a tag if it is too thin. `taken` is what other words must keep clear of.
 * @param {Box} row
 * @param {Box[]} boxes
 * @param {number} size of the type
 */
export function ownMarks(row, boxes, size) {
  const shapes = boxes.map((box) => block(box, "plain yours", { rx: 1.5 }));
  const type = { size, bold: true, tone: "inverse" };
  const you = say("picture.you");
  const width = textWidth(you, type) + PAD;
  if (!boxes.length || width > row.width) return { taken: boxes, drawn: h("g", { key: "marks" }, shapes) };

  const widest = boxes.reduce((one, other) => (other.width > one.width ? other : one));
  const height = Math.min(row.height, TAG_LINES * size);
  const x = clamp(widest.x + (widest.width - width) / 2, row.x, right(row) - width);
  const tag = { x, y: row.y + (row.height - height) / 2, width, height };
  return {
    taken: [...boxes, tag],
    drawn: h("g", { key: "marks" }, shapes, block(tag, "plain"), write(tag, [you], type)),
  };
}

/**
 * The bar while the continuous book's segments have only part of their length.
 * @param {Bar} bar
 * @param {number} joined from 0 to 1
 * @returns {Bar}
 */
export function squeezed(bar, joined) {
  const joining = bar.segments.filter(({ kind }) => CONTINUOUS_KINDS.includes(kind));

  /** @param {number} shares */
  function moved(shares) {
    let ahead = 0;
    for (const { start, qty } of joining) ahead += clamp(shares - start, 0, qty);
    return shares - ahead * (1 - joined);
  }

  /**
   * @template {Mark} T
   * @param {T} part
   */
  function move(part) {
    const start = moved(part.start);
    return { ...part, start, qty: moved(part.start + part.qty) - start };
  }

  const marks = bar.marks.map(move).filter(({ qty }) => qty > 0);
  return { segments: bar.segments.map(move), marks, solid: moved(bar.solid) };
}

/**
 * @param {Box} row
 * @param {number} span
 * @param {Side} side
 * @param {Bar} bar
 * @param {number} size of the type
 */
export function paintBar(row, span, side, bar, size) {
  const onShow = bar.segments.filter(({ start }) => start < span);
  const solidEnd = right(sharesBox(row, span, 0, bar.solid));
  const boxes = bar.marks.map((mark) => markBox(row, span, mark));
  const marks = ownMarks(row, boxes, size);
  const segments = onShow.map(({ kind, start, qty }) => {
    return paintSegment(sharesBox(row, span, start, start + qty), kind, solidEnd);
  });
  const names = [...longestRuns(onShow, bar.solid)].map(([kind, { start, qty }]) => {
    const room = clearPart(sharesBox(row, span, start, start + qty), marks.taken);
    const shares = onShow.find((segment) => segment.kind === kind)?.qty ?? 0;
    return nameKind(room, kind, shares, size);
  });
  return h(
    "g.side",
    { key: side, class: side },
    h("g", { key: "segments" }, segments),
    h("g", { key: "names" }, names),
    marks.drawn,
  );
}

/**
 * @param {Box} whole
 * @param {SegmentKind} kind
 * @param {number} solidEnd the pixel at which the bar turns faint
 */
function paintSegment(whole, kind, solidEnd) {
  const box = whole.width > LEAST_WITH_A_SEAM ? slice(whole, whole.x, right(whole) - 1) : whole;
  if (kind === "fog") return h("g", { key: kind }, h("rect.fog", box), h("rect.mist", box));
  const edge = clamp(solidEnd, box.x, right(box));
  return h(
    "g",
    null,
    h("rect", { ...slice(box, box.x, edge), opacity: STRENGTHS[kind] }),
    h("rect", { ...slice(box, edge, right(box)), opacity: FAINT }),
    kind === "hidden" && h("rect.hatched", box),
    kind === "pegged_loc" && h("rect.outline.freeze", { ...box, opacity: edge > box.x ? 1 : 0.4 }),
  );
}

/**
 * Each kind's longest stretch, as far as it is solid. Fog never is.
 * @param {Segment[]} segments
 * @param {number} solid
 */
function longestRuns(segments, solid) {
  /** @type {Map<SegmentKind, Mark>} */
  const longest = new Map();
  let runStart = 0;
  for (const [index, { kind, start, qty }] of segments.entries()) {
    if (segments[index - 1]?.kind !== kind) runStart = start;
    const end = kind === "fog" ? start + qty : Math.min(start + qty, solid);
    const length = end - runStart;
    if (length > (longest.get(kind)?.qty ?? 0)) longest.set(kind, { start: runStart, qty: length });
  }
  return longest;
}

/**
 * @param {Box} room
 * @param {SegmentKind} kind
 * @param {number} shares of its first segment, which for MOC orders is all of them
 * @param {number} size
 */
function nameKind(room, kind, shares, size) {
  const padded = inset(room, PAD);
  if (kind === "published") return null;
  if (kind === "fog") {
    return write(padded, [say("picture.kind.fog"), say("page.call.secret"), "?"], { size, tone: "muted" });
  }
  if (kind === "moc") {
    const texts = [say("picture.moc", { qty: shares }), formats.qty(shares)];
    return write(padded, texts, { size, bold: true, tone: "on-colour", align: "start" });
  }
  return plate(room, say(`picture.kind.${kind}`), { size: size - 1, bold: true });
}

/**
 * Words on a ground of their own, since the segments under them are striped.
 * @param {Box} room
 * @param {string} text
 * @param {Type} type
 */
function plate(room, text, type) {
  const width = textWidth(text, type) + 2 * PAD;
  if (width > room.width) return null;
  const height = TAG_LINES * type.size;
  const box = { x: room.x + (room.width - width) / 2, y: room.y + (room.height - height) / 2, width, height };
  return [block(box, "inverse", { opacity: 0.85 }), write(box, [text], type)];
}

/**
 * The shares that meet, and the overhang. Each has its texts, the longest first.
 * @param {Box} row
 * @param {number} span
 * @param {{ shares: number, tone: string, texts: string[] }} meeting
 * @param {{ end: number, tone: string, texts: string[] }} overhang
 * @param {number} size of the type
 */
export function paintStrip(row, span, meeting, overhang, size) {
  const met = sharesBox(row, span, 0, meeting.shares);
  const over = sharesBox(row, span, meeting.shares, overhang.end);
  return h(
    "g.strip",
    { key: "strip" },
    block(slice(met, met.x, right(met) - 1.5), `wash ${meeting.tone}`),
    block(over, `wash edged ${overhang.tone}`),
    stripWords(row, met, over, meeting.texts, overhang, size),
  );
}

/**
 * Both figures are written: in their blocks where they fit, and else beside them, or at the row's two ends.
 * @param {Box} row
 * @param {Box} met
 * @param {Box} over
 * @param {string[]} metTexts
 * @param {{ tone: string, texts: string[] }} overhang
 * @param {number} size
 */
function stripWords(row, met, over, metTexts, { tone, texts }, size) {
  const after = slice(row, right(over) + PAD, right(row));
  /** @type {Type} */
  const beside = { size, bold: true, tone, align: "start" };
  const metInside = write(inset(met, PAD), metTexts, { size });
  const overInside = write(inset(over, PAD / 2), texts, { size, bold: true });
  const metWords = metInside ?? (overInside && write(after, metTexts, { size, align: "start" }));
  const overWords = overInside ?? write(after, texts, beside);
  if (metWords && (overWords || !texts.length)) return [metWords, overWords];

  const middle = row.x + row.width * (texts.length ? 0.6 : 1);
  return [
    write(slice(row, row.x + PAD, middle), metTexts, { size, align: "start" }),
    write(slice(row, middle, right(row) - PAD), texts, { size, bold: true, align: "end" }),
  ];
}
