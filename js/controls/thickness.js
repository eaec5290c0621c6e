/** @import { Control } from "./view.js" */
import { element, setText, show } from "../dom/element.js";
import { slider } from "../dom/inputs.js";
import { significant } from "../draw/format.js";
import { memo } from "../state/memo.js";

/** @type {Control} */
export function thickness(view) {
  const { session } = view;
  // Logarithmic, since the rows in the slice grow as a power of h.
  const scale = memo((/** @type {number} */ radius) => {
    const thinnest = Math.min(radius / 50, session.get("h"));
    return { thinnest, span: Math.log(Math.max(radius, session.get("h")) / thinnest) };
  });
  const input = slider("Thickness", {
    preview(share) {
      const { thinnest, span } = scale(session.about.radius);
      session.preview({ h: significant(thinnest * Math.exp(span * share), 3) });
    },
    commit: () => session.commit(),
  });
  const output = element("span", { class: "st-number" });
  const title = "h: rows nearer than this to the plane are in the slice, in scaled units";
  const el = element("label", { class: "st-thickness", title }, "thickness", input.el, output);
  view.onUpdate(() => {
    show(el, !session.about.model?.every_row && session.about.columns.length > 2);
    const { thinnest, span } = scale(session.about.radius);
    const h = session.get("h");
    setText(output, String(significant(h, 3)));
    input.set(Math.log(h / thinnest) / span, output.textContent);
  });
  return el;
}
