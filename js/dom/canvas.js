import { element } from "./element.js";

// More pixels than this cost frames and show nothing more.
const MOST_PIXELS = 5_000_000;

/** @typedef {{x: number, y: number}} Place  In CSS pixels from the canvas's corner, whatever scales the page. */

/** @param {HTMLCanvasElement} canvas */
export function contextOf(canvas, opaque = false) {
  const context = canvas.getContext("2d", { alpha: !opaque });
  if (!context) throw new Error("This browser cannot draw on a canvas.");
  return context;
}

/** A canvas that keeps one of its pixels for each of the screen's. */
export class Canvas {
  width = 0;
  height = 0;
  ratio = 1;
  /** @type {unknown[]} */
  #drawn = [];
  #changed;

  /**
   * @param {import("./element.js").Attributes} attributes
   * @param {() => void} changed  Called when it needs drawing again.
   * @param {AbortSignal} signal
   * @param {boolean} opaque  Every pixel will be painted, which spares the browser some blending.
   */
  constructor(attributes, changed, signal, opaque) {
    this.el = element("canvas", attributes);
    this.context = contextOf(this.el, opaque);
    this.#changed = changed;
    const observer = new ResizeObserver(() => this.#measure());
    observer.observe(this.el);
    // No event tells of a new CSS transform, so also look when the pointer comes.
    this.el.addEventListener("pointerenter", () => this.#measure());
    const watchRatio = () => {
      this.#measure();
      const query = matchMedia(`(resolution: ${devicePixelRatio}dppx)`);
      query.addEventListener("change", watchRatio, { once: true, signal });
    };
    watchRatio();
    signal.addEventListener("abort", () => {
      observer.disconnect();
      this.el.width = 0;
    });
  }

  #measure() {
    const { clientWidth: width, clientHeight: height } = this.el;
    const scaling = Math.round((50 * this.el.getBoundingClientRect().width) / width) / 50 || 1;
    const ratio = Math.min(devicePixelRatio * scaling, Math.sqrt(MOST_PIXELS / (width * height)));
    if (width === this.width && height === this.height && ratio === this.ratio) return;
    // With a pixel for each of the screen's there is nothing to smooth, and smoothing is slow without a GPU.
    this.el.style.imageRendering = ratio === devicePixelRatio ? "pixelated" : "";
    Object.assign(this, { width, height, ratio });
    this.#changed();
  }

  /**
   * Whether it must be drawn: it has room, and its size or one of these inputs differs from last time.
   * @param {unknown[]} inputs
   */
  stale(...inputs) {
    const { el, width, height, ratio } = this;
    const now = [width, height, ratio, ...inputs];
    const before = this.#drawn;
    this.#drawn = now;
    if (!width || !height || now.every((input, k) => Object.is(input, before[k]))) return false;
    const [across, down] = [width, height].map((side) => Math.max(Math.round(side * ratio), 1));
    if (el.width !== across || el.height !== down) Object.assign(el, { width: across, height: down });
    return true;
  }

  /** Wipe it, and draw in CSS pixels from now on. */
  clear() {
    this.context.setTransform(this.ratio, 0, 0, this.ratio, 0, 0);
    this.context.clearRect(0, 0, this.width + 1, this.height + 1);
    return this.context;
  }

  /** @type {(event: MouseEvent) => Place} */
  place({ clientX, clientY }) {
    const { left, top, width, height } = this.el.getBoundingClientRect();
    return { x: ((clientX - left) * this.width) / width, y: ((clientY - top) * this.height) / height };
  }

  /**
   * Follow drags of one pointer. `begin` returns what to do as it moves and ends, or null to ignore it.
   * @param {(start: Place, event: PointerEvent) => {move: (at: Place) => void, end: (cancelled: boolean) => void} | null} begin
   */
  onDrag(begin) {
    const { el } = this;
    el.addEventListener("pointerdown", (down) => {
      const drag = down.isPrimary && down.button === 0 ? begin(this.place(down), down) : null;
      if (!drag) return;
      const over = new AbortController();
      /** @type {(type: "pointermove" | "pointerup" | "pointercancel", act: (event: PointerEvent) => void) => void} */
      const on = (type, act) =>
        el.addEventListener(type, (event) => event.pointerId === down.pointerId && act(event), over);
      el.setPointerCapture(down.pointerId);
      on("pointermove", (event) => drag.move(this.place(event)));
      for (const type of /** @type {const} */ (["pointerup", "pointercancel"])) {
        on(type, () => {
          over.abort();
          drag.end(type === "pointercancel");
        });
      }
    });
  }
}
