// How to read the picture, for someone who has not read the manual.

/** @import { About } from "../types.js" */
/** @import { View } from "./view.js" */
import { element } from "../dom/element.js";
import { memo } from "../state/memo.js";
import { drawer } from "./drawer.js";

/** What the picture is, in one sentence. @param {About} about */
export const whatIsShown = ({ paints, columns }) =>
  paints
    ? `A flat cut through ${columns.length} dimensions: its colours are a model's predictions, and dots are rows near it.`
    : `A thin slice through ${columns.length} dimensions: dots are the rows in it, and the grey haze is all the others.`;

/** @type {(about: About) => (string[] | false)[]} */
const entries = (about) => [
  ["The picture", whatIsShown(about)],
  !about.paints && [
    "Hole and grain",
    "A hole is where the slice is emptier than the haze, and a grain is where it is denser. A projection hides both.",
  ],
  about.finding !== null && [
    "Findings",
    "The outline is the hole or grain that the sentence describes. Pale dots in it lie in front or behind. Expected shows the same slice as it would be with nothing there.",
  ],
  about.finding === null &&
    about.discoverable && [
      "Discover",
      "This slice passes through the middle. Discover looks for holes and grains anywhere, in a cloud of any shape.",
    ],
  [
    "The index",
    `It scores ${about.paints ? "a plane" : "how much the slice differs from the rest"}${about.finding === null ? ", within the thin circle" : ""}. The curve is the index along the tour.`,
  ],
  about.adjustable.includes("bins") && [
    "Bins",
    "Rows are counted in these cells. The outlined ones differ by more than noise, and add up to the index.",
  ],
  ["Axes", "Each line is a column. The longer it is, the more of it you see. Drag one to turn the slice."],
  ["Best planes", "1 is the best that the search found, and the others are its runners-up."],
  [
    "Keys",
    "Space plays, ← and → step, Ctrl with the wheel zooms, Shift with a drag selects, and Escape leaves.",
  ],
];

/** @param {View} view */
export function helpDrawer(view) {
  const list = element("dl", { class: "st-help" });
  const fill = memo((/** @type {About} */ about) => {
    const pairs = entries(about).filter((entry) => entry !== false);
    list.replaceChildren(
      ...pairs.flatMap(([term, text]) => [element("dt", {}, term), element("dd", {}, text)]),
    );
  });
  view.onUpdate(() => fill(view.session.about));
  return drawer(view, { name: "Help", symbol: "help", tip: "How to read the picture" }, list);
}
