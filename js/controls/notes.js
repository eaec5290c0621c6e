// Python's words: its answer to the latest request, and its advice on the data.

/** @import { Control } from "../types.js" */
/** @import { View } from "./view.js" */
import { box, element, setAttribute, setText, show } from "../dom/element.js";
import { memo } from "../state/memo.js";

/** @type {(view: View) => Control} */
export function notes({ session }) {
  const answer = element("div", { class: "st-answer", role: "status" });
  const summary = element("summary", { title: "Show or hide the notes" });
  const list = element("ul");
  const advice = element("details", { open: "" }, summary, list);
  const fill = memo((/** @type {string[]} */ lines) => {
    setText(summary, lines.length === 1 ? "1 note" : `${lines.length} notes`);
    list.replaceChildren(...lines.map((line) => element("li", {}, line)));
    show(advice, lines.length > 0);
  });
  return {
    el: box("st-notes", answer, advice),
    update() {
      const said = session.get("_answer");
      setText(answer, said?.text ?? "");
      setAttribute(answer, "data-failed", said?.failed ? "" : null);
      fill(session.get("_advice"));
    },
  };
}
