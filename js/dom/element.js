// Building and changing elements. Text only ever goes in as text nodes, so a user's names are never markup.

/** @typedef {Record<string, string | number | boolean | null>} Attributes */

/**
 * @template {keyof HTMLElementTagNameMap} Tag
 * @param {Tag} tag
 * @param {Attributes} attributes
 * @param {(Node | string)[]} children
 * @returns {HTMLElementTagNameMap[Tag]}
 */
export function element(tag, attributes = {}, ...children) {
  const el = document.createElement(tag);
  for (const [name, value] of Object.entries(attributes)) setAttribute(el, name, value);
  el.append(...children);
  return el;
}

/** @type {(className: string, ...children: (Node | string)[]) => HTMLDivElement} */
export const box = (className, ...children) => element("div", { class: className }, ...children);

/** Small grey words. */
export const aside = (text = "") => element("span", { class: "st-aside" }, text);

/** These run for every frame, so they touch the page only on a change. Null removes the attribute.
 * @type {(el: Element, name: string, value: Attributes[string]) => void}
 */
export function setAttribute(el, name, value) {
  const text = value === null ? null : String(value);
  if (el.getAttribute(name) === text) return;
  if (text === null) el.removeAttribute(name);
  else el.setAttribute(name, text);
}

/** @type {(el: Element, text: string) => void} */
export function setText(el, text) {
  if (el.textContent !== text) el.textContent = text;
}

/** @type {(el: Element, shown: boolean) => void} */
export const show = (el, shown) => el.toggleAttribute("hidden", !shown);

/** @type {(el: Element, label: string) => void} */
export function setLabel(el, label) {
  setAttribute(el, "aria-label", label);
  setAttribute(el, "title", label);
}
