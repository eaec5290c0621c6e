/** @import { About, UnitMap } from "../types.js" */
import { close } from "./vectors.js";

/** @type {(point: Float64Array, units: UnitMap) => Float64Array} */
export const toUnits = (point, { origin, forward }) =>
  origin.map((value, k) => value + point.reduce((sum, x, j) => sum + x * forward[j * origin.length + k], 0));

/** @type {(values: Float64Array, units: UnitMap) => Float64Array} */
export function fromUnits(values, { origin, backward }) {
  const p = backward.length / origin.length;
  return Float64Array.from({ length: p }, (_, j) =>
    values.reduce((sum, value, k) => sum + (value - origin[k]) * backward[k * p + j], 0),
  );
}

/** Whether two views draw the same points. @type {(a: About, b: About) => boolean} */
export const sameCoordinates = (a, b) =>
  close(a.units.forward, b.units.forward) && close(a.units.origin, b.units.origin);

/** Whether the points of one view are a linear map of the other's. @type {(a: About, b: About) => boolean} */
export const sameColumns = (a, b) => JSON.stringify(a.columns) === JSON.stringify(b.columns);

/** Points, column by column, in other coordinates of the same columns.
 * @type {(points: Float32Array, from: UnitMap, to: UnitMap) => Float32Array}
 */
export function converted(points, from, to) {
  const p = from.forward.length / from.origin.length;
  const n = points.length / p;
  /** @param {number} axis  The end of this unit vector, or with -1 the origin. */
  const image = (axis) =>
    fromUnits(
      toUnits(
        Float64Array.from({ length: p }, (_, j) => Number(j === axis)),
        from,
      ),
      to,
    );
  const origin = image(-1);
  const moved = new Float32Array(points.length);
  for (let k = 0; k < p; k++) moved.fill(origin[k], k * n, (k + 1) * n);
  for (let j = 0; j < p; j++) {
    for (const [k, end] of image(j).entries()) {
      for (let i = 0; i < n; i++) moved[k * n + i] += (end - origin[k]) * points[j * n + i];
    }
  }
  return moved;
}
