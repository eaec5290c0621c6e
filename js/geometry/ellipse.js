/** @import { Basis } from "../types.js" */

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
