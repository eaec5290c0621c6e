// Where the axis guide puts its axes and their labels.

/** @import { Basis } from "../types.js" */
import { DRAWING } from "./drawing.js";
import { clamp } from "./vectors.js";

const LABEL_HEIGHT = 14;
const TIP = 4;
// Beside the tip first; then round it on either side; then further out.
const FAR = 24;
const PLACES = [4.5, 13, FAR].flatMap((gap) => [0, 0.7, -0.7, 1.5, -1.5].map((swing) => ({ gap, swing })));

/** @typedef {{left: number, top: number, width: number, height: number}} Box */
/** @typedef {{x: number, y: number, length: number, label: Box | null, place: number}} Axis  `place` is one of PLACES. */

/** @type {(a: Box, b: Box) => boolean} */
export const overlap = (a, b) =>
  a.left < b.left + b.width &&
  b.left < a.left + a.width &&
  a.top < b.top + b.height &&
  b.top < a.top + a.height;

/** Whether the line from the middle of the panel to a tip runs through a box.
 * @type {(tip: Axis, box: Box, width: number, height: number) => boolean}
 */
function crosses({ x, y }, box, width, height) {
  for (let t = 0; t < 1; t += 0.06) {
    const point = { left: x + t * (width / 2 - x), top: y + t * (height / 2 - y), width: 0, height: 0 };
    if (overlap(point, box)) return true;
  }
  return false;
}

/** @type {(width: number, height: number) => number} */
export const guideRadius = (width, height) => Math.max(Math.min(width / 2 - 22, height / 2 - 19), 1);

/**
 * Label the longest axes first, each in the first free place near its tip; an axis with none goes without.
 * @param {Basis} basis
 * @param {number[]} widths  Of the labels.
 * @param {{width: number, height: number, active: number}} panel  The active axis is always labelled.
 * @param {Axis[]} before  The previous frame's. A displaced label stays where it was if it can, and does not dance.
 * @returns {Axis[]}
 */
export function layOutGuide(basis, widths, { width, height, active }, before = []) {
  const radius = guideRadius(width, height);
  /** @type {Axis[]} */
  const axes = widths.map((_, j) => ({
    x: width / 2 + radius * basis[2 * j],
    y: height / 2 - radius * basis[2 * j + 1],
    length: Math.hypot(basis[2 * j], basis[2 * j + 1]),
    label: null,
    place: 0,
  }));
  /** @param {number} j */
  const rank = (j) => (j === active ? 2 : axes[j].length);
  const order = [...axes.keys()].sort((a, b) => rank(b) - rank(a)).slice(0, DRAWING.mostLabels);
  /** @type {Box[]} */
  const taken = order.map((j) => ({
    left: axes[j].x - TIP,
    top: axes[j].y - TIP,
    width: 2 * TIP,
    height: 2 * TIP,
  }));
  for (const j of order) {
    const axis = axes[j];
    if (axes.length > DRAWING.mostLabels && rank(j) < 0.05) break;
    const heading = Math.atan2(-basis[2 * j + 1], basis[2 * j]);
    const size = { width: widths[j] + 4, height: LABEL_HEIGHT };
    const boxes = PLACES.map(({ gap, swing }) => {
      // The direction is stretched onto a square, so that the box slides round the tip without touching it.
      const [cos, sin] = [Math.cos(heading + swing), Math.sin(heading + swing)];
      const stretch = 1 / Math.max(Math.abs(cos), Math.abs(sin));
      const x = axis.x + cos * stretch * (size.width / 2 + gap);
      const y = axis.y + sin * stretch * (size.height / 2 + gap);
      const left = clamp(x - size.width / 2, 0, width - size.width);
      return { left, top: clamp(y - size.height / 2, 0, height - size.height), ...size };
    });
    const free = [0, before[j]?.place ?? 0, ...PLACES.keys()].filter(
      (k) => !taken.some((box) => overlap(boxes[k], box)),
    );
    const clear = free.find(
      (k) => PLACES[k].gap < FAR && !order.some((i) => crosses(axes[i], boxes[k], width, height)),
    );
    axis.place = clear ?? free[0] ?? 0;
    axis.label = free.length || j === active ? boxes[axis.place] : null;
    if (axis.label) taken.push(axis.label);
  }
  return axes;
}
