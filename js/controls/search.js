// The work that only Python can do: searching, and testing what was found.

/** @import { Control } from "../types.js" */
/** @import { View } from "./view.js" */
import { box, element, setAttribute, setText, show } from "../dom/element.js";
import { button, choices, disable } from "../dom/inputs.js";

/** @type {(view: View) => Control} */
export function search(view) {
  const { session, whyNotLive } = view;
  const { about } = session;
  const tips = about.paints
    ? ["Seek the plane that the target fills", "Seek the plane that the target leaves free"]
    : [
        "Seek a slice that is emptier than the rest somewhere",
        "Seek a slice that is denser than the rest somewhere",
      ];
  const kind = choices(
    "Search for",
    [
      { value: "hole", tip: tips[0] },
      { value: "grain", tip: tips[1] },
    ],
    () => session.get("kind"),
    (chosen) => session.commit({ kind: chosen }),
  );
  const words = element("span");
  const start = () =>
    session.get("searching") ? session.commit({ searching: false }) : session.pause({ searching: true });
  const run = button("st-button st-primary", "Look for a better plane, starting at this one", start, words);
  const test = button("st-button", "Test whether noise alone would give a search this much", () =>
    session.commit({ _testing: true }),
  );
  show(kind.el, session.get("kind") !== null);
  show(test, !about.paints);
  if (whyNotLive) for (const el of [run, test, ...kind.buttons]) disable(el, whyNotLive);
  return {
    el: box("st-search", test, kind.el, run),
    update() {
      const searching = session.get("searching");
      kind.update();
      setText(words, searching ? "Stop" : "Search from here");
      setAttribute(run, "data-busy", searching ? "" : null);
      run.style.setProperty("--st-filled", `${Math.round(100 * (session.get("_progress")?.done ?? 0))}%`);
      setText(test, session.get("_testing") ? "Testing…" : "Is it real?");
    },
  };
}
