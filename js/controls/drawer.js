/** @import { IconName } from "../dom/icons.js" */
/** @import { View } from "./view.js" */
import { box, element, setAttribute, show } from "../dom/element.js";
import { icon } from "../dom/icons.js";
import { button, iconButton } from "../dom/inputs.js";

/**
 * @typedef {object} Drawer  A panel beside the picture. One is open at a time.
 * @property {string} name
 * @property {HTMLElement} el
 * @property {HTMLButtonElement} opener
 * @property {() => boolean} urgent  It should be open, unless the user has chosen otherwise.
 */

// A narrower widget has no room to spare beside the picture.
const ROOMY_PIXELS = 800;

/** @type {(view: View, label: {name: string, symbol?: IconName, tip: string, urgent?: () => boolean}, ...content: Node[]) => Drawer} */
export function drawer(view, { name, symbol, tip, urgent = () => false }, ...content) {
  const toggle = () => view.change({ drawer: el.hidden ? name : "" });
  const opener = button("st-flat", tip, toggle, ...(symbol ? [icon(symbol)] : []), name);
  const close = iconButton("close", `Close ${name}`, () => {
    toggle();
    opener.focus({ preventScroll: true });
  });
  // The contents may scroll, and not every browser lets the keyboard reach such a box by itself.
  const contents = element(
    "div",
    { class: "st-contents", tabindex: 0, role: "group", "aria-label": name },
    ...content,
  );
  const el = box("st-drawer", box("st-title", name, close), contents);
  el.title = tip;
  show(el, false);
  return { name, el, opener, urgent };
}

/** Show the drawer that the user chose, or else the first urgent one. @type {(view: View, drawers: Drawer[]) => HTMLElement[]} */
export function drawerSlot(view, drawers) {
  view.onUpdate(() => {
    const roomy = view.width >= ROOMY_PIXELS && !["both", "expected"].includes(view.session.layout);
    const open = view.drawer ?? (roomy ? drawers.find(({ urgent }) => urgent())?.name : "");
    for (const { name, el, opener } of drawers) {
      show(el, name === open && !opener.hidden);
      setAttribute(opener, "aria-expanded", !el.hidden);
    }
  });
  return drawers.map(({ el }) => el);
}
