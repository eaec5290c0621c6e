// What is in view, in words.

/** @import { Control } from "./view.js" */
import { element, setAttribute, setText, show } from "../dom/element.js";

/** @type {Control} */
export function sentence(view) {
  const { session } = view;
  const el = element("p", { class: "st-sentence", role: "status" });
  view.onUpdate(() => {
    const { finding, atHome, about } = session.scene;
    const explanation = atHome ? about.caption : "";
    const asking = session.get("_job")?.name === "explain" ? "Asking the model about that row…" : "";
    const text = asking || explanation || (finding?.sentence ?? session.get("_remark"));
    setText(el, text);
    show(el, text !== "");
    setAttribute(el, "data-kind", finding?.kind ?? null);
  });
  return el;
}
