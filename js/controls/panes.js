// The slice and the projection.

/** @import { Place, Canvas } from "../dom/canvas.js" */
/** @import { Picture, Role } from "../draw/painter.js" */
/** @import { Scene } from "../state/scene.js" */
/** @import { Control, View } from "./view.js" */
import { box, element, setAttribute, setText, show } from "../dom/element.js";
import { counted, significant } from "../draw/format.js";
import { PANES, Painter } from "../draw/painter.js";
import { css, strokePath } from "../draw/pixels.js";
import { handleGestures } from "./gestures.js";
import { pictureKey } from "./picture-key.js";
import { tooltip } from "./tooltip.js";

/**
 * @typedef {object} Pane
 * @property {Canvas} canvas
 * @property {boolean} everyRow  It shows the projection.
 * @property {Picture | null} picture
 * @property {Place | null} pointer
 * @property {Place[] | null} lasso
 */

const NAMES = { slice: "Slice", projection: "Projection", expected: "Expected" };
const KEYS = "Space plays, left and right step, plus and minus zoom, Shift with arrows pans.";

/** @type {(view: View, role: Role) => HTMLElement} */
function paneOf(view, role) {
  const everyRow = role === "projection";
  const { session } = view;
  const name = NAMES[role];
  const canvas = view.canvas({ tabindex: 0, role: "application", "aria-label": `${name}. ${KEYS}` }, true);
  /** @type {Pane} */
  const pane = { canvas, everyRow, picture: null, pointer: null, lasso: null };
  const painter = new Painter(canvas.context);
  const hint = box("st-hint");
  const beyond = box("st-beyond st-aside");
  const title = box("st-pane-name");
  const el = box("st-pane", canvas.el, title, hint, beyond);
  handleGestures(view, pane);
  view.onUpdate(() => {
    const shown = session.layout;
    show(el, PANES[shown].includes(role));
    if (el.hidden) return;
    const { theme } = view;
    const { scene } = session;
    setText(title, shown === "expected" ? comparedName(scene, role) : name);
    if (canvas.stale(scene, theme, shown, pane.lasso?.length)) {
      const beside =
        shown === "expected" ? { dot: role === "expected" ? view.picture?.dot : undefined } : null;
      pane.picture = painter.paint(scene, { theme, ratio: canvas.ratio, role, beside });
      canvas.el.style.opacity = scene.veil ? String(1 - scene.veil) : "";
      if (pane.lasso) drawLasso(canvas, pane.lasso, theme.accent);
    }
    const text =
      pane.picture && role !== "expected" ? hintFor(session.whyNotLive, pane.picture, everyRow) : "";
    setText(hint, text);
    show(hint, text !== "");
    const missed =
      scene.finding || scene.zoom > 1 || scene.pan.some(Boolean) || session.moving
        ? 0
        : pane.picture?.tally.beyond;
    setText(beyond, missed ? `${counted(missed)} beyond the edge` : "");
    if (role === PANES[shown][0]) view.picture = pane.picture;
  });
  el.append(tooltip(view, pane));
  return el;
}

/** @type {(scene: Scene, role: Role) => string} */
function comparedName({ against, finding }, role) {
  if (role === "slice") return against ? "This table" : "Observed";
  const weight = significant(finding?.expected.weight ?? 1, 2);
  const each = Math.abs(weight - 1) < 0.15 ? "" : `: a dot stands for ${weight} rows`;
  return (against ? "The other table" : "Expected of a smooth cloud") + each;
}

/** @type {(whyNotLive: string | null, picture: Picture, everyRow: boolean) => string} */
function hintFor(whyNotLive, { scene, tally, sampled }, everyRow) {
  if (!scene.cloud) return "Waiting for Python to send the rows…";
  const { classes, range } = scene.legend;
  if (!range && classes.length && classes.every(({ name }) => scene.hidden.includes(name)))
    return "All classes are hidden. Click one in the legend to show it.";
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
  strokePath(context, outline, css(color), 1.5 * ratio);
}

/** @type {Control} */
export function panes(view) {
  const toast = element("div", { class: "st-toast", role: "status" });
  const el = box(
    "st-panes",
    paneOf(view, "slice"),
    paneOf(view, "projection"),
    paneOf(view, "expected"),
    pictureKey(view),
    toast,
  );
  view.onUpdate(() => {
    const { layout } = view.session;
    setAttribute(view.root, "data-view", PANES[layout].length > 1 ? "both" : layout);
    setAttribute(el, "data-tool", view.tool);
    el.toggleAttribute("data-zoomed", view.session.get("zoom") > 1);
    setText(toast, view.toast);
  });
  return el;
}
