// The anchor's place along each variable, in the user's units.

/** @import { Control } from "../types.js" */
/** @import { View } from "./view.js" */
import { box, element, show } from "../dom/element.js";
import { button, numberField, slider } from "../dom/inputs.js";
import { measured } from "../draw/format.js";

/** @type {(view: View, k: number) => Control} */
function variable({ session }, k) {
  const { names, origin, reach } = session.about.units;
  /** @param {number} value */
  const moved = (value) => ({ anchor: session.get("anchor").with(k, value) });
  const track = slider(`Anchor along ${names[k]}`, {
    preview: (share) => session.preview(moved(origin[k] + (2 * share - 1) * reach[k])),
    commit: () => session.commit(),
  });
  const field = numberField(`Anchor's ${names[k]}`, {}, (value) => session.commit(moved(value)));
  return {
    el: box("st-variable", element("span", { title: names[k] }, names[k]), track.el, field.el),
    update() {
      const value = session.get("anchor")[k];
      const text = measured(value, reach[k]);
      track.set(0.5 + ((value - origin[k]) / reach[k] / 2 || 0), text);
      field.set(text);
    },
  };
}

/** @type {(view: View) => Control} */
export function anchorPanel(view) {
  const { session } = view;
  const { units, home } = session.about;
  const list = box("st-variables");
  const reset = button(
    "st-button",
    "Put the anchor back where it began",
    () => session.commit({ anchor: home }),
    "Reset",
  );
  const help = element(
    "span",
    { class: "st-aside" },
    "The slice passes through this point, given in the data's own units.",
  );
  const el = box("st-drawer st-anchor", list, help, reset);
  /** @type {Control[]} */
  let variables = [];
  return {
    el,
    update() {
      show(el, view.drawer === "anchor");
      if (view.drawer !== "anchor") return;
      if (!variables.length) {
        variables = units.names.map((_, k) => variable(view, k));
        list.append(...variables.map((control) => control.el));
      }
      for (const control of variables) control.update();
    },
  };
}
