// The slice and the projection.

/** @import { Control } from "../types.js" */
/** @import { Place, Canvas } from "../dom/canvas.js" */
/** @import { Picture } from "../draw/painter.js" */
/** @import { View } from "./view.js" */
import { box, element, setAttribute, setText, show } from "../dom/element.js";
import { counted } from "../draw/format.js";
import { Painter } from "../draw/painter.js";
import { css } from "../draw/pixels.js";
import { handleGestures } from "./gestures.js";
import { tooltip } from "./tooltip.js";

/**
 * @typedef {object} Pane
 * @property {Canvas} canvas
 * @property {boolean} everyRow  It shows the projection.
 * @property {Picture | null} picture
 * @property {Place | null} pointer
 * @property {Place[] | null} lasso
 */

const KEYS = "Space plays, left and right step, plus and minus zoom, Shift with arrows pans.";

/** @type {(view: View, everyRow: boolean) => Control & {pane: Pane}} */
function paneOf(view, everyRow) {
  const name = everyRow ? "Projection" : "Slice";
  const canvas = view.canvas({ tabindex: 0, role: "application", "aria-label": `${name}. ${KEYS}` }, true);
  /** @type {Pane} */
  const pane = { canvas, everyRow, picture: null, pointer: null, lasso: null };
  const painter = new Painter(canvas.context);
  const tip = tooltip(view, pane);
  const hint = box("st-hint");
  const beyond = box("st-beyond st-aside");
  handleGestures(view, pane);
  return {
    pane,
    el: box("st-pane", canvas.el, box("st-pane-name", name), hint, beyond, tip.el),
    update() {
      const { scene, theme } = view;
      if (canvas.stale(scene, theme, pane.lasso?.length)) {
        pane.picture = painter.paint(scene, { theme, ratio: canvas.ratio, everyRow });
        if (pane.lasso) drawLasso(canvas, pane.lasso, theme.accent);
      }
      const text = pane.picture ? hintFor(view, pane.picture, everyRow) : "";
      setText(hint, text);
      show(hint, text !== "");
      const missed =
        scene.zoom > 1 || scene.pan.some(Boolean) || view.session.moving ? 0 : pane.picture?.tally.beyond;
      setText(beyond, missed ? `${counted(missed)} beyond the edge` : "");
      tip.update();
    },
  };
}

/** @type {(view: View, picture: Picture, everyRow: boolean) => string} */
function hintFor({ whyNotLive }, { scene, tally, sampled }, everyRow) {
  if (!scene.cloud) return "Waiting for Python to send the rows…";
  if (everyRow) return "";
  if (scene.about.paints)
    return !scene.regions && whyNotLive ? `No regions for this plane. ${whyNotLive}.` : "";
  return tally.inside || sampled ? "" : "No rows in this slice. Make it thicker, or move the anchor.";
}

/** @type {(canvas: Canvas, corners: Place[], color: number) => void} */
function drawLasso({ context, ratio }, corners, color) {
  const outline = new Path2D(`M${corners.map(({ x, y }) => `${x * ratio} ${y * ratio}`).join("L")}z`);
  context.fillStyle = css(color, 0.1);
  context.fill(outline, "evenodd");
  context.strokeStyle = css(color);
  context.lineWidth = 1.5 * ratio;
  context.stroke(outline);
}

/** @type {(view: View) => Control} */
export function panes(view) {
  const [slice, projection] = [false, true].map((everyRow) => paneOf(view, everyRow));
  const toast = element("div", { class: "st-toast", role: "status" });
  const el = box("st-panes", slice.el, projection.el, toast);
  return {
    el,
    update() {
      const shown = view.session.get("view");
      setAttribute(view.root, "data-view", shown);
      setAttribute(el, "data-tool", view.tool);
      setAttribute(el, "data-zoomed", view.scene.zoom > 1 ? "" : null);
      show(slice.el, shown !== "projection");
      show(projection.el, shown !== "slice");
      if (shown !== "projection") slice.update();
      if (shown !== "slice") projection.update();
      view.picture = (shown === "projection" ? projection : slice).pane.picture;
      setText(toast, view.toast);
    },
  };
}
