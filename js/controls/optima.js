// A button for each optimum that the search met.

/** @import { Readings } from "../types.js" */
/** @import { Control } from "./view.js" */
import { element, setAttribute, setLabel, show } from "../dom/element.js";
import { button } from "../dom/inputs.js";
import { measureOf } from "../draw/format.js";
import { unstack } from "../geometry/path.js";
import { findPlane } from "../state/find-readings.js";
import { memo } from "../state/memo.js";

/** @type {Control} */
export function optima(view) {
  const { session } = view;
  const el = element("div", { class: "st-optima", role: "group", "aria-label": "Best planes" });
  const fill = memo((/** @type {Readings} */ { bases, values, placed }) => {
    const buttons = unstack(bases, session.about.columns.length).map((basis, k) => {
      const choice = button("", "", () => session.visit(basis), String(k + 1));
      const { name, text } = measureOf(session.about.model);
      const label = `Best plane ${k + 1}${Number.isNaN(values[k]) ? "" : `, ${name} ${text(values[k])}`}`;
      setLabel(choice, placed[k] ? `${label}. ${placed[k].sentence}` : label);
      const added = placed[k]?.shows.filter(
        (one) => !placed.slice(0, k).some((other) => other?.shows.includes(one)),
      );
      if (k && added?.length) choice.append(element("small", {}, added.join(", ")));
      return choice;
    });
    el.replaceChildren(element("span", {}, "best planes"), ...buttons);
    show(el, buttons.length > 1);
    return buttons;
  });
  view.onUpdate(() => {
    const found = session.get("_timeline").optima;
    const here = findPlane(found.bases, session.player.basis);
    for (const [k, choice] of fill(found).entries()) setAttribute(choice, "aria-pressed", k === here);
  });
  return el;
}
