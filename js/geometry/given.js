// The values that a model is given at a point of its plane. `Coding.nearest` does the same, and a test compares them.

/** @import { ColumnRule } from "../types.js" */
import { clamp } from "./vectors.js";

/** The position of the nearest. @type {(levels: number[], value: number) => number} */
export const nearestLevel = (levels, value) =>
  levels.filter((level, k) => k > 0 && (levels[k - 1] + level) / 2 < value).length;

/** Of the combinations that a group of dummies has, the position of the nearest.
 * @type {(rules: ColumnRule[], group: number[], values: Float64Array) => number}
 */
function nearestCombination(rules, group, values) {
  const distances = rules[group[0]].combinations.map((_, row) =>
    group.reduce((sum, j) => {
      const own = rules[j].combinations;
      const span = Math.max(...own) - Math.min(...own);
      return span ? sum + ((values[j] - own[row]) / span) ** 2 : sum;
    }, 0),
  );
  return distances.indexOf(Math.min(...distances));
}

/** @type {(values: Float64Array, rules: ColumnRule[]) => Float64Array} */
export const givenValues = (values, rules) =>
  values.map((value, j) => {
    if (!rules[j]) return value;
    const { levels, whole, stops, pinned, dummies, combinations } = rules[j];
    if (pinned !== null) return pinned;
    if (dummies.length) return combinations[nearestCombination(rules, dummies, values)];
    if (levels.length) return levels[nearestLevel(levels, value)];
    const rounded = whole ? Math.round(value) + 0 : value;
    return stops.length ? clamp(rounded, stops[0], stops[1]) : rounded;
  });
