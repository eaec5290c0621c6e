// What a picture of a finding has besides the rows.

/** @import { Basis, Card, Cloud } from "../types.js" */
/** @import { Scene } from "../state/scene.js" */
/** @import { Theme } from "./pixels.js" */
/** @import { Camera, Dots } from "./project-rows.js" */
import { combine, dot, project } from "../geometry/vectors.js";
import { css, strokePath } from "./pixels.js";

const PASSING = 0.28;

/** How far a point is from the plane. @type {(point: Float64Array, scene: Scene) => number} */
function height(point, { anchor, basis }) {
  const offset = combine(1, point, -1, anchor);
  return Math.sqrt(Math.max(dot(offset, offset) - Math.hypot(...project(offset, basis)) ** 2, 0));
}

/** The shadow of a finding's ellipsoid on a plane, as a covariance. @type {(card: Card, basis: Basis) => number[]} */
function shadow({ centre, shape }, basis) {
  const p = centre.length;
  let [xx, xy, yy] = [0, 0, 0];
  for (let axis = 0; axis < p; axis++) {
    const [x, y] = project(
      centre.map((_, j) => shape[j * p + axis]),
      basis,
    );
    [xx, xy, yy] = [xx + x * x, xy + x * y, yy + y * y];
  }
  return [xx, xy, yy];
}

/** Each row's ink, less for the dots that are within the outline but not in the finding: they lie in front or behind.
 * @type {(card: Card, cloud: Cloud, dots: Dots, basis: Basis, camera: Camera) => Float32Array}
 */
export function inkAround(card, cloud, dots, basis, camera) {
  const { centre, matrix } = card;
  const [p, n] = [centre.length, cloud.rows.length];
  const ink = cloud.ink?.slice() ?? new Float32Array(n).fill(1);
  const [xx, xy, yy] = shadow(card, basis);
  const [cx, cy] = project(centre, basis);
  for (let k = 0; k < dots.count; k++) {
    const x = (dots.x[k] - camera.x) / camera.scale - cx;
    const y = (camera.y - dots.y[k]) / camera.scale - cy;
    if (yy * x * x - 2 * xy * x * y + xx * y * y > xx * yy - xy * xy) continue;
    const row = dots.rows[k];
    let square = 0;
    for (let i = 0; i < p; i++) {
      let own = 0;
      for (let j = 0; j < p; j++) own += matrix[i * p + j] * (cloud.points[j * n + row] - centre[j]);
      square += own * own;
    }
    if (square >= 1) ink[row] = Math.min(ink[row], PASSING);
  }
  return ink;
}

/** It is dashed if the slice passes the finding by.
 * @type {(context: CanvasRenderingContext2D, card: Card, scene: Scene, camera: Camera, look: {theme: Theme, ratio: number}) => void}
 */
export function drawOutline(context, card, scene, camera, { theme, ratio }) {
  const { kind, centre } = card;
  const [xx, xy, yy] = shadow(card, scene.basis);
  const spread = Math.hypot(xx - yy, 2 * xy);
  const [long, short] = [spread, -spread].map((s) => camera.scale * Math.sqrt(Math.max(xx + yy + s, 0) / 2));
  const [x, y] = project(centre, scene.basis);
  const outline = new Path2D();
  const turn = -Math.atan2(2 * xy, xx - yy) / 2;
  outline.ellipse(
    camera.x + x * camera.scale,
    camera.y - y * camera.scale,
    long,
    short,
    turn,
    0,
    2 * Math.PI,
  );
  const color = kind === "hole" ? theme.emptier : theme.denser;
  const cut = height(centre, scene) < scene.h + short / camera.scale;
  context.fillStyle = css(color, cut ? 0.06 : 0);
  context.fill(outline);
  context.setLineDash(cut ? [] : [4 * ratio, 4 * ratio]);
  strokePath(context, outline, css(color, 0.9), 1.6 * ratio);
  context.setLineDash([]);
}

/** Grey out the part of the plane for which no expected rows were sent, or it would look empty.
 * @type {(context: CanvasRenderingContext2D, card: Card, scene: Scene, camera: Camera, theme: Theme) => void}
 */
export function coverUnknown(context, { centre, expected_reach: reach }, scene, camera, theme) {
  const [x, y] = project(centre, scene.basis);
  const radius = camera.scale * Math.sqrt(Math.max(reach ** 2 - height(centre, scene) ** 2, 0));
  const unknown = new Path2D(`M0 0H${camera.width}V${camera.height}H0z`);
  unknown.arc(camera.x + x * camera.scale, camera.y - y * camera.scale, radius, 0, 2 * Math.PI);
  context.fillStyle = css(theme.panel);
  context.fill(unknown, "evenodd");
}
