// The work that only Python can do: searching, and testing what was found.

/** @import { Control } from "./view.js" */
import { box, setText, show } from "../dom/element.js";
import { button, choices, disable } from "../dom/inputs.js";

const KIND_TIPS = {
  rows: [
    "Seek a slice that is emptier than the rest somewhere",
    "Seek a slice that is denser than the rest somewhere",
  ],
  model: ["Seek the plane that the target fills", "Seek the plane that the target leaves free"],
};

/** @type {Control} */
export function search(view) {
  const { session } = view;
  const kind = choices("Search for", [{ value: "hole" }, { value: "grain" }], (chosen) =>
    session.commit({ kind: chosen }),
  );
  const run = button("st-button st-primary", "", () =>
    session.get("searching") ? session.commit({ searching: false }) : session.pause({ searching: true }),
  );
  const test = button("st-button", "", () => session.commit({ _testing: true }));
  view.onUpdate(() => {
    const { about, whyNotLive } = session;
    show(kind.el, session.get("kind") !== null);
    kind.set(session.get("kind"));
    const tips = KIND_TIPS[about.paints ? "model" : "rows"];
    for (const [k, el] of kind.buttons.entries()) disable(el, whyNotLive, tips[k]);
    setText(run, session.get("searching") ? "Stop" : "Search from here");
    disable(run, whyNotLive, "Look for a better plane, starting at this one");
    run.toggleAttribute("data-busy", session.get("searching"));
    run.style.setProperty("--st-filled", `${Math.round(100 * (session.get("_progress")?.done ?? 0))}%`);
    show(test, !about.paints);
    setText(test, session.get("_testing") ? "Testing…" : "Is it real?");
    disable(test, whyNotLive, "Test whether noise alone would give a search this much");
  });
  return box("st-search", test, kind.el, run);
}
