/** @import { Basis } from "../types.js" */
/** @import { Axis } from "../geometry/axis-labels.js" */
/** @import { Theme } from "./pixels.js" */
import { guideRadius, layOutGuide } from "../geometry/axis-labels.js";
import { clamp } from "../geometry/vectors.js";
import { FONT } from "./format.js";
import { fitNames } from "./names.js";
import { css, fillDisc, strokePath } from "./pixels.js";

/** @typedef {{texts: string[], widths: number[]}} Names */

const LABEL_FONT = `500 11px ${FONT}`;

/** @type {(columns: string[], width: number) => Names} */
export const fitLabels = (columns, width) => fitNames(columns, 0.42 * width, LABEL_FONT);

/**
 * The axis guide, in CSS pixels. A long axis is dark and a short one pale.
 * @param {CanvasRenderingContext2D} context
 * @param {Basis} basis
 * @param {Names} names
 * @param {{width: number, height: number, active: number, theme: Theme}} panel
 * @param {Axis[]} before
 */
export function drawAxes(context, basis, { texts, widths }, panel, before = []) {
  const { width, height, active, theme } = panel;
  const axes = layOutGuide(basis, widths, panel, before);
  const longest = Math.max(...axes.map((axis) => axis.length));
  fillDisc(context, width / 2, height / 2, guideRadius(width, height), css(theme.panel));
  context.lineWidth = 1;
  context.strokeStyle = css(theme.line);
  context.stroke();
  context.lineCap = "round";
  context.lineJoin = "round";
  for (const [j, { x, y, length, label }] of axes.entries()) {
    const strength = label ? 0.4 + (0.5 * length) / longest : 0.25;
    const color = j === active ? css(theme.accent) : css(theme.ink, strength);
    const line = new Path2D(`M${width / 2} ${height / 2}L${x} ${y}`);
    strokePath(context, line, color, j === active ? 2.2 : label ? 1.4 : 1);
    fillDisc(context, x, y, j === active ? 5 : label ? 3.2 : 1.8, color);
    if (!label) continue;
    // A label that had to move away is tied to its tip.
    const u = clamp(x, label.left, label.left + label.width);
    const v = clamp(y, label.top, label.top + label.height);
    if (Math.hypot(u - x, v - y) > 9) strokePath(context, new Path2D(`M${x} ${y}L${u} ${v}`), color, 0.5);
  }
  Object.assign(context, { font: LABEL_FONT, textAlign: "center", textBaseline: "middle", lineWidth: 3 });
  context.strokeStyle = css(theme.paper, 0.75);
  for (const [j, { label, length }] of axes.entries()) {
    if (!label) continue;
    const [x, y] = [label.left + label.width / 2, label.top + label.height / 2 + 0.5];
    context.fillStyle = css(j === active ? theme.accent : length > 0.4 * longest ? theme.ink : theme.muted);
    context.strokeText(texts[j], x, y);
    context.fillText(texts[j], x, y);
  }
  return axes;
}
