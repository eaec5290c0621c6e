/** @import { Cloud, Legend } from "../types.js" */
import { floorIndex } from "../geometry/vectors.js";
import { unpackRows } from "./codec.js";
import { memo } from "./memo.js";

export const HIDDEN = 1;
export const SELECTED = 2;

/** A cloud, with what is worked out from it once and not for every frame. */
export class CloudRows {
  /** @param {Cloud} cloud */
  constructor(cloud) {
    this.cloud = cloud;
    this.size = cloud.rows.length;
    /** Squared distances from the anchor. */
    this.squares = memo((/** @type {number[]} */ ...anchor) => {
      const { size } = this;
      const { points } = cloud;
      const squares = new Float64Array(size);
      for (const [j, centre] of anchor.entries()) {
        for (let i = 0; i < size; i++) squares[i] += (points[j * size + i] - centre) ** 2;
      }
      return squares;
    });
    /** HIDDEN, SELECTED or 0 for each row; null if all would be 0. */
    this.marks = memo(
      /** @type {(legend: Legend, hidden: string[], selection: Uint8Array | null) => {marks: Uint8Array | null, selected: number}} */
      (legend, hidden, selection) => {
        const chosen = selection ? unpackRows(selection) : [];
        const codes = new Set(legend.classes.filter(({ name }) => hidden.includes(name)).map((c) => c.code));
        if (!chosen.length && !codes.size) return { marks: null, selected: 0 };
        const marks = new Uint8Array(this.size);
        for (let i = 0; i < marks.length; i++) {
          if (codes.has(cloud.codes[i])) marks[i] = HIDDEN;
          else if (chosen[floorIndex(chosen, cloud.rows[i])] === cloud.rows[i]) marks[i] = SELECTED;
        }
        return { marks, selected: chosen.length };
      },
    );
  }

  /** A row in prepared coordinates. @param {number} i */
  point(i) {
    const { points } = this.cloud;
    return Float64Array.from({ length: points.length / this.size }, (_, j) => points[j * this.size + i]);
  }

  /** The row's name in the table's own index, or else its position. @param {number} i */
  identifier(i) {
    const { ids, rows } = this.cloud;
    if (!ids) return String(rows[i]);
    return new TextDecoder().decode(ids.text.subarray(i ? ids.ends[i - 1] : 0, ids.ends[i]));
  }
}

/** @type {WeakMap<Cloud, CloudRows>} */
const known = new WeakMap();

/** @param {Cloud} cloud */
export function rowsOf(cloud) {
  const cloudRows = known.get(cloud) ?? new CloudRows(cloud);
  known.set(cloud, cloudRows);
  return cloudRows;
}
