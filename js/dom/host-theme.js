// Which theme the page around the widget has.

/** @import { ThemeName } from "../types.js" */

/** @type {(color: string) => number | null} */
function brightness(color) {
  // A canvas understands every CSS colour syntax that a host may use.
  const context = new OffscreenCanvas(1, 1).getContext("2d", { willReadFrequently: true });
  if (!context) return null;
  context.fillStyle = color;
  context.fillRect(0, 0, 1, 1);
  const [red, green, blue, alpha] = context.getImageData(0, 0, 1, 1).data;
  return alpha < 128 ? null : (0.3 * red + 0.59 * green + 0.11 * blue) / 255;
}

/** Every host names its themes differently, so look at the colour that lies behind the widget.
 * @type {(el: HTMLElement) => ThemeName}
 */
export function hostTheme(el) {
  /** @type {Node | null} */
  let node = el.parentNode;
  for (; node; node = node instanceof ShadowRoot ? node.host : node.parentNode) {
    const level = node instanceof Element ? brightness(getComputedStyle(node).backgroundColor) : null;
    if (level !== null) return level < 0.5 ? "dark" : "light";
  }
  return (brightness(getComputedStyle(document.body).color) ?? 0) > 0.5 ? "dark" : "light";
}

/** Call back whenever the host may have changed its theme.
 * @type {(callback: () => void, signal: AbortSignal) => void}
 */
export function watchHost(callback, signal) {
  let timer = 0;
  const notice = () => {
    callback();
    // A host may mark the change before its new style sheet has loaded.
    clearTimeout(timer);
    timer = setTimeout(callback, 600);
  };
  const observer = new MutationObserver(notice);
  for (const el of [document.documentElement, document.body]) observer.observe(el, { attributes: true });
  matchMedia("(prefers-color-scheme: dark)").addEventListener("change", notice, { signal });
  signal.addEventListener("abort", () => {
    observer.disconnect();
    clearTimeout(timer);
  });
}
