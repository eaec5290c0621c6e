// The keys that the widget uses, and those that it must keep from the notebook around it.

/** @typedef {Record<string, (event: KeyboardEvent) => void>} KeyActions */

/** @type {Record<string, [number, number]>} */
const ARROWS = { ArrowLeft: [-1, 0], ArrowRight: [1, 0], ArrowUp: [0, 1], ArrowDown: [0, -1] };
// With Ctrl or Cmd, these undo, cut, paste, merge, split, move or delete cells.
const EDITS_CELLS = /^([zyxvmd/_-]|Backspace|Delete|Arrow\w+)$/i;

/** @param {KeyboardEvent} event */
const runsCell = ({ key, shiftKey, ctrlKey, metaKey, altKey }) =>
  key === "Enter" && (shiftKey || ctrlKey || metaKey || altKey);

/** Act on the keys in a table, and leave all others alone. @type {(el: HTMLElement, actions: KeyActions) => void} */
export function onKeys(el, actions) {
  el.addEventListener("keydown", (event) => {
    if (!Object.hasOwn(actions, event.key) || event.ctrlKey || event.metaKey || event.altKey) return;
    if (runsCell(event)) return;
    event.preventDefault();
    actions[event.key](event);
  });
}

/** @type {(action: (x: number, y: number, event: KeyboardEvent) => void) => KeyActions} */
export const arrows = (action) =>
  Object.fromEntries(Object.entries(ARROWS).map(([key, [x, y]]) => [key, (event) => action(x, y, event)]));

/** A notebook takes most bare keys as orders to edit its cells, so none of those is for it.
 * @param {KeyboardEvent} event
 */
function isForNotebook(event) {
  if (event.ctrlKey || event.metaKey) return !EDITS_CELLS.test(event.key);
  return runsCell(event) || /^F\d+$/.test(event.key);
}

/** Give the focus to whatever holds the widget: in a notebook, its cell. @param {HTMLElement} root */
export function leave(root) {
  const focused = root.querySelector(":focus");
  if (focused instanceof HTMLElement) focused.blur();
  const holder = root.closest(".jp-Cell") ?? root.closest("[tabindex]");
  if (holder instanceof HTMLElement) holder.focus({ preventScroll: true });
}

/** Let the notebook run cells and save while the focus is in the widget, but not edit cells.
 * @param {HTMLElement} root
 */
export function shareKeys(root) {
  // JupyterLab looks for this attribute, whether or not the event reaches it.
  /** @param {boolean} suppress */
  const suppressShortcuts = (suppress) => root.toggleAttribute("data-lm-suppress-shortcuts", suppress);
  suppressShortcuts(true);
  for (const type of /** @type {const} */ (["keydown", "keyup", "keypress"])) {
    root.addEventListener(type, (event) => {
      if (type === "keydown" && event.key === "Escape" && !event.defaultPrevented) leave(root);
      if (!isForNotebook(event)) return event.stopPropagation();
      suppressShortcuts(false);
      setTimeout(suppressShortcuts, 0, true);
    });
  }
}
