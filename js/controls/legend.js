// The key to the colours. Its classes hide and isolate rows.

import { contextOf } from "../dom/canvas.js";
/** @import { Cloud, Control, Legend } from "../types.js" */
/** @import { Theme } from "../draw/theme.js" */
/** @import { View } from "./view.js" */
import { box, element, setAttribute } from "../dom/element.js";
import { button } from "../dom/inputs.js";
import { FONT, measured } from "../draw/format.js";
import { css, packAll } from "../draw/pixels.js";
import { memo } from "../state/memo.js";

/** @type {(color: string, text: string, shape?: string) => HTMLElement[]} */
function key(color, text, shape = "") {
  const swatch = element("i", { class: shape });
  swatch.style.background = color;
  return [swatch, element("span", {}, text)];
}

/** @type {(legend: Legend, colors: Int32Array) => HTMLElement[]} */
function colorBar({ range, steps, name }, colors) {
  if (!range) return [];
  const [low, high] = [range.low, range.high].map((end) => measured(end, 10 * (range.high - range.low)));
  const bar = element("div", { role: "img", "aria-label": `Colour bar: ${name} from ${low} to ${high}` });
  const stops = Array.from({ length: 9 }, (_, k) => css(colors[Math.round((k * (steps - 1)) / 8)]));
  bar.style.background = `linear-gradient(to right, ${stops})`;
  return [box("st-ramp", bar, element("span", {}, low), element("span", {}, high))];
}

/** The keys stand in as many equal columns as fit. @param {Element[]} keys */
function widest(keys) {
  const context = contextOf(element("canvas"));
  context.font = `11.5px ${FONT}`;
  return Math.max(0, ...keys.map((entry) => context.measureText(entry.textContent).width));
}

/** @type {(view: View) => Control} */
export function legend(view) {
  const { session } = view;
  const el = box("st-panel st-legend");
  /** @type {(name: string, isolate: boolean) => void} */
  const choose = (name, isolate) => {
    const names = session.get("_legend").classes.map((entry) => entry.name);
    const hidden = names.filter((other) => session.get("hidden").includes(other));
    const others = names.filter((other) => other !== name);
    const alone = !hidden.includes(name) && others.every((other) => hidden.includes(other));
    if (isolate) session.commit({ hidden: alone ? [] : others });
    else
      session.commit({
        hidden: hidden.includes(name) ? hidden.filter((n) => n !== name) : [...hidden, name],
      });
  };
  const fill = memo(
    (/** @type {Legend} */ legend, /** @type {Theme} */ theme, /** @type {Cloud | null} */ overlay) => {
      const colors = packAll(legend.colors[theme.name]);
      const buttons = legend.classes.map(({ name, code, dropped }) => {
        const sought = name === session.about.target;
        const tip = `${name}${dropped ? " (left out of the index)" : sought ? " (the target)" : ""}\nClick to hide. Shift-click or double-click to show alone.`;
        // The second click of a pair undoes the first, and then the pair isolates.
        const entry = button(
          "st-key",
          tip,
          (event) => choose(name, event.shiftKey),
          ...key(css(colors[code]), name),
        );
        entry.addEventListener("dblclick", () => choose(name, true));
        setAttribute(entry, "data-dropped", dropped ? "" : null);
        setAttribute(entry, "data-target", sought ? "" : null);
        return entry;
      });
      const plain = !legend.classes.length && !legend.range;
      const keys = plain
        ? [key(css(colors[0]), "in the slice"), key("var(--st-haze)", "the rest", "st-patch")]
        : [];
      if (overlay) keys.push(key("none", "overlay", "st-diamond"));
      const list = box(
        "st-keys",
        ...colorBar(legend, colors),
        ...buttons,
        ...keys.map((parts) => box("st-key", ...parts)),
      );
      list.style.setProperty("--st-widest", `${widest([...list.querySelectorAll(".st-key")])}px`);
      const title = element(
        "div",
        { class: "st-title", title: legend.name },
        element("span", {}, legend.name),
      );
      el.replaceChildren(...(plain ? [] : [title]), list);
      return buttons;
    },
  );
  return {
    el,
    update() {
      const { legend, overlay, hidden } = view.scene;
      for (const [k, entry] of fill(legend, view.theme, overlay).entries()) {
        setAttribute(entry, "aria-pressed", !hidden.includes(legend.classes[k].name));
      }
    },
  };
}
