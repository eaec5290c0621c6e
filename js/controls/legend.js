// The key to the colours. Its classes hide and isolate rows.

/** @import { Cloud, Legend } from "../types.js" */
/** @import { Theme } from "../draw/pixels.js" */
/** @import { Control } from "./view.js" */
import { box, element, setAttribute, show } from "../dom/element.js";
import { button } from "../dom/inputs.js";
import { FONT, written } from "../draw/format.js";
import { fitNames } from "../draw/names.js";
import { css, packAll } from "../draw/pixels.js";
import { memo } from "../state/memo.js";

/** @type {(color: string, text: string, shape?: string) => HTMLElement[]} */
export function key(color, text, shape = "") {
  const swatch = element("i", { class: shape });
  swatch.style.background = color;
  return [swatch, element("span", {}, text)];
}

/** @type {(legend: Legend, colors: Int32Array) => HTMLElement[]} */
function colorBar({ range, steps, name, ticks }, colors) {
  if (!range) return [];
  const [low, high] = [range.low, range.high].map((end) => written(end, 10 * (range.high - range.low)));
  const bar = element("div", { role: "img", "aria-label": `Colour bar: ${name} from ${low} to ${high}` });
  const stops = Array.from({ length: 9 }, (_, k) => css(colors[Math.round((k * (steps - 1)) / 8)]));
  bar.style.background = `linear-gradient(to right, ${stops})`;
  const marks = ticks.map(([share, text]) => {
    const tick = element("span", { class: "st-tick" }, text);
    tick.style.left = `${100 * share}%`;
    return tick;
  });
  return [box("st-ramp st-ticked", bar, ...marks)];
}

/** @type {Control} */
export function legend(view) {
  const { session } = view;
  const el = box("st-panel st-legend");
  /** @type {(name: string, isolate: boolean) => void} */
  const choose = (name, isolate) => {
    const names = session.get("_legend").classes.map((entry) => entry.name);
    const hidden = names.filter((other) => session.get("hidden").includes(other));
    const others = names.filter((other) => other !== name);
    const alone = !hidden.includes(name) && others.every((other) => hidden.includes(other));
    const toggled = hidden.includes(name) ? hidden.filter((other) => other !== name) : [...hidden, name];
    session.commit({ hidden: isolate ? (alone ? [] : others) : toggled });
  };
  const fill = memo(
    (/** @type {Legend} */ legend, /** @type {Theme} */ theme, /** @type {Cloud | null} */ overlay) => {
      const colors = packAll(legend.colors[theme.name]);
      const { texts, widths } = fitNames(
        legend.classes.map(({ name }) => name),
        172,
        `11.5px ${FONT}`,
      );
      const buttons = legend.classes.map(({ name, code, dropped }, k) => {
        const sought = name === session.about.target;
        const tip = `${name}${dropped ? " (left out of the index)" : sought ? " (the target)" : ""}\nClick to hide. Shift-click or double-click to show alone.`;
        // The second click of a pair undoes the first, and then the pair isolates.
        const entry = button("st-key", tip, (event) => choose(name, event.shiftKey));
        entry.append(...(dropped ? key("none", texts[k], "st-hollow") : key(css(colors[code]), texts[k])));
        setAttribute(entry, "aria-label", name);
        entry.addEventListener("dblclick", () => choose(name, true));
        entry.toggleAttribute("data-dropped", dropped);
        entry.toggleAttribute("data-target", sought);
        return entry;
      });
      const plain = !legend.classes.length && !legend.range;
      const keys = overlay ? [box("st-key", ...key("none", "overlay", "st-diamond"))] : [];
      const list = box("st-keys", ...colorBar(legend, colors), ...buttons, ...keys);
      // The keys stand in as many equal columns as fit.
      list.style.setProperty("--st-widest", `${Math.max(44, ...widths)}px`);
      const title = box("st-title", element("span", { title: legend.name }, legend.name));
      show(el, !plain || keys.length > 0);
      el.replaceChildren(...(plain ? [] : [title]), list);
      return buttons;
    },
  );
  view.onUpdate(() => {
    const { legend, overlay, hidden } = session.scene;
    for (const [k, entry] of fill(legend, view.theme, overlay).entries()) {
      setAttribute(entry, "aria-pressed", !hidden.includes(legend.classes[k].name));
    }
  });
  return el;
}
