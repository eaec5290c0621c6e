/** @import { Control } from "../types.js" */
/** @import { View } from "./view.js" */
import { box, setAttribute } from "../dom/element.js";
import { choices, iconButton } from "../dom/inputs.js";
import { resetView, zoomed } from "./gestures.js";

/** @type {(view: View) => Control} */
export const viewSwitch = ({ session }) =>
  choices(
    "View",
    [
      { value: "slice", text: "Slice", tip: "The rows near the plane, over the density of the rest" },
      { value: "projection", text: "Projection", tip: "All rows, flattened onto the plane" },
      { value: "both", text: "Both", tip: "The slice beside the projection" },
    ],
    () => session.get("view"),
    (view) => session.commit({ view }),
  );

/** @type {(view: View) => Control} */
export function tools(view) {
  const { session } = view;
  const tool = choices(
    "Tool",
    [
      { value: "move", icon: "move", tip: "Pan" },
      { value: "lasso", icon: "lasso", tip: "Select rows with a lasso" },
      { value: "anchor", icon: "anchor", tip: "Anchor the slice at a row" },
    ],
    () => view.tool,
    (chosen) => view.change({ tool: chosen }),
  );
  const reset = iconButton("home", "Reset the zoom", () => resetView(session));
  const zoom = box(
    "st-group",
    iconButton("zoomOut", "Zoom out", () => session.commit(zoomed(session, Math.SQRT1_2))),
    iconButton("zoomIn", "Zoom in", () => session.commit(zoomed(session, Math.SQRT2))),
    reset,
  );
  return {
    el: box("st-tools", tool.el, zoom),
    update() {
      tool.update();
      setAttribute(
        reset,
        "data-idle",
        session.get("zoom") === 1 && !session.get("pan").some(Boolean) ? "" : null,
      );
    },
  };
}
