// The way to a plane that can be read: two columns by name, or the nearest plane with few.

/** @import { Units } from "../types.js" */
/** @import { View } from "./view.js" */
import { aside, element, setText } from "../dom/element.js";
import { button, disable } from "../dom/inputs.js";
import { combine, dot, norm } from "../geometry/vectors.js";
import { memo } from "../state/memo.js";
import { drawer } from "./drawer.js";

const NAME = "Columns";
const SIMPLIFY = "Turn to the nearest plane with fewer columns that keeps most of the index";

/** The direction along which one of the user's columns grows. @type {(units: Units, j: number) => Float64Array} */
function directionOf({ names, forward }, j) {
  const own = Float64Array.from(
    { length: forward.length / names.length },
    (_, i) => forward[i * names.length + j],
  );
  return own.map((weight) => weight / norm(own));
}

/** @param {View} view */
export function columnsDrawer(view) {
  const { session } = view;
  const selects = ["Across", "Up"].map((name) => element("select", { "aria-label": name }));
  const labels = selects.map((el) => element("label", { class: "st-setting" }, el.ariaLabel ?? "", el));
  const turn = () => {
    const [x, other] = selects.map((el) => directionOf(session.about.units, el.selectedIndex));
    const y = combine(1, other, -dot(x, other), x);
    if (norm(y) < 1e-6) return view.say("Choose two different columns");
    session.visit(
      Float64Array.from({ length: 2 * x.length }, (_, k) => (k % 2 ? y[k >> 1] / norm(y) : x[k >> 1])),
    );
  };
  const go = button("st-button", "Turn to the plane of these two columns", turn, "Show these two");
  const running = () => session.get("_job")?.name === "simplify" && !session.silent;
  const simplify = button("st-button", SIMPLIFY, () => {
    session.pause();
    session.requests.ask(running() ? "stop" : "simplify");
  });
  const fill = memo((/** @type {Units} */ { names }) => {
    for (const [k, el] of selects.entries()) {
      el.replaceChildren(...names.map((name) => new Option(name)));
      el.selectedIndex = k;
    }
  });
  view.onUpdate(() => {
    if (view.drawer !== NAME) return;
    fill(session.about.units);
    setText(simplify, running() ? "Stop" : "Simplify");
    disable(simplify, session.whyNotLive, SIMPLIFY);
  });
  const tip = "Turn to two columns, or simplify the plane";
  return drawer(view, { name: NAME, tip }, ...labels, go, simplify, aside(`${SIMPLIFY}.`));
}
