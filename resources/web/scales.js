/** Round numbers and scales, for the chart's axes and the ladder's rows. */

/** @typedef {(value: number) => number} Scale */

/**
 * @param {number} value
 * @param {number} least
 * @param {number} most
 */
export function clamp(value, least, most) {
  return Math.max(least, Math.min(most, value));
}

/**
 * Puts `low` at the pixel `from` and `high` at the pixel `to`, to a tenth of a pixel.
 * @param {number} low
 * @param {number} high
 * @param {number} from
 * @param {number} to
 * @returns {Scale}
 */
export function scale(low, high, from, to) {
  return (value) => {
    const share = (value - low) / (high - low);
    const pixel = from + share * (to - from);
    return Math.round(pixel * 10) / 10;
  };
}

/**
 * The first of 1, 2, 5, 10, 20… units that is at least `least`.
 * @param {number} least
 */
export function roundStep(least, unit = 1) {
  const powerOfTen = 10 ** Math.floor(Math.log10(Math.max(1, least / unit)));
  for (const factor of [1, 2, 5]) {
    const step = factor * powerOfTen * unit;
    if (step >= least) return step;
  }
  return 10 * powerOfTen * unit;
}

/**
 * Rounds up to two significant figures: 123,400 becomes 130,000.
 * @param {number} shares
 */
export function roundUp(shares) {
  const unit = 10 ** Math.max(0, String(shares).length - 2);
  return Math.ceil(shares / unit) * unit;
}

/**
 * The multiples of `step` from `low` to `high`.
 * @param {number} low
 * @param {number} high
 * @param {number} step
 */
export function multiples(low, high, step) {
  const values = [];
  for (let count = Math.ceil(low / step); count <= Math.floor(high / step); count++) {
    values.push(count * step);
  }
  return values;
}
