/** @import { View } from "./view.js" */
import { aside, element, setAttribute, setText, show } from "../dom/element.js";
import { disable, numberField } from "../dom/inputs.js";
import { drawer } from "./drawer.js";

/** @param {View} view */
export function settingsDrawer(view) {
  const { session } = view;
  const bins = () => session.get("bins") ?? [1, 1];
  const fields = [
    numberField("", { min: 1, max: 100, step: 1 }, (first) => session.commit({ bins: [first, bins()[1]] })),
    numberField("", { min: 1, max: 360, step: 1 }, (last) => session.commit({ bins: [bins()[0], last] })),
    numberField("", { min: 0.05, max: 20 }, (q) => session.commit({ q })),
  ].map((field) => ({ ...field, name: element("span") }));
  const labels = fields.map(({ name, el }) => element("label", { class: "st-setting" }, name, el));
  const help = aside();
  const tip = "The index's bins and q";
  const parts = drawer(view, { name: "Settings", symbol: "sliders", tip }, ...labels, help);
  view.onUpdate(() => {
    const { about, whyNotLive } = session;
    show(parts.opener, about.adjustable.includes("bins"));
    const square = session.get("_timeline").trace.grid?.binning === "square";
    const names = square ? ["Bins across", "Bins up", "q"] : ["Rings", "Sectors", "q"];
    for (const [k, value] of [...bins(), session.get("q")].entries()) {
      setText(fields[k].name, names[k]);
      setAttribute(fields[k].el, "aria-label", names[k]);
      fields[k].set(String(value ?? ""));
      disable(fields[k].el, whyNotLive, null);
    }
    setText(
      help,
      whyNotLive
        ? `${whyNotLive}.`
        : "Finer bins see smaller features, and need more rows. With q above 1, large differences count for more.",
    );
  });
  return parts;
}
