/** @import { Pixels } from "./pixels.js" */
import { DRAWING } from "../geometry/drawing.js";
import { mix } from "./pixels.js";

// Cells beyond each edge, so that the blur needs no special cases there.
export const MARGIN = 3;
const SHADES = 256;

/** The faint density of the rows outside the slice: counted on a coarse grid, blurred and enlarged. */
export class Haze {
  /** @type {(width: number, height: number, cell: number) => Haze} */
  static covering = (width, height, cell) =>
    new Haze(Math.ceil(width / cell) + 2 * MARGIN, Math.ceil(height / cell) + 2 * MARGIN, cell);

  /**
   * @param {number} columns
   * @param {number} rows
   * @param {number} cell  The side of a cell, in pixels.
   */
  constructor(columns, rows, cell) {
    this.columns = columns;
    this.rows = rows;
    this.cell = cell;
    this.counts = new Float32Array(columns * rows);
    this.spare = new Float32Array(columns * rows);
    this.levels = new Uint8Array(columns * rows);
  }

  /**
   * @param {Pixels} target
   * @param {number} typical  The count in a cell that gets a middling shade.
   * @param {{paper: number, haze: number}} theme
   * @param {number} coarseness  About half the side, in pixels, of the squares that share a shade.
   */
  paint(target, typical, { paper, haze }, coarseness) {
    const { counts, spare, levels, columns } = this;
    blur(counts, spare, 1);
    blur(spare, counts, columns);
    const shades = Int32Array.from({ length: SHADES }, (_, k) =>
      mix(
        paper,
        haze,
        Math.round(256 * (1 - Math.exp(-DRAWING.haze.gain * ((4 * k) / SHADES) ** DRAWING.haze.power))),
      ),
    );
    // With few rows a lone one must stay faint, however empty its surroundings are.
    const gain = SHADES / 4 / Math.max(typical, DRAWING.haze.leastTypical);
    for (let i = 0; i < levels.length; i++) {
      const level = (counts[i] * gain) | 0;
      levels[i] = level < SHADES && level >= 0 ? level : SHADES - 1;
    }
    this.#enlarge(target, shades, 2 * Math.max(Math.round(coarseness), 1));
  }

  /** The shade changes so slowly that squares of `step` pixels can share one unseen. The step is even.
   * @type {(target: Pixels, shades: Int32Array, step: number) => void}
   */
  #enlarge({ data, width, height }, shades, step) {
    const { levels, columns, cell } = this;
    /** A square's middle among the cells, in 256ths. @param {number} pixel */
    const place = (pixel) => (256 * ((pixel + step / 2) / cell + MARGIN - 0.5)) | 0;
    const across = Int32Array.from({ length: Math.ceil(width / step) }, (_, k) => place(k * step));
    const line = new Int32Array(columns);
    const row = new Int32Array(across.length * step);
    const visible = row.subarray(0, width);
    for (let y = 0; y < height; y += step) {
      const above = (place(y) >> 8) * columns;
      const down = place(y) & 255;
      for (let j = 0; j < columns; j++) {
        line[j] = levels[above + j] * (256 - down) + levels[above + columns + j] * down;
      }
      for (let k = 0, at = 0; k < across.length; k++) {
        const j = across[k] >> 8;
        const right = across[k] & 255;
        const color = shades[(line[j] * (256 - right) + line[j + 1] * right) >> 16];
        for (const end = at + step; at < end; at += 2) row[at] = row[at + 1] = color;
      }
      for (let copy = y; copy < Math.min(y + step, height); copy++) data.set(visible, copy * width);
    }
  }
}

/** @type {(source: Float32Array, target: Float32Array, step: number) => void} */
function blur(source, target, step) {
  for (let i = 2 * step; i < source.length - 2 * step; i++) {
    const near = source[i - step] + source[i + step];
    target[i] = (source[i - 2 * step] + source[i + 2 * step] + 4 * near + 6 * source[i]) / 16;
  }
}
