/** @import { Traits } from "../types.js" */
/** @import { Bins } from "../state/find-readings.js" */
/** @import { Theme } from "./pixels.js" */
import { css } from "./pixels.js";

/** @typedef {{x: number, y: number, scale: number}} Placing  The centre of the bins and the scale, in pixels. */

/**
 * Add to the context's path the line from one corner of the grid of bins to a neighbouring one.
 * Polar corners are (ring, sector); square ones are (x, y).
 * @type {(context: CanvasRenderingContext2D, bins: Bins, placing: Placing, corners: number[][]) => void}
 */
function trace(context, { grid }, { x, y, scale }, corners) {
  /** @param {number} sector */
  const angle = (sector) => Math.PI - (2 * Math.PI * sector) / grid.shape[1];
  for (const [k, [i, j]] of corners.entries()) {
    const reach = grid.edges[i] * scale;
    const polar = grid.binning === "polar";
    const px = x + (polar ? reach * Math.cos(angle(j)) : reach);
    const py = y + (polar ? reach * Math.sin(angle(j)) : -grid.edges[j] * scale);
    const from = corners[k - 1]?.[1];
    if (!k) context.moveTo(px, py);
    else if (polar && from !== j) context.arc(x, y, reach, angle(from), angle(j), j > from);
    else context.lineTo(px, py);
  }
}

/** A colour and its strength for each bin. @type {(bins: Bins, shares: Traits["shares"], theme: Theme) => [number, number][]} */
function shading({ inside, outside }, shares, theme) {
  if (shares !== "difference") {
    // One scale for both, so that switching between them compares like with like.
    const most = Math.max(...inside, ...outside, 1e-12);
    return Array.from(shares === "inside" ? inside : outside, (share) => [theme.share, share / most]);
  }
  // A full shade is a bin that has lost or gained its whole usual share; noise stays pale.
  const usual = outside.reduce((sum, share) => sum + share, 1e-12) / outside.length;
  return Array.from(inside, (share, bin) => {
    const gain = (share - outside[bin]) / Math.max(usual, outside[bin]);
    return [gain < 0 ? theme.emptier : theme.denser, Math.min(Math.abs(gain), 1)];
  });
}

/**
 * Shade the bins, and outline those that count towards the index.
 * @param {CanvasRenderingContext2D} context
 * @param {Bins} bins
 * @param {Placing} placing
 * @param {{shares: Traits["shares"], theme: Theme, opacity: number, lines: string, ratio: number}} look
 */
export function drawBins(context, bins, placing, { shares, theme, opacity, lines, ratio }) {
  const [rings, sectors] = bins.grid.shape;
  const polar = bins.grid.binning === "polar";
  /** @type {(i: number, j: number) => boolean} */
  const counts = (i, j) => {
    const sector = polar ? (j + sectors) % sectors : j;
    return sector >= 0 && sector < sectors && bins.counting[i * sectors + sector] > 0;
  };
  /** @type {number[][][]} */
  const outline = [];
  context.lineWidth = ratio * 0.6;
  context.strokeStyle = lines;
  for (const [bin, [color, strength]] of shading(bins, shares, theme).entries()) {
    const i = Math.floor(bin / sectors);
    const j = bin % sectors;
    const corners = [0, 1, 2, 3, 4].map((k) => [i + ((k >> 1) & 1), j + (((k + 1) >> 1) & 1)]);
    context.beginPath();
    trace(context, bins, placing, corners);
    context.fillStyle = css(color, opacity * strength * (shares !== "difference" || counts(i, j) ? 1 : 0.55));
    context.fill();
    context.stroke();
    if (!counts(i, j)) continue;
    const beyond = [counts(i - 1, j), counts(i, j + 1), counts(i + 1, j), counts(i, j - 1)];
    for (const [side, joined] of beyond.entries()) if (!joined) outline.push(corners.slice(side, side + 2));
  }
  context.beginPath();
  for (const side of outline) trace(context, bins, placing, side);
  context.lineWidth = ratio * (rings * sectors > 400 ? 0.8 : 1.2);
  context.lineCap = "round";
  context.strokeStyle = css(theme.ink, 0.85);
  context.stroke();
}
