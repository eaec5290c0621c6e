// What the marks in the picture stand for, in its corner.

/** @import { Control } from "./view.js" */
import { box, show } from "../dom/element.js";
import { key } from "./legend.js";

/** @type {Control} */
export function pictureKey(view) {
  const { session } = view;
  const ball = box("st-key", ...key("none", "where the index looks", "st-ball"));
  const dropped = box("st-key", ...key("none", "not in the index", "st-hollow"));
  const rest = box("st-key", ...key("var(--st-haze)", "the rest", "st-patch"));
  view.onUpdate(() => {
    show(dropped, Boolean(session.get("_cloud")?.dropped));
    show(rest, !session.about.paints && session.get("view") !== "projection");
  });
  return box("st-picture-key", ball, dropped, rest);
}
