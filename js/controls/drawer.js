/** @import { IconName } from "../dom/icons.js" */
/** @import { View } from "./view.js" */
import { box, setAttribute, show } from "../dom/element.js";
import { icon } from "../dom/icons.js";
import { button } from "../dom/inputs.js";

/** A panel that is shown on request, one at a time, and the button that opens it.
 * @type {(view: View, label: {name: string, symbol: IconName, tip: string}, ...content: Node[]) => {el: HTMLElement, opener: HTMLElement}}
 */
export function drawer(view, { name, symbol, tip }, ...content) {
  const toggle = () => view.change({ drawer: view.drawer === name ? "" : name });
  const opener = button("st-flat", tip, toggle, icon(symbol), name);
  const el = box(`st-drawer st-${name.toLowerCase()}`, ...content);
  view.onUpdate(() => {
    setAttribute(opener, "aria-expanded", view.drawer === name);
    show(el, view.drawer === name);
  });
  return { el, opener };
}
