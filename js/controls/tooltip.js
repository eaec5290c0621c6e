// What lies under the pointer: a row, or a point of a model's plane.

/** @import { Place } from "../dom/canvas.js" */
/** @import { Picture } from "../draw/painter.js" */
/** @import { Scene } from "../state/scene.js" */
/** @import { View } from "./view.js" */
/** @import { Pane } from "./panes.js" */
import { box, element, show } from "../dom/element.js";
import { FONT, significant, written } from "../draw/format.js";
import { fitNames } from "../draw/names.js";
import { nearestRow, ROW_REACH } from "../draw/picking.js";
import { css, packAll } from "../draw/pixels.js";
import { paintedAt } from "../draw/regions.js";
import { toUnits } from "../geometry/units.js";
import { clamp, lift } from "../geometry/vectors.js";
import { textAt } from "../state/cloud-rows.js";
import { hasBit } from "../state/codec.js";
import { memo } from "../state/memo.js";
import { key } from "./legend.js";

const MOST_VALUES = 10;
const GAP = 14;
const fitted = memo(fitNames);

/** @typedef {{title: string, code: number, number?: number, ink?: number, lines?: string[], chosen?: string[], point: Float64Array, at: Place}} Subject */

/** @type {(tip: import("../types.js").Tip, i: number) => string} */
function tipText({ numbers, texts }, i) {
  if (texts) return textAt(texts, i);
  const value = numbers?.[i] ?? Number.NaN;
  if (!Number.isFinite(value)) return Number.isNaN(value) ? "missing" : String(value);
  return written(value, Number.isInteger(value) ? 1000 : Math.abs(value) / 1000);
}

/** What a model makes of one of its rows. @type {(scene: Scene, row: number) => string[]} */
function remarksOn({ about: { model }, placed }, row) {
  const truth = model?.truth?.[row];
  return [
    truth ? `true value: ${truth}${hasBit(model?.mistaken, row) ? " (the model is wrong)" : ""}` : "",
    hasBit(placed?.misplaced, row) ? "misplaced by this plane" : "",
    hasBit(placed?.left_out, row) ? "its class is off this plane" : "",
  ].filter(Boolean);
}

/** @type {(picture: Picture, pointer: Place) => Subject | null} */
function subjectAt(picture, pointer) {
  const { scene, camera, ratio } = picture;
  const painted = picture.pane.ground === "paint" && scene.regions;
  const hit = nearestRow(picture, pointer, painted ? ROW_REACH : 9);
  if (hit) {
    const { cloudRows, i } = hit;
    return {
      title: `${hit.overlaid ? "Overlay row" : "Row"} ${cloudRows.identifier(i)}`,
      code: cloudRows.cloud.codes[i],
      number: cloudRows.cloud.numbers?.[i],
      ink: cloudRows.cloud.ink?.[i],
      point: cloudRows.point(i),
      at: hit.at,
      chosen: cloudRows.cloud.tips.flatMap((tip) => [tip.name, tipText(tip, i)]),
      lines: hit.overlaid ? [] : remarksOn(scene, i),
    };
  }
  const x = (pointer.x * ratio - camera.x) / camera.scale;
  const y = (camera.y - pointer.y * ratio) / camera.scale;
  const paint = painted ? paintedAt(painted, x, y) : null;
  if (!paint) return null;
  const { code, value = 0 } = paint;
  const subject = { title: "On the plane", code, point: lift(x, y, scene.basis, scene.anchor), at: pointer };
  const { model } = scene.about;
  if (model?.kind !== "surface")
    return { ...subject, lines: model?.value_name ? [`${model.value_name} ${value.toFixed(2)}`] : [] };
  const [low, high] = model.value_range;
  return {
    ...subject,
    number: value,
    code: Math.round(clamp((value - low) / (high - low), 0, 1) * (scene.legend.steps - 1)),
  };
}

/** @type {(view: View, subject: Subject) => HTMLElement[]} */
function describe({ session, theme }, { title, code, number, ink, lines = [], chosen = [], point }) {
  const { about, legend, basis } = session.scene;
  const { units } = about;
  // With components discarded, a row's own values cannot be had back, so show the components.
  const [names, values] = units.reduced ? [about.columns, point] : [units.names, toUnits(point, units)];
  /** @param {number} j */
  const weight = (j) => Math.hypot(basis[2 * j], basis[2 * j + 1]);
  const shown = [...names.keys()].sort((a, b) => weight(b) - weight(a)).slice(0, MOST_VALUES);
  const { texts } = fitted(names, 170, `11.5px ${FONT}`);
  const cells = shown
    .sort((a, b) => a - b)
    .flatMap((j) => [texts[j], written(values[j], units.reduced ? about.extent : units.reach[j])]);
  if (names.length > MOST_VALUES) cells.push(`and ${names.length - MOST_VALUES} more`, "");
  if (chosen.length) cells.splice(0, cells.length, ...chosen);
  if (ink !== undefined) cells.push("weight, against the usual", `${significant(ink, 2)}×`);
  const quantity =
    legend.range && number !== undefined && written(number, legend.range.high - legend.range.low);
  const label =
    legend.classes.find((entry) => entry.code === code)?.name ?? (quantity && `${legend.name} ${quantity}`);
  const color = css(packAll(legend.colors[theme.name])[code]);
  return [
    element("b", {}, title),
    ...(label ? [box("st-key", ...key(color, label))] : []),
    ...lines.map((line) => box("st-remark", line)),
    element("dl", {}, ...cells.map((text, k) => element(k % 2 ? "dd" : "dt", {}, text))),
  ];
}

/** @type {(view: View, pane: Pane) => HTMLElement} */
export function tooltip(view, pane) {
  const ring = box("st-ring");
  const card = element("div", { class: "st-tip", role: "tooltip" });
  const el = box("st-hover", ring, card);
  const fill = memo((/** @type {Picture | null} */ picture, /** @type {Place | null} */ pointer) => {
    const subject = picture && pointer && subjectAt(picture, pointer);
    show(el, Boolean(subject));
    const asks = view.session.about.model?.explains && subject?.title.startsWith("Row");
    pane.canvas.el.toggleAttribute("data-row", Boolean(asks));
    if (!subject) return;
    const { x, y } = subject.at;
    const { width, height } = pane.canvas;
    card.replaceChildren(...describe(view, subject));
    const left = x + GAP + card.offsetWidth < width ? x + GAP : Math.max(x - GAP - card.offsetWidth, 0);
    ring.style.translate = `${x}px ${y}px`;
    card.style.translate = `${left}px ${clamp(y + GAP, 0, Math.max(height - card.offsetHeight, 0))}px`;
  });
  // Rows that stream past a resting pointer would only flicker.
  view.onUpdate(() => fill(pane.picture, view.session.player.playing ? null : pane.pointer));
  return el;
}
