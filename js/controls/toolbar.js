/** @import { Control } from "./view.js" */
import { box, setText, show } from "../dom/element.js";
import { choices, iconButton } from "../dom/inputs.js";
import { resetZoom, zoomStep } from "./gestures.js";

/** @type {Control} */
export function viewSwitch(view) {
  const { session } = view;
  const { el, set, buttons } = choices(
    "View",
    [
      { value: "slice", text: "Slice", tip: "The rows near the plane, over the density of the rest" },
      { value: "projection", text: "Projection", tip: "All rows, flattened onto the plane" },
      { value: "both", text: "Both", tip: "The slice beside the projection" },
      { value: "expected", tip: "The same slice, beside the rows that were expected in it" },
    ],
    (chosen) => view.session.commit({ view: chosen }),
  );
  view.onUpdate(() => {
    set(session.layout);
    show(buttons[3], Boolean(session.about.panes.expected));
    setText(buttons[3], session.get("_findings")?.against ? "Other table" : "Expected");
  });
  return el;
}

/** @type {Control} */
export function tools(view) {
  const { session } = view;
  const tool = choices(
    "Tool",
    [
      { value: "move", icon: "move", tip: "Pan" },
      { value: "lasso", icon: "lasso", tip: "Select rows with a lasso" },
      { value: "anchor", icon: "anchor", tip: "Anchor the slice at a row" },
    ],
    (chosen) => view.change({ tool: chosen }),
  );
  const zoomOut = iconButton("zoomOut", "Zoom out", () => zoomStep(session, -1));
  const zoomIn = iconButton("zoomIn", "Zoom in", () => zoomStep(session, 1));
  const reset = iconButton("home", "Reset the zoom", () => resetZoom(session));
  view.onUpdate(() => {
    tool.set(view.tool);
    reset.toggleAttribute("data-idle", session.get("zoom") === 1 && !session.get("pan").some(Boolean));
  });
  return box("st-tools", tool.el, box("st-group", zoomOut, zoomIn, reset));
}
