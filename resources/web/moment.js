/** Where the staged call has got to at any second, on the engine's beats. */

/** @import { Beat, Staging, TriedPrice } from "./wire.js" */

import { ease } from "./ink.js";
import { clamp } from "./scales.js";

/**
 * `joined`, `moved`, `parted`, `poured` and `ended` each go from 0 to 1.
 * @typedef {object} Moment
 * @property {Beat} beat
 * @property {string} caption the latest caption, which stays while the result comes in
 * @property {number} joined how far the continuous book has joined the bars
 * @property {TriedPrice} leaving the price that the bars are leaving
 * @property {TriedPrice} coming the price that they are going to
 * @property {number} moved how far they have gone from one price to the other
 * @property {number} triedCount how many of the prices have been tried
 * @property {number} parted how far the bars have moved apart
 * @property {number[]} poured how far the shares have poured into each tier that traded
 * @property {number} ended how far the result has come in
 */

const MOVING_SHARE = 0.6; // of a price's beat; for the rest the bars stand still, so that they can be read
const FILLING_STARTS = 0.35; // of a tier's beat
const FILLING_SHARE = 0.3;

/**
 * @param {Staging} staging
 * @param {number} seconds
 * @returns {Moment}
 */
export function momentOf(staging, seconds) {
  const begun = staging.beats.filter(({ start }) => start <= seconds);
  const beat = begun[begun.length - 1];

  /**
   * Returns how far a beat has got, from 0 to 1. It is 0 for a beat that this call does not have.
   * @param {Beat["kind"]} kind
   */
  function progress(kind, step = 0) {
    const wanted = staging.beats.find((other) => other.kind === kind && other.step === step);
    return wanted ? clamp((seconds - wanted.start) / wanted.seconds, 0, 1) : 0;
  }

  return {
    beat,
    caption: begun.filter(({ caption }) => caption).pop()?.caption ?? "",
    joined: ease(progress("join")),
    ...prices(staging, beat, ease(progress(beat.kind, beat.step) / MOVING_SHARE)),
    triedCount: begun.filter(({ kind }) => kind === "try").length,
    parted: ease(progress("part")),
    poured: staging.tiers.map((_, step) => progress("tier", step)),
    ended: progress("result"),
  };
}

/**
 * @param {Staging} staging
 * @param {Beat} beat
 * @param {number} moved
 */
function prices({ start, tried, price }, beat, moved) {
  if (beat.kind === "join") return { leaving: start, coming: start, moved };
  if (beat.kind === "try") return { leaving: tried[beat.step - 1] ?? start, coming: tried[beat.step], moved };
  const closing = tried.find((trial) => trial.price === price) ?? start;
  if (beat.kind === "found") return { leaving: tried[tried.length - 1], coming: closing, moved: ease(2 * moved) };
  return { leaving: closing, coming: closing, moved };
}

/**
 * A tier's block fills as its ribbons reach it, halfway through its beat.
 * @param {number} poured
 */
export function filledBy(poured) {
  return ease((poured - FILLING_STARTS) / FILLING_SHARE);
}
