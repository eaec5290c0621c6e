/** @import { Control } from "../types.js" */
/** @import { View } from "./view.js" */
import { element, setText } from "../dom/element.js";
import { slider } from "../dom/inputs.js";
import { significant } from "../draw/format.js";

/** @type {(view: View) => Control} */
export function thickness({ session }) {
  const { radius } = session.about;
  // Logarithmic, since the rows in the slice grow as a power of h.
  const thinnest = Math.min(radius / 50, session.get("h"));
  const span = Math.log(Math.max(radius, session.get("h")) / thinnest);
  const input = slider("Thickness", {
    preview: (share) => session.preview({ h: significant(thinnest * Math.exp(span * share), 3) }),
    commit: () => session.commit(),
  });
  const output = element("span", { class: "st-number" });
  const title = "h: rows nearer than this to the plane are in the slice, in scaled units";
  return {
    el: element("label", { class: "st-thickness", title }, "thickness", input.el, output),
    update() {
      const h = session.get("h");
      setText(output, String(significant(h, 3)));
      input.set(Math.log(h / thinnest) / span, output.textContent);
    },
  };
}
