// The few rows that a moving picture needs: a sample for the haze, and all that can be in the slice.

/** @import { Basis } from "../types.js" */
/** @import { RowSet } from "../state/cloud-rows.js" */
/** @import { Slice } from "./project-rows.js" */
import { combine, floorIndex, norm, tilt } from "../geometry/vectors.js";
import { SELECTED, subset } from "../state/cloud-rows.js";
import { memo } from "../state/memo.js";
import { rowsNear } from "./project-rows.js";

export const SAMPLE_ROWS = 60_000;
// One shortlist serves until the plane has tilted by this sine, or the slice has grown or moved by this share of h.
const MOST_TILT = 0.2;
const SLACK = 0.08;
// Keeps rounding from losing a row on the very edge.
const SAFETY = 1.001;
const GOLDEN_RATIO = (1 + Math.sqrt(5)) / 2;

/** One row from each run of rows, at a changing place so as not to keep step with a table that repeats itself.
 * A small selection is kept whole: it is never part of the haze, so it does not bias that.
 * @type {(all: RowSet, count: number, marks: Uint8Array | null, selected: number) => RowSet}
 */
function evenSample(all, count, marks, selected) {
  const chosen = new Uint8Array(count);
  for (let k = 0; k < SAMPLE_ROWS; k++) {
    const start = Math.floor((k * count) / SAMPLE_ROWS);
    const end = Math.floor(((k + 1) * count) / SAMPLE_ROWS);
    chosen[start + Math.floor((end - start) * ((k * GOLDEN_RATIO) % 1))] = 1;
  }
  const whole = selected <= SAMPLE_ROWS ? marks : null;
  const rows = [];
  for (let i = 0; i < count; i++) if (chosen[i] || whole?.[i] === SELECTED) rows.push(i);
  return subset(all, Uint32Array.from(rows));
}

class MovingRows {
  sample = memo(evenSample);
  /** @type {{rows: RowSet, basis: Basis, anchor: Float64Array, reach: number} | null} */
  #shortlist = null;

  /**
   * Some of a cloud's rows, among which are all of those in a slice. A row's distance from the plane changes by
   * at most its distance from the anchor times the sine of the tilt, so one pass serves for many frames.
   * @type {(all: RowSet, slice: Slice) => RowSet}
   */
  shortlist(all, { basis, anchor, h }) {
    const known = this.#shortlist;
    if (known && tilt(known.basis, basis) <= MOST_TILT) {
      const needed = h + (1 + MOST_TILT) * norm(combine(1, anchor, -1, known.anchor));
      if (known.reach / 2 < needed && needed <= known.reach) return known.rows;
    }
    const reach = (1 + SLACK) * h;
    const near = rowsNear(all, { basis, anchor, h: SAFETY * reach }, SAFETY * MOST_TILT);
    // Copying most of the rows would cost more than it saves.
    const rows = near.length > all.size / 3 ? all : subset(all, near);
    this.#shortlist = { rows, basis, anchor, reach };
    return rows;
  }
}

/** How many rows of a set are among the first `count` of their cloud. @type {(set: RowSet, count: number) => number} */
export const amongFirst = ({ rows }, count) =>
  rows ? floorIndex(rows, count - 1) + Number(rows[0] < count) : count;

/** @type {WeakMap<RowSet, MovingRows>} */
const known = new WeakMap();

/** Every pane of every view shares these. @param {RowSet} all */
export function movingRows(all) {
  const rows = known.get(all) ?? new MovingRows();
  known.set(all, rows);
  return rows;
}
