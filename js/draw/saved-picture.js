/** @import { Traits } from "../types.js" */
/** @import { Scene } from "../state/scene.js" */
/** @import { Look } from "./painter.js" */
/** @import { Theme } from "./pixels.js" */

import { drawAxes, fitLabels } from "./axes.js";
import { FONT, measured } from "./format.js";
import { fitNames } from "./names.js";
import { PANES, Painter } from "./painter.js";
import { css, fillDisc, packAll } from "./pixels.js";

const [PANE, SIDE, CAPTION, ROW, RATIO] = [560, 240, 34, 19, 2];

/**
 * The picture for a slide: the slice, the axis guide, the legend and a caption, at twice the usual density.
 * @param {Scene} scene
 * @param {{view: Traits["view"], theme: Theme, caption: string}} look
 * @param {(width: number, height: number) => CanvasRenderingContext2D} blank  Makes a canvas.
 */
export function drawSavedPicture(scene, { view, theme, caption }, blank) {
  const panes = PANES[view];
  /** @type {Look["beside"]} */
  let beside = view === "expected" ? {} : null;
  const context = blank(
    RATIO * (panes.length * PANE + SIDE),
    RATIO * (PANE + CAPTION + (scene.finding ? ROW : 0)),
  );
  context.fillStyle = css(theme.paper);
  context.fillRect(0, 0, context.canvas.width, context.canvas.height);
  for (const [k, role] of panes.entries()) {
    const pane = blank(RATIO * PANE, RATIO * PANE);
    const { dot } = new Painter(pane).paint(scene, { theme, ratio: RATIO, role, beside });
    beside &&= { dot };
    context.drawImage(pane.canvas, k * RATIO * PANE, 0);
  }
  context.scale(RATIO, RATIO);
  context.font = `13px ${FONT}`;
  context.fillStyle = css(theme.ink);
  context.fillText(caption, 14, PANE + 18);
  if (scene.finding)
    context.fillText(scene.finding.sentence, 14, PANE + 18 + ROW, panes.length * PANE + SIDE - 28);
  context.translate(panes.length * PANE, 10);
  const panel = { width: SIDE - 10, height: SIDE - 10, active: -1, theme };
  drawAxes(context, scene.basis, fitLabels(scene.about.columns, panel.width), panel);
  context.translate(18, SIDE + 10);
  drawKey(context, scene, theme);
  return context.canvas;
}

/** @type {(context: CanvasRenderingContext2D, scene: Scene, theme: Theme) => void} */
function drawKey(context, { legend, hidden }, theme) {
  const colors = packAll(legend.colors[theme.name]);
  Object.assign(context, { font: `12px ${FONT}`, textAlign: "left" });
  /** @type {(text: string, x: number, row: number) => void} */
  const write = (text, x, row) => {
    context.fillStyle = css(row ? theme.ink : theme.muted);
    context.fillText(text, x, ROW * row);
  };
  /** @param {string[]} names */
  const fitted = (names) => fitNames(names, SIDE - 50, context.font).texts;
  write(fitted([legend.name])[0], 0, 0);
  const rows = legend.classes.filter(({ name }) => !hidden.includes(name));
  if (legend.range) {
    const { low, high } = legend.range;
    rows.unshift(
      ...[1, 0.75, 0.5, 0.25, 0].map((t) => ({
        name: measured(low + t * (high - low), 10 * (high - low)),
        code: Math.round(t * (legend.steps - 1)),
        dropped: false,
      })),
    );
  }
  const room = Math.floor((PANE - SIDE) / ROW) - 1;
  const names = fitted(rows.map(({ name }) => name));
  for (const [k, { code, dropped }] of rows.slice(0, room).entries()) {
    fillDisc(context, 5, ROW * (k + 1), 4.5, css(dropped ? theme.muted : colors[code]));
    if (dropped) fillDisc(context, 5, ROW * (k + 1), 3.2, css(theme.paper));
    write(names[k], 16, k + 1);
  }
  if (rows.length > room) write(`and ${rows.length - room} more`, 16, room + 1);
}
