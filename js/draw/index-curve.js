/** @import { Timeline } from "../types.js" */
/** @import { Path } from "../geometry/path.js" */
/** @import { Theme } from "./theme.js" */
import { floorIndex } from "../geometry/vectors.js";
import { css } from "./pixels.js";

export const INSET = 7;

/**
 * The index along the path, in CSS pixels. Equal distances are equal times.
 * @param {Timeline} timeline
 * @param {Path} path
 * @param {number} width
 * @param {number} height
 */
export function layOutCurve({ positions, trace }, path, width, height) {
  const known = trace.values.filter(Number.isFinite);
  const [least, most] = [Math.min(...known), Math.max(...known)];
  // From zero, which does not exaggerate a small rise, unless a user's index lives far from there.
  const low = least > 4 * (most - least) ? 2 * least - most : Math.min(least, 0);
  const floor = height - INSET;
  /** @param {number} position */
  const xAt = (position) =>
    INSET + (width - 2 * INSET) * (path.length ? path.distanceAt(position) / path.length : 1);
  const ys = trace.values.map((value) => floor - (floor - INSET) * ((value - low) / (most - low) || 0));
  /** @param {number} position */
  const yAt = (position) => {
    const k = floorIndex(positions, position);
    const t = k + 1 < ys.length ? (position - positions[k]) / (positions[k + 1] - positions[k]) : 0;
    return t ? (1 - t) * ys[k] + t * ys[k + 1] : ys[k];
  };
  const corners = Array.from(positions, (position, k) => `${xAt(position)} ${ys[k]}`);
  const line = `M${INSET} ${ys[0]}L${corners.join("L")}`;
  const area = new Path2D(`${line}V${floor + 3}H${INSET}z`);
  return { xAt, yAt, line: new Path2D(line), area, width, height, end: path.end };
}

/**
 * @param {CanvasRenderingContext2D} context
 * @param {ReturnType<typeof layOutCurve>} trace
 * @param {{position: number, onPath: boolean, current: boolean, theme: Theme}} state
 *   A trace that is not `current` was read with other settings.
 */
export function drawCurve(context, { xAt, yAt, line, area, width, height, end }, state) {
  const { position, onPath, current, theme } = state;
  const head = xAt(position);
  /** @type {(x: number, y: number, radius: number, color: string) => void} */
  const disc = (x, y, radius, color) => {
    context.beginPath();
    context.arc(x, y, radius, 0, 2 * Math.PI);
    context.fillStyle = color;
    context.fill();
  };
  context.lineWidth = 1.6;
  context.lineJoin = "round";
  for (const [left, right, color] of [
    [head, width, theme.muted],
    [0, head, theme.accent],
  ]) {
    context.save();
    context.beginPath();
    context.rect(left, 0, right - left, height);
    context.clip();
    context.globalAlpha = (current ? 1 : 0.3) * (left ? 0.6 : 1);
    context.fillStyle = css(color, 0.16);
    context.fill(area);
    context.strokeStyle = css(color);
    context.stroke(line);
    for (let key = 0; key <= end && end < width / 12; key++) disc(xAt(key), yAt(key), 2.1, css(color));
    context.restore();
  }
  disc(head, yAt(position), 6.5, css(theme.paper));
  disc(head, yAt(position), 5, css(theme.accent));
  // A ring: the view has been steered away from this point of the path.
  if (!onPath) disc(head, yAt(position), 3.2, css(theme.paper));
}
