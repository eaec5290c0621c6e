// One view of a tour: its controls, laid out and kept up to date.

/** @import { Control, ThemeName } from "./types.js" */
/** @import { Session } from "./state/session.js" */
import { anchorPanel } from "./controls/anchor.js";
import { axesPanel } from "./controls/axes-panel.js";
import { binsPanel } from "./controls/bins-panel.js";
import { exportButtons } from "./controls/export-buttons.js";
import { legend } from "./controls/legend.js";
import { notes } from "./controls/notes.js";
import { optima } from "./controls/optima.js";
import { panes } from "./controls/panes.js";
import { playButtons, speedAndLoop } from "./controls/playback.js";
import { readout } from "./controls/readout.js";
import { search } from "./controls/search.js";
import { drawerButtons, settingsPanel } from "./controls/settings.js";
import { thickness } from "./controls/thickness.js";
import { timeline } from "./controls/timeline.js";
import { tools, viewSwitch } from "./controls/toolbar.js";
import { View } from "./controls/view.js";
import { box, element, setAttribute } from "./dom/element.js";
import { hostTheme, watchHost } from "./dom/host-theme.js";

/**
 * @param {Session} session
 * @param {HTMLElement} parent
 * @returns {() => void} Removes the view.
 */
export function mount(session, parent) {
  const ending = new AbortController();
  // Without the last attribute, JupyterLab would take `d d` in the plot as "delete this cell".
  const root = element("div", {
    class: "st",
    role: "group",
    "aria-label": "Slice tour",
    "data-lm-suppress-shortcuts": "true",
  });
  const view = new View(session, root, ending.signal);
  /** @type {Control[]} */
  const controls = [];
  /** @param {((view: View) => Control)[]} makers */
  const use = (...makers) => makers.map((make) => controls[controls.push(make(view)) - 1].el);
  root.append(
    box(
      "st-body",
      box("st-head", ...use(viewSwitch, tools)),
      box("st-main", ...use(panes), box("st-caption", ...use(readout, optima))),
      box("st-side", ...use(axesPanel, binsPanel, legend)),
      ...use(exportButtons),
    ),
    box("st-bar st-time", ...use(playButtons, timeline, speedAndLoop)),
    box("st-bar st-work", ...use(thickness, drawerButtons, search)),
    ...use(anchorPanel, settingsPanel, notes),
  );
  for (const type of ["keydown", "keyup", "keypress"])
    root.addEventListener(type, (event) => event.stopPropagation());
  parent.append(root);

  /** @type {ThemeName} */
  let behind = "light";
  const handle = {
    visible: false,
    update() {
      const wanted = session.get("theme");
      view.applyTheme(wanted === "auto" ? behind : wanted);
      view.scene = view.watch();
      for (const control of controls) control.update();
      setAttribute(root, "data-ready", "");
    },
  };
  const lookBehind = () => {
    const before = behind;
    behind = hostTheme(root);
    if (behind !== before) session.refresh();
  };
  watchHost(lookBehind, ending.signal);
  const observer = new IntersectionObserver((entries) => {
    handle.visible = entries[entries.length - 1].isIntersecting;
    lookBehind();
    session.refresh();
  });
  observer.observe(root);
  view.applyTheme(behind);
  session.attach(handle);
  return () => {
    observer.disconnect();
    ending.abort();
    session.detach(handle);
    // A host may hold on to the element, whose listeners would keep the points alive.
    root.replaceChildren();
    root.remove();
  };
}
