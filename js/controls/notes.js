// Python's words: its answer to the latest request, and its advice on the data.

/** @import { Control } from "./view.js" */
import { box, element, setText, show } from "../dom/element.js";
import { memo } from "../state/memo.js";

/** @type {Control} */
export function notes(view) {
  const { session } = view;
  const answer = element("div", { class: "st-answer", role: "status" });
  const summary = element("summary", { title: "Show or hide the notes" });
  const list = element("ul");
  const advice = element("details", { open: "" }, summary, list);
  const fill = memo((/** @type {string[]} */ lines) => {
    setText(summary, lines.length === 1 ? "1 note" : `${lines.length} notes`);
    list.replaceChildren(...lines.map((line) => element("li", {}, line)));
    show(advice, lines.length > 0);
  });
  view.onUpdate(() => {
    const said = session.get("_answer");
    setText(answer, said?.text ?? "");
    answer.toggleAttribute("data-failed", said?.failed ?? false);
    fill(session.get("_advice"));
  });
  return box("st-notes", answer, advice);
}
