// Where each control goes.

/** @import { Session } from "./state/session.js" */
import { anchorDrawer } from "./controls/anchor.js";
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
import { settingsDrawer } from "./controls/settings.js";
import { thickness } from "./controls/thickness.js";
import { timeline } from "./controls/timeline.js";
import { tools, viewSwitch } from "./controls/toolbar.js";
import { View } from "./controls/view.js";
import { box, element } from "./dom/element.js";

/** Show a tour, and return what removes it. @type {(session: Session, parent: HTMLElement) => () => void} */
export function mount(session, parent) {
  const ending = new AbortController();
  const root = element("div", { class: "st", role: "group", "aria-label": "Slice tour" });
  // Without this, JupyterLab would take `d d` in the plot as "delete this cell".
  root.dataset.lmSuppressShortcuts = "true";
  const view = new View(session, root, ending.signal);
  const drawers = [anchorDrawer(view), settingsDrawer(view)];
  root.append(
    box(
      "st-body",
      box("st-head", viewSwitch(view), tools(view)),
      box("st-main", panes(view), box("st-caption", readout(view), optima(view))),
      box("st-side", axesPanel(view), binsPanel(view), legend(view)),
      exportButtons(view),
    ),
    box("st-bar st-time", playButtons(view), timeline(view), speedAndLoop(view)),
    box("st-bar st-work", thickness(view), box("st-group", ...drawers.map((d) => d.opener)), search(view)),
    ...drawers.map((drawer) => drawer.el),
    notes(view),
  );
  for (const type of ["keydown", "keyup", "keypress"])
    root.addEventListener(type, (event) => event.stopPropagation());
  parent.append(root);
  session.attach(view);
  return () => {
    ending.abort();
    session.detach(view);
    // A host may hold on to the element, whose listeners would keep the points alive.
    root.replaceChildren();
    root.remove();
  };
}
