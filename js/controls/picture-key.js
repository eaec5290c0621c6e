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
  const other = box("st-key", ...key("none", "the other table", "st-other"));
  const passing = box("st-key", ...key("var(--st-accent)", "in front of it, or behind", "st-faint"));
  view.onUpdate(() => {
    const { finding, against } = session.scene;
    show(ball, !finding && !session.about.model);
    show(passing, finding !== null && session.layout !== "projection");
    show(other, finding !== null && against && session.layout !== "expected");
    show(dropped, Boolean(session.get("_cloud")?.dropped));
    show(rest, !session.about.paints && ["slice", "both"].includes(session.layout));
  });
  return box("st-picture-key", ball, passing, other, dropped, rest);
}
