/** @import { Basis } from "../types.js" */

/** @type {(value: number, low: number, high: number) => number} */
export const clamp = (value, low, high) => Math.min(high, Math.max(low, value));

/** From 0 to 1, starting and stopping gently. @param {number} t */
export const eased = (t) => t * t * (3 - 2 * t);

/** @type {(a: Float64Array, b: Float64Array) => number} */
export const dot = (a, b) => a.reduce((sum, value, i) => sum + value * b[i], 0);

/** @type {(s: number, a: Float64Array, t: number, b: Float64Array) => Float64Array} */
export const combine = (s, a, t, b) => a.map((value, i) => s * value + t * b[i]);

/** @param {Float64Array} a */
export const norm = (a) => Math.sqrt(dot(a, a));

/** @param {Float64Array} a */
export function unit(a) {
  const length = Math.max(norm(a), 1e-12);
  return a.map((value) => value / length);
}

/**
 * What is left of a vector without its parts along some orthonormal directions.
 * @param {Float64Array} a
 * @param {Float64Array[]} directions
 */
export const reject = (a, ...directions) => directions.reduce((v, d) => combine(1, v, -dot(v, d), d), a);

/** @type {(a: ArrayLike<number>, b: ArrayLike<number>, tolerance?: number) => boolean} */
export function close(a, b, tolerance = 0) {
  if (a.length !== b.length) return false;
  for (let i = 0; i < a.length; i++) if (!(Math.abs(a[i] - b[i]) <= tolerance)) return false;
  return true;
}

/** @typedef {[Float64Array, Float64Array]} Pair  The two columns of a basis. */

/** @type {(basis: Basis) => Pair} */
export const split = (basis) => [basis.filter((_, i) => i % 2 === 0), basis.filter((_, i) => i % 2 === 1)];

/** Join two columns, and remove the rounding error that would otherwise build up. @param {Pair} columns */
export function join([first, second]) {
  const x = unit(first);
  const y = unit(reject(second, x));
  return Float64Array.from({ length: 2 * x.length }, (_, i) => (i % 2 ? y : x)[i >> 1]);
}

/** Turn two columns within their plane. @type {(columns: Pair, angle: number) => Pair} */
export function turn([x, y], angle) {
  const cos = Math.cos(angle);
  const sin = Math.sin(angle);
  return [combine(cos, x, sin, y), combine(-sin, x, cos, y)];
}

/** The direction of the column of the data that a plane uses least, made perpendicular to the plane.
 * @param {Pair} columns
 */
export function spareDirection([x, y]) {
  const usage = x.map((value, i) => value * value + y[i] * y[i]);
  const spare = usage.indexOf(Math.min(...usage));
  const axis = x.map((_, i) => Number(i === spare));
  return reject(axis, x, y);
}

/** @type {(point: ArrayLike<number>, basis: Basis) => [number, number]} */
export function project(point, basis) {
  let x = 0;
  let y = 0;
  for (let j = 0; j < point.length; j++) {
    x += point[j] * basis[2 * j];
    y += point[j] * basis[2 * j + 1];
  }
  return [x, y];
}

/**
 * The point of the plane through `anchor` that is drawn at (x, y).
 * @type {(x: number, y: number, basis: Basis, anchor: Float64Array) => Float64Array}
 */
export function lift(x, y, basis, anchor) {
  const [ax, ay] = project(anchor, basis);
  return anchor.map((value, j) => value + (x - ax) * basis[2 * j] + (y - ay) * basis[2 * j + 1]);
}

/** The last place in a rising list whose value is at most `value`, or 0.
 * @type {(sorted: ArrayLike<number>, value: number) => number}
 */
export function floorIndex(sorted, value) {
  let low = 0;
  let high = sorted.length - 1;
  while (low < high) {
    const middle = (low + high + 1) >> 1;
    if (sorted[middle] <= value) low = middle;
    else high = middle - 1;
  }
  return low;
}

/** Where a value falls in a rising list: a share `t` of the way from item `k` to the next.
 * @type {(sorted: ArrayLike<number>, value: number) => {k: number, t: number}}
 */
export function locate(sorted, value) {
  const k = floorIndex(sorted, value);
  return { k, t: k + 1 < sorted.length ? clamp((value - sorted[k]) / (sorted[k + 1] - sorted[k]), 0, 1) : 0 };
}

/** @type {(values: ArrayLike<number>, place: {k: number, t: number}) => number} */
export const interpolate = (values, { k, t }) => (t ? (1 - t) * values[k] + t * values[k + 1] : values[k]);

/** The sine of the largest angle between two planes. @type {(a: Basis, b: Basis) => number} */
export function tilt(a, b) {
  const [x, y] = split(b).map((column) => reject(column, ...split(a)));
  const [xx, yy] = [dot(x, x), dot(y, y)];
  return Math.sqrt((xx + yy + Math.hypot(xx - yy, 2 * dot(x, y))) / 2);
}
