// A model's confidence or prediction, laid over its classes. It must look like `shade` in _view/shading.py.

/** @import { ModelView, Regions } from "../types.js" */
/** @import { Reading } from "../state/find-readings.js" */
/** @import { Pixels, Theme } from "./pixels.js" */
/** @import { Square } from "./regions.js" */
import { clamp } from "../geometry/vectors.js";
import { mix } from "./pixels.js";

const CONTOUR = 0.6;

/** One layer of a picture, or a blend of it with the next. @type {(layer: Float32Array | Uint8Array, cells: number, reading: Reading) => Float32Array} */
function blended(layer, cells, { k, t }) {
  const own = new Float32Array(layer.subarray(k * cells, (k + 1) * cells));
  if (t) for (let i = 0; i < cells; i++) own[i] += t * (layer[(k + 1) * cells + i] - own[i]);
  return own;
}

/**
 * Turn pixels that hold the full colour of their class, or the paper's, into paint.
 * @param {Pixels} target
 * @param {Uint8Array} lines  How much of each pixel a boundary covers.
 * @param {Reading} reading
 * @param {{square: Square, model: ModelView, ramp: Int32Array, theme: Theme, ratio: number, step: number}} look
 *   The shade is worked out once for each `step` × `step` pixels.
 */
export function shade({ data, width, height }, lines, reading, { square, model, ramp, theme, ratio, step }) {
  const { size, value, nearness } = /** @type {Required<Regions>} */ (reading.readings.regions);
  const [values, near] = [blended(value, size * size, reading), blended(nearness, size * size, reading)];
  const { levels, shades } = model;
  const { paper, ink } = theme;
  const [low, high] = model.value_range;
  const [surface, graded] = [model.kind === "surface", model.value_name !== ""];
  const cell = (2 * square.half) / size;
  const [left, top] = [square.x - square.half, square.y - square.half];
  const [x0, x1] = [left, left + 2 * square.half].map((x) => clamp(Math.round(x), 0, width));
  const [y0, y1] = [top, top + 2 * square.half].map((y) => clamp(Math.round(y), 0, height));
  for (let y = 0; y < height; y++) {
    const outside = y < y0 || y >= y1;
    data.fill(paper, y * width, y * width + (outside ? width : x0));
    data.fill(paper, y * width + x1, (y + 1) * width);
  }
  for (let y = y0; y < y1; y += step) {
    const down = clamp((y + step / 2 - top) / cell - 0.5, 0, size - 1.001);
    const v = down - (down | 0);
    for (let x = x0; x < x1; x += step) {
      const across = clamp((x + step / 2 - left) / cell - 0.5, 0, size - 1.001);
      const u = across - (across | 0);
      const a = (down | 0) * size + (across | 0);
      const b = a + size;
      const upper = values[a] + u * (values[a + 1] - values[a]);
      const lower = values[b] + u * (values[b + 1] - values[b]);
      const here = upper + v * (lower - upper);
      const nearby =
        (1 - v) * (near[a] + u * (near[a + 1] - near[a])) + v * (near[b] + u * (near[b + 1] - near[b]));
      const fade = 256 * (shades.far + ((1 - shades.far) * nearby) / 255);
      const strength = clamp((here - low) / (high - low), 0, 1) || 0;
      let opacity = graded ? shades.unsure + (shades.sure - shades.unsure) * strength : shades.plain;
      if (surface) opacity = shades.surface;
      let gap = Number.POSITIVE_INFINITY;
      for (let k = 0; k < levels.length; k++) gap = Math.min(gap, Math.abs(here - levels[k]));
      const rise = (1 - v) * (values[a + 1] - values[a]) + v * (values[b + 1] - values[b]);
      const slope = Math.sqrt(rise * rise + (lower - upper) ** 2) / cell;
      const contour = gap < slope * ratio ? CONTOUR * (1 - gap / (slope * ratio)) : 0;
      const own = surface ? ramp[Math.round(strength * (ramp.length - 1))] : 0;
      for (let row = y; row < y + step && row < y1; row++) {
        for (let at = row * width + x, end = row * width + Math.min(x + step, x1); at < end; at++) {
          const bare = data[at] === paper;
          const line = shades.line * Math.max(lines[at] / 255, bare ? 0 : contour);
          const paint = bare ? paper : mix(paper, surface ? own : data[at], (opacity * fade) | 0);
          data[at] = line ? mix(paint, ink, (line * fade) | 0) : paint;
        }
      }
    }
  }
}
