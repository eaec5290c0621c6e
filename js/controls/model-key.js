// How to read a model's paint.

/** @import { Control } from "./view.js" */
import { aside, box, element, setText, show } from "../dom/element.js";
import { button } from "../dom/inputs.js";
import { significant } from "../draw/format.js";

/** @type {Control} */
export function modelKey(view) {
  const { session } = view;
  const [low, name, high] = [element("span"), element("span"), element("span")];
  const confidence = box("st-ramp st-confidence", element("div"), low, name, high);
  const invitation = aside();
  const el = box("st-panel st-model-key", confidence, invitation);
  view.onUpdate(() => {
    const { model } = session.about;
    show(el, model !== null);
    if (!model) return;
    const classes = model.kind === "classes";
    show(confidence, classes && model.value_name !== "");
    setText(name, model.value_name);
    for (const [k, end] of [low, high].entries()) setText(end, String(significant(model.value_range[k], 2)));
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
