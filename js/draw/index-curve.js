/** @import { Timeline } from "../types.js" */
/** @import { Path } from "../geometry/path.js" */
/** @import { Theme } from "./pixels.js" */
import { interpolate, locate } from "../geometry/vectors.js";
import { css, fillDisc, strokePath } from "./pixels.js";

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
  const yAt = (position) => interpolate(ys, locate(positions, position));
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
    strokePath(context, line, css(color), 1.6);
    for (let key = 0; key <= end && end < width / 12; key++)
      fillDisc(context, xAt(key), yAt(key), 2.1, css(color));
    context.restore();
  }
  fillDisc(context, head, yAt(position), 6.5, css(theme.paper));
  fillDisc(context, head, yAt(position), 5, css(theme.accent));
  // A ring: the view has been steered away from this point of the path.
  if (!onPath) fillDisc(context, head, yAt(position), 3.2, css(theme.paper));
}
