/** @import { Pixels } from "./pixels.js" */
/** @import { Dots } from "./project-rows.js" */
import { clamp } from "../geometry/vectors.js";
import { mix } from "./pixels.js";

// Each dot is placed to a quarter of a pixel, so that slow motion does not shimmer.
const PHASES = 4;
// The smallest dots come in the largest numbers, and get one pixel each.
const SPECK = 0.7;

/**
 * A radius and an opacity that let density show, whether the slice holds ten rows or a million.
 * @param {number} count
 * @param {number} area  That the rows spread over, in CSS pixels.
 */
export function dotStyle(count, area) {
  const room = area / Math.max(count, 1);
  const radius = clamp(0.52 * room ** 0.34, 0.5, 3.4);
  return { radius, alpha: clamp(room / (Math.PI * radius * radius), 0.07, 0.92) };
}

/** The pixels that a disc or a ring covers at each phase, as offsets from the pixel of its centre.
 * @type {(radius: number, hole: number, width: number) => {starts: Int32Array, offsets: Int32Array, cover: Int32Array}}
 */
function discs(radius, hole, width) {
  const reach = Math.ceil(radius);
  const [starts, offsets, cover] = [[0], /** @type {number[]} */ ([]), /** @type {number[]} */ ([])];
  for (let phase = 0; phase < PHASES * PHASES; phase++) {
    const x = ((phase % PHASES) + 0.5) / PHASES - 0.5;
    const y = (Math.floor(phase / PHASES) + 0.5) / PHASES - 0.5;
    for (let row = -reach; row <= reach; row++) {
      for (let column = -reach; column <= reach; column++) {
        const distance = Math.sqrt((column - x) ** 2 + (row - y) ** 2);
        const edge = clamp(radius + 0.5 - distance, 0, 1) - (hole && clamp(hole + 0.5 - distance, 0, 1));
        const share = radius <= SPECK ? Number(!row && !column) : edge;
        if (share < 0.06) continue;
        offsets.push(row * width + column);
        cover.push(256 * share);
      }
    }
    starts.push(offsets.length);
  }
  return {
    starts: Int32Array.from(starts),
    offsets: Int32Array.from(offsets),
    cover: Int32Array.from(cover),
  };
}

/**
 * @typedef {object} DotStyle
 * @property {number} radius  In pixels.
 * @property {number} alpha
 * @property {Int32Array} colors  One for each code, or one for all.
 * @property {ArrayLike<number>} codes
 * @property {number} [hole]  The inner radius of a ring.
 * @property {((row: number) => boolean) | null} [only]  Which rows to draw.
 */

/** Blend anti-aliased discs into the picture; far faster than a path for each.
 * @type {(target: Pixels, dots: Dots, ink: DotStyle) => void}
 */
export function drawDots(
  { data, width },
  { count, rows, x, y },
  { radius, alpha, colors, codes, hole = 0, only },
) {
  if (!count) return;
  const reach = Math.ceil(radius);
  const full = Math.round(256 * alpha);
  const plain = colors.length === 1;
  if (radius <= SPECK && !only) {
    for (let k = 0; k < count; k++) {
      const at = (y[k] | 0) * width + (x[k] | 0);
      data[at] = mix(data[at], colors[plain ? 0 : codes[rows[k]]], full);
    }
    return;
  }
  const { starts, offsets, cover } = discs(radius, hole, width);
  for (let k = 0; k < count; k++) {
    const row = rows[k];
    if (only && !only(row)) continue;
    const u = (x[k] * PHASES) | 0;
    const v = (y[k] * PHASES) | 0;
    const column = u >> 2;
    const centre = (v >> 2) * width + column;
    const phase = (v & 3) * PHASES + (u & 3);
    const color = colors[plain ? 0 : codes[row]];
    const atSide = column < reach || column >= width - reach;
    for (let s = starts[phase], end = starts[phase + 1]; s < end; s++) {
      const at = centre + offsets[s];
      // At a side, part of the disc would wrap round to the other.
      if (at < 0 || at >= data.length || (atSide && Math.abs((at % width) - column) > reach)) continue;
      data[at] = mix(data[at], color, (cover[s] * full) >> 8);
    }
  }
}
