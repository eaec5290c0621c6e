/** @import { Basis, Outline } from "../types.js" */
/** @import { Lens } from "./rulers.js" */
import { combine, dot, lift, norm, project } from "./vectors.js";

const STEPS = 180;

/** A region on the plane: each piece's ring, and the stretches of those that lie in no other piece.
 * @type {(region: Outline, lens: Lens) => {rings: number[][][], outer: number[][][], missed: boolean}}
 */
export function outlineOf({ centers, matrices, sliced }, { basis, anchor, h: thickness }) {
  const [p, h] = [anchor.length, sliced ? thickness : Number.POSITIVE_INFINITY];
  const pieces = Array.from({ length: centers.length / p }, (_, k) => {
    const center = centers.subarray(k * p, (k + 1) * p);
    const matrix = matrices.subarray(k * p * p, (k + 1) * p * p);
    const [[x, y], [xx, xy, yy]] = [project(center, basis), crossSection(matrix, basis, h)];
    const away = combine(1, center, -1, lift(x, y, basis, anchor));
    const own = away.map((_, i) => dot(matrix.subarray(i * p, (i + 1) * p), away));
    const [a, b, c] = [Math.sqrt(xx), xy / Math.sqrt(xx), Math.sqrt(Math.max(yy - (xy * xy) / xx, 0))];
    return { x, y, a, b, c, missed: norm(own) * (1 - h / norm(away)) > 1 };
  });
  const missed = pieces.every((piece) => piece.missed);
  const drawn = pieces.filter((piece) => missed || !piece.missed);
  const rings = drawn.map(({ x, y, a, b, c }) =>
    Array.from({ length: STEPS + 1 }, (_, k) => {
      const [cos, sin] = [Math.cos((2 * Math.PI * k) / STEPS), Math.sin((2 * Math.PI * k) / STEPS)];
      return [x + a * cos, y + b * cos + c * sin];
    }),
  );
  /** @type {number[][][]} */
  const outer = [];
  for (const [k, ring] of rings.entries()) {
    let open = false;
    for (const [u, v] of ring) {
      const free = drawn.every(
        ({ x, y, a, b, c }, j) => j === k || ((u - x) / a) ** 2 + ((v - y - (b * (u - x)) / a) / c) ** 2 > 1,
      );
      if (free && !open) outer.push([]);
      if (free || open) outer[outer.length - 1].push([u, v]);
      open = free;
    }
  }
  return { rings, outer, missed };
}

/** The ellipse that an ellipsoid shows in a slice through its centre, as `cross_section` in _result/spot.py has it.
 * @type {(matrix: Float64Array, basis: Basis, h: number) => number[]} xx, xy and yy of its covariance.
 */
export function crossSection(matrix, basis, h) {
  const p = basis.length / 2;
  // Gaussian elimination of the ellipsoid's form, bordered by the basis, leaves minus the answer in the corner.
  const rows = Array.from({ length: p + 2 }, () => new Float64Array(p + 2));
  for (let i = 0; i < p; i++) {
    for (let j = 0; j < p; j++) {
      const across = Number(i === j) - basis[2 * i] * basis[2 * j] - basis[2 * i + 1] * basis[2 * j + 1];
      rows[i][j] = across / h ** 2;
      for (let k = 0; k < p; k++) rows[i][j] += matrix[k * p + i] * matrix[k * p + j];
    }
    for (const k of [0, 1]) rows[i][p + k] = rows[p + k][i] = basis[2 * i + k];
  }
  for (let k = 0; k < p; k++) {
    for (let i = k + 1; i < p + 2; i++) {
      const share = rows[i][k] / rows[k][k];
      for (let j = k; share && j < p + 2; j++) rows[i][j] -= share * rows[k][j];
    }
  }
  return [-rows[p][p], -rows[p][p + 1], -rows[p + 1][p + 1]];
}
