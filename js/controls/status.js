// A line under the picture for what went wrong, or for what a search had to say.

/** @import { Control } from "./view.js" */
import { element, setText } from "../dom/element.js";

const COMPILING = "Compiling the search, which happens once after installing…";
const SILENT = "Python is not answering. If it is busy, wait; if its kernel has stopped, run the cell again.";

/** @type {Control} */
export function status(view) {
  const { session } = view;
  const el = element("div", { class: "st-answer", role: "status" });
  view.onUpdate(() => {
    const said = session.verdict === null ? session.get("_answer") : null;
    const answer = session.requests.watchdog.compiling ? { text: COMPILING, failed: false } : said;
    const { text, failed } = session.silent ? { text: SILENT, failed: true } : (answer ?? {});
    setText(el, text ?? "");
    el.toggleAttribute("data-failed", failed ?? false);
  });
  return el;
}
