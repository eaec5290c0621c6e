// A model's rows on its plane, and what is said of each.

/** @import { ModelView, Placed } from "../types.js" */
/** @import { Scene } from "../state/scene.js" */
/** @import { Theme } from "./pixels.js" */
/** @import { Camera, Dots } from "./project-rows.js" */
import { fromUnits } from "../geometry/units.js";
import { project } from "../geometry/vectors.js";
import { hasBit } from "../state/codec.js";
import { css, strokePath } from "./pixels.js";

/** Rings for the rows that the plane misplaces, and crosses for the model's mistakes.
 * @type {(context: CanvasRenderingContext2D, dots: Dots, model: ModelView, placed: Placed | null, look: {theme: Theme, ratio: number, radius: number}) => void}
 */
export function markRows(context, { count, rows, x, y }, { mistaken }, placed, { theme, ratio, radius }) {
  const [rings, crosses] = [new Path2D(), new Path2D()];
  const [ring, arm] = [radius + 1.4 * ratio, radius + 0.4 * ratio];
  for (let k = 0; k < count; k++) {
    if (hasBit(placed?.left_out, rows[k])) continue;
    if (hasBit(placed?.misplaced, rows[k])) {
      rings.moveTo(x[k] + ring, y[k]);
      rings.arc(x[k], y[k], ring, 0, 2 * Math.PI);
    }
    for (const side of hasBit(mistaken, rows[k]) ? [arm, -arm] : []) {
      crosses.moveTo(x[k] - arm, y[k] - side);
      crosses.lineTo(x[k] + arm, y[k] + side);
    }
  }
  strokePath(context, rings, css(theme.ink, 0.85), Math.min(ratio, radius / 3));
  strokePath(context, crosses, css(theme.ink), 1.4 * ratio);
}

/** The row that is explained, and the way from it to the nearest change.
 * @type {(context: CanvasRenderingContext2D, scene: Scene, camera: Camera, look: {theme: Theme, ratio: number}) => void}
 */
export function drawExplanation(context, { about, basis }, camera, { theme, ratio }) {
  /** @param {Float64Array} point */
  const place = (point) => {
    const [x, y] = project(point, basis);
    return [camera.x + x * camera.scale, camera.y - y * camera.scale];
  };
  const [x, y] = place(fromUnits(about.home, about.units));
  const ring = 7 * ratio;
  const path = new Path2D();
  path.arc(x, y, ring, 0, 2 * Math.PI);
  if (about.model?.arrow) {
    const [u, v] = place(about.model.arrow);
    const angle = Math.atan2(v - y, u - x);
    const start = Math.min(ring, Math.hypot(u - x, v - y));
    path.moveTo(x + start * Math.cos(angle), y + start * Math.sin(angle));
    path.lineTo(u, v);
    for (const barb of [angle - 0.45, angle + 0.45]) {
      path.moveTo(u - ring * Math.cos(barb), v - ring * Math.sin(barb));
      path.lineTo(u, v);
    }
  }
  context.lineCap = "round";
  strokePath(context, path, css(theme.paper), 4.5 * ratio);
  strokePath(context, path, css(theme.ink), 1.8 * ratio);
  context.lineCap = "butt";
}
