// How to read a model's paint and the marks on its rows.

/** @import { Control } from "./view.js" */
import { aside, box, element, setText, show } from "../dom/element.js";
import { button } from "../dom/inputs.js";
import { significant } from "../draw/format.js";
import { key } from "./legend.js";

/** @type {Control} */
export function modelKey(view) {
  const { session } = view;
  const [low, name, high] = [element("span"), element("span"), element("span")];
  const confidence = box("st-ramp st-confidence", element("div"), low, name, high);
  /** @type {(text: string, shape: string, tip: string) => HTMLElement} */
  const mark = (text, shape, tip) => element("div", { class: "st-key", title: tip }, ...key("", text, shape));
  const far = mark("faded: far from any row", "st-patch st-far", "The model is extrapolating there");
  const misplaced = mark(
    "misplaced by this plane",
    "st-ringed",
    "The model predicts another class for this row than the plane paints under it",
  );
  const leftOut = mark("its class is off this plane", "st-small", "Another of the best planes may show it");
  const mistaken = mark("the model's mistake", "st-crossed", "Its true label is not the predicted one");
  const invitation = aside();
  const el = box("st-panel st-model-key", confidence, far, misplaced, leftOut, mistaken, invitation);
  view.onUpdate(() => {
    const { model, probed } = session.about;
    show(el, model !== null);
    if (!model) return;
    const classes = model.kind === "classes";
    show(confidence, classes && model.value_name !== "");
    setText(name, model.value_name);
    for (const [k, end] of [low, high].entries()) setText(end, String(significant(model.value_range[k], 2)));
    show(far, !probed && model.kind !== "credible");
    show(misplaced, classes && !probed);
    show(
      leftOut,
      session.get("_timeline").optima.placed.some((each) => each?.left_out.some(Boolean)),
    );
    show(mistaken, model.mistaken !== null);
    setText(invitation, model.explains && !session.about.offline ? "Click a row to ask why." : "");
  });
  return el;
}

/** @type {Control} */
export function returnButton(view) {
  const { session } = view;
  const back = button(
    "st-button",
    "Go back to the view of all rows",
    () => session.requests.ask("return"),
    "Back",
  );
  const el = box("st-finding-buttons", back);
  view.onUpdate(() => show(el, session.get("_can_return")));
  return el;
}
