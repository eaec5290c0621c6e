// Dots, blended straight into the picture: far faster than a path for each.

/** @import { Cloud } from "../types.js" */
/** @import { Dot } from "./painter.js" */
/** @import { Pixels } from "./pixels.js" */
/** @import { Dots } from "./project-rows.js" */
import { DRAWING } from "../geometry/drawing.js";
import { clamp } from "../geometry/vectors.js";
import { mix } from "./pixels.js";

// Each dot is placed to a quarter of a pixel, so that slow motion does not shimmer.
const PHASES = 4;
// The smallest dots come in the largest numbers, and get one CSS pixel each.
export const SPECK = 0.7;
// A heavy row's dot has its share of the area, to the nearest of these steps in radius.
const GROWTHS = [1, 1.3, 1.7, 2.25, 3];
// More dots are faint enough for their copies to add up.
const MOST_MERGED = 100_000;

/**
 * A radius and an opacity that let density show, whether the slice holds ten rows or a million.
 * @param {number} count
 * @param {number} area  That the rows spread over, in CSS pixels.
 */
export function dotStyle(count, area) {
  const room = area / Math.max(count, 1);
  const { scale, power, smallest, largest, faintest, darkest } = DRAWING.dot;
  const radius = clamp(scale * room ** power, smallest, largest);
  return { radius, alpha: clamp(room / (Math.PI * radius * radius), faintest, darkest) };
}

/** The last of the rows on one point takes the ink of them all.
 * @type {(dots: Dots, cloud: Cloud, dot: Dot & {ratio: number, rimmed?: boolean}, wanted: boolean) => Dot & {ink: Float32Array | null}}
 */
export function withCopies({ count, rows, x, y }, cloud, { radius, alpha, ratio, rimmed }, wanted) {
  const { fewest, mostInk, leastInk, shrunk } = DRAWING.copies;
  const plain = { ink: cloud.ink, radius, alpha };
  if (!wanted || count > MOST_MERGED) return plain;
  /** @type {Map<number, number>} */
  const lasts = new Map();
  for (let k = 0; k < count; k++) lasts.set(x[k] + 2 ** 26 * y[k], rows[k]);
  if (count - lasts.size < fewest) return plain;
  const ink = new Float32Array(cloud.rows.length);
  for (let k = 0; k < count; k++)
    ink[lasts.get(x[k] + 2 ** 26 * y[k]) ?? 0] += alpha * (cloud.ink?.[rows[k]] ?? 1);
  let typical = 1;
  // On a model's paint, a dot with a rim must stay large enough to show its class.
  if (!rimmed) for (const row of lasts.values()) typical = Math.max(typical, ink[row] / mostInk);
  for (const row of lasts.values()) ink[row] = Math.max(ink[row] / typical, Math.min(ink[row], leastInk));
  // Fewer dots have more room each.
  const roomy = Math.min(radius * (count / lasts.size) ** DRAWING.dot.power, DRAWING.dot.largest * ratio);
  return { ink, radius: typical > 1 ? shrunk * roomy : radius, alpha: 1 };
}

/**
 * @typedef {object} DotStyle
 * @property {number} radius  In pixels.
 * @property {number} ratio  Pixels to a CSS pixel.
 * @property {number} alpha
 * @property {Int32Array} colors  One for each code, or one for all.
 * @property {ArrayLike<number>} codes
 * @property {Float32Array | null} [ink]  Each row's weight. Below 1 a dot is fainter, and above 1 larger.
 * @property {number} [hole]  The inner radius of a ring.
 * @property {((row: number) => boolean) | null} [only]  Which rows to draw.
 */

/** @type {(target: Pixels, dots: Dots, style: DotStyle) => void} */
export function drawDots(target, dots, style) {
  if (!dots.count) return;
  const { ink, only } = style;
  const opaqueSpecks = style.radius <= SPECK * style.ratio && style.alpha === 1 && !style.hole;
  if (opaqueSpecks && !ink && !only && Math.round(style.ratio) === 2) return plotSpecks(target, dots, style);
  if (!ink) return blend(target, dots, shapeOf(style, target.width), style);
  // The largest first, so that they cover no others.
  for (let k = GROWTHS.length - 1; k >= 0; k--) {
    const [least, most] = [(GROWTHS[k - 1] ?? 0) * GROWTHS[k], GROWTHS[k] * (GROWTHS[k + 1] ?? Infinity)];
    /** @param {number} row */
    const ofThisSize = (row) => ink[row] > least && ink[row] <= most && (!only || only(row));
    const grown = { ...style, radius: GROWTHS[k] * style.radius, hole: GROWTHS[k] * (style.hole ?? 0) };
    blend(target, dots, shapeOf(grown, target.width), { ...style, only: ofThisSize });
  }
}

