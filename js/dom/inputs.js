// Buttons and fields in the widget's own style.

/** @import { IconName } from "./icons.js" */
import { element, setAttribute, setLabel } from "./element.js";
import { icon } from "./icons.js";

/** @type {(className: string, tip: string, action: (event: MouseEvent) => void, ...content: (Node | string)[]) => HTMLButtonElement} */
export function button(className, tip, action, ...content) {
  const el = element("button", { type: "button", class: className, title: tip }, ...content);
  el.addEventListener("click", action);
  return el;
}

/** @type {(name: IconName, label: string, action: () => void) => HTMLButtonElement} */
export function iconButton(name, label, action) {
  const el = button("st-icon", label, action, icon(name));
  setLabel(el, label);
  return el;
}

/**
 * A row of buttons of which one is pressed.
 * @template {string} Value
 * @param {string} label
 * @param {{value: Value, tip?: string, text?: string, icon?: IconName}[]} options
 * @param {(value: Value) => void} choose
 */
export function choices(label, options, choose) {
  const buttons = options.map(({ value, tip = "", text = value, icon: name }) =>
    name ? iconButton(name, tip, () => choose(value)) : button("", tip, () => choose(value), text),
  );
  return {
    el: element("div", { class: "st-choices", role: "group", "aria-label": label }, ...buttons),
    buttons,
    /** @param {Value | null} value */
    set(value) {
      for (const [k, el] of buttons.entries()) setAttribute(el, "aria-pressed", options[k].value === value);
    },
  };
}

/**
 * A slider from 0 to 1. Its value is written only on a change from outside, so it never fights the hand.
 * @param {string} label
 * @param {{preview: (share: number) => void, commit: () => void}} actions
 */
export function slider(label, { preview, commit }) {
  const el = element("input", { type: "range", min: 0, max: 1, step: 0.005, "aria-label": label });
  el.addEventListener("input", () => preview(el.valueAsNumber));
  // A drag that ends where it began fires no "change".
  for (const type of ["change", "pointerup", "pointercancel"]) el.addEventListener(type, commit);
  let shown = Number.NaN;
  /** @type {(share: number, text: string) => void} */
  const set = (share, text) => {
    if (share === shown) return;
    shown = share;
    if (Math.abs(el.valueAsNumber - share) > 0.004) el.valueAsNumber = share;
    el.style.setProperty("--st-filled", `${100 * el.valueAsNumber}%`);
    el.setAttribute("aria-valuetext", text);
  };
  return { el, set };
}

/**
 * A number that is sent when it is complete and valid, and otherwise put back.
 * @param {string} label
 * @param {Record<string, number | string>} limits
 * @param {(value: number) => void} send
 */
export function numberField(label, limits, send) {
  const el = element("input", { type: "number", step: "any", required: "", "aria-label": label, ...limits });
  let shown = "";
  el.addEventListener("change", () => {
    if (el.reportValidity()) send(el.valueAsNumber);
    else el.value = shown;
  });
  /** @param {string} text */
  const set = (text) => {
    if (text === shown) return;
    shown = text;
    el.value = text;
  };
  return { el, set };
}

/** Grey out a control and say why, if there is a reason; otherwise give it its own tip.
 * @type {(el: Element, reason: string | null, tip: string | null) => void}
 */
export function disable(el, reason, tip) {
  el.toggleAttribute("disabled", reason !== null);
  setAttribute(el, "title", reason ?? tip);
}
