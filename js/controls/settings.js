/** @import { Control } from "../types.js" */
/** @import { View } from "./view.js" */
import { box, element, setAttribute, show } from "../dom/element.js";
import { icon } from "../dom/icons.js";
import { button, disable, numberField } from "../dom/inputs.js";

/** The buttons that open the anchor's panel and the index's. @type {(view: View) => Control} */
export function drawerButtons(view) {
  const drawers = /** @type {const} */ ([
    ["anchor", "anchor", "Anchor", "Move the point that the slice passes through"],
    ["settings", "sliders", "Settings", "The index's bins and q"],
  ]);
  const buttons = drawers.map(([drawer, symbol, text, tip]) =>
    button(
      "st-flat",
      tip,
      () => view.change({ drawer: view.drawer === drawer ? null : drawer }),
      icon(symbol),
      text,
    ),
  );
  show(buttons[1], view.session.about.adjustable.includes("bins"));
  return {
    el: box("st-group", ...buttons),
    update() {
      for (const [k, el] of buttons.entries())
        setAttribute(el, "aria-expanded", view.drawer === drawers[k][0]);
    },
  };
}

/** @type {(view: View) => Control} */
export function settingsPanel(view) {
  const { session, whyNotLive } = view;
  const square = session.get("_timeline").trace.grid?.binning === "square";
  const names = [...(square ? ["Bins across", "Bins up"] : ["Rings", "Sectors"]), "q"];
  const bins = () => session.get("bins") ?? [1, 1];
  const fields = [
    numberField(names[0], { min: 1, max: 100, step: 1 }, (first) =>
      session.commit({ bins: [first, bins()[1]] }),
    ),
    numberField(names[1], { min: 1, max: 360, step: 1 }, (second) =>
      session.commit({ bins: [bins()[0], second] }),
    ),
    numberField(names[2], { min: 0.05, max: 20 }, (q) => session.commit({ q })),
  ];
  if (whyNotLive) for (const field of fields) disable(field.el, whyNotLive);
  const labels = fields.map((field, k) => element("label", {}, names[k], field.el));
  const help = whyNotLive ? `${whyNotLive}.` : "With q above 1, large differences count for more.";
  const el = box("st-drawer st-settings", ...labels, element("span", { class: "st-aside" }, help));
  return {
    el,
    update() {
      show(el, view.drawer === "settings");
      for (const [k, value] of [...bins(), session.get("q")].entries()) fields[k].set(String(value ?? ""));
    },
  };
}
