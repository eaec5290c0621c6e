/** @import { ThemeName } from "../types.js" */
/** @import { Attributes } from "../dom/element.js" */
/** @import { Picture } from "../draw/painter.js" */
/** @import { Session } from "../state/session.js" */
import { Canvas } from "../dom/canvas.js";
import { packTheme } from "../draw/theme.js";
import { watchScene } from "../state/scene.js";

const TOAST_MILLISECONDS = 2500;

/** What the controls of one view share. Nothing here outlasts the view, or reaches Python. */
export class View {
  /** @type {"move" | "lasso" | "anchor"} */
  tool = "move";
  /** @type {"anchor" | "settings" | null} */
  drawer = null;
  /** The first pane's latest picture. @type {Picture | null} */
  picture = null;
  caption = "";
  toast = "";
  #timer = 0;

  /**
   * @param {Session} session
   * @param {HTMLElement} root
   * @param {AbortSignal} signal  Aborts when the view is removed.
   */
  constructor(session, root, signal) {
    this.session = session;
    this.root = root;
    this.signal = signal;
    this.watch = watchScene(session);
    this.scene = this.watch();
    this.theme = packTheme("light", session.about.themes.light);
    signal.addEventListener("abort", () => clearTimeout(this.#timer));
  }

  /** Why the index cannot be asked anything new, or null if it can. */
  get whyNotLive() {
    const { live, offline } = this.session.about;
    if (live) return null;
    return offline ? "Needs Python, which this page does not have" : "Needs the index, which was not saved";
  }

  /** @param {ThemeName} name */
  applyTheme(name) {
    const { root } = this;
    if (root.dataset.theme === name) return;
    const colors = this.session.about.themes[name];
    this.theme = packTheme(name, colors);
    root.dataset.theme = name;
    root.style.colorScheme = name;
    for (const [role, hex] of Object.entries(colors)) root.style.setProperty(`--st-${role}`, hex);
  }

  /** @param {Partial<Pick<View, "tool" | "drawer" | "toast">>} changes */
  change(changes) {
    Object.assign(this, changes);
    this.session.refresh();
  }

  /** Show a few words over the picture for a moment. @param {string} toast */
  say(toast) {
    clearTimeout(this.#timer);
    this.#timer = setTimeout(() => this.change({ toast: "" }), TOAST_MILLISECONDS);
    this.change({ toast });
  }

  /** @param {Attributes} attributes */
  canvas(attributes, opaque = false) {
    return new Canvas(attributes, () => this.session.refresh(), this.signal, opaque);
  }
}