/** A moving projection on a dense screen is mostly this: two by two pixels, with nothing to blend.
 * @type {(target: Pixels, dots: Dots, style: DotStyle) => void}
 */
function plotSpecks({ data, width, height }, { count, rows, x, y }, { colors, codes }) {
  const plain = colors.length === 1;
  for (let k = 0; k < count; k++) {
    const column = (x[k] - 0.5) | 0;
    const line = (y[k] - 0.5) | 0;
    if (column < 0 || line < 0 || column >= width - 1 || line >= height - 1) continue;
    const at = (Math.imul(line, width) + column) | 0;
    data[at] = data[at + 1] = data[at + width] = data[at + width + 1] = colors[plain ? 0 : codes[rows[k]]];
  }
}

/** The pixels that a dot covers at each phase, as offsets from the pixel of its centre, and how fully.
 * @typedef {{reach: number, starts: Int32Array, offsets: Int32Array, cover: Int32Array}} Shape
 */

/** @type {(style: DotStyle, width: number) => Shape} */
function shapeOf({ radius, ratio, hole = 0, alpha }, width) {
  const half = Math.max(Math.round(ratio), 1) / 2;
  /** @type {(x: number, y: number) => number} */
  const coverAt = (x, y) => {
    if (radius <= SPECK * ratio) return Number(Math.max(Math.abs(x), Math.abs(y)) < half);
    const distance = Math.sqrt(x * x + y * y);
    return clamp(radius + 0.5 - distance, 0, 1) - (hole && clamp(hole + 0.5 - distance, 0, 1));
  };
  const reach = Math.ceil(radius);
  const starts = new Int32Array(PHASES * PHASES + 1);
  const offsets = new Int32Array((PHASES * (2 * reach + 1)) ** 2);
  const cover = new Int32Array(offsets.length);
  for (let phase = 0, size = 0; phase < PHASES * PHASES; phase++) {
    const x = ((phase % PHASES) + 0.5) / PHASES - 0.5;
    const y = (Math.floor(phase / PHASES) + 0.5) / PHASES - 0.5;
    for (let row = -reach; row <= reach; row++) {
      for (let column = -reach; column <= reach; column++) {
        const share = coverAt(column - x, row - y);
        if (share < 0.06) continue;
        offsets[size] = row * width + column;
        cover[size++] = 256 * share * alpha + 0.5;
      }
    }
    starts[phase + 1] = size;
  }
  return { reach, starts, offsets, cover };
}

/** Numbers are forced to 32 bits throughout, or the compiler works some of them out as floats.
 * @type {(target: Pixels, dots: Dots, shape: Shape, style: DotStyle) => void}
 */
function blend(target, { count, rows, x, y }, shape, { colors, codes, ink, only }) {
  const { data } = target;
  const { starts, offsets, cover } = shape;
  const width = target.width | 0;
  const height = target.height | 0;
  const reach = shape.reach | 0;
  const plain = colors.length === 1;
  for (let k = 0; k < count; k++) {
    const row = rows[k];
    if (only && !only(row)) continue;
    const u = (x[k] * PHASES) | 0;
    const v = (y[k] * PHASES) | 0;
    const column = u >> 2;
    const center = (Math.imul(v >> 2, width) + column) | 0;
    const phase = (v & 3) * PHASES + (u & 3);
    const color = colors[plain ? 0 : codes[row]];
    const strength = ink && ink[row] < 1 ? (256 * ink[row]) | 0 : 256;
    const atEdge = column < reach || column >= width - reach || v >> 2 < reach || v >> 2 >= height - reach;
    for (let s = starts[phase], end = starts[phase + 1]; s < end; s++) {
      const at = (center + offsets[s]) | 0;
      // At a side, part of the disc would wrap round to the other.
      if (atEdge && (at < 0 || at >= data.length || Math.abs((at % width) - column) > reach)) continue;
      const weight = Math.imul(cover[s], strength) >> 8;
      // Not having to read the pixel spares a wait for memory.
      data[at] = weight === 256 ? color : mix(data[at], color, weight);
    }
  }
}
