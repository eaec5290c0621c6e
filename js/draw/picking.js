// Finding rows in a picture, by its own pixels.

/** @import { Point } from "../geometry/polygon.js" */
/** @import { CloudRows } from "../state/cloud-rows.js" */
/** @import { Picture } from "./painter.js" */
import { encloses } from "../geometry/polygon.js";
import { rowsOf } from "../state/cloud-rows.js";

/** @typedef {{cloudRows: CloudRows, i: number, x: number, y: number, overlaid: boolean}} Hit */

/** @type {(picture: Picture, x: number, y: number, reach: number) => Hit | null} */
export function nearestRow({ scene, source, dots, overlaid }, x, y, reach) {
  /** @type {Hit | null} */
  let hit = null;
  let least = reach * reach;
  for (const { cloud, list } of [
    { cloud: scene.overlay, list: overlaid },
    { cloud: source, list: dots },
  ]) {
    let best = -1;
    for (let k = 0; cloud && k < list.count; k++) {
      const squared = (list.x[k] - x) ** 2 + (list.y[k] - y) ** 2;
      if (squared < least) [best, least] = [k, squared];
    }
    if (!cloud || best < 0) continue;
    hit = {
      cloudRows: rowsOf(cloud),
      i: list.rows[best],
      x: list.x[best],
      y: list.y[best],
      overlaid: list === overlaid,
    };
    // The overlay lies on top, so a row under it must be much nearer to win.
    least /= 9;
  }
  return hit;
}

/** The positions in the user's table of the dots within a polygon.
 * @type {(picture: Picture, corners: Point[]) => number[]}
 */
export function rowsWithin({ source, dots }, corners) {
  const inside = encloses(corners);
  const rows = [];
  for (let k = 0; source && k < dots.count; k++) {
    if (inside(dots.x[k], dots.y[k])) rows.push(source.rows[dots.rows[k]]);
  }
  return rows;
}
