// The index and the counts, under the picture.

/** @import { Control } from "../types.js" */
/** @import { Picture } from "../draw/painter.js" */
/** @import { View } from "./view.js" */
import { box, element, setAttribute, setText, show } from "../dom/element.js";
import { button } from "../dom/inputs.js";
import { counted, scored, significant } from "../draw/format.js";
import { packRows, unpackRows } from "../state/codec.js";
import { indexReading, valueAt } from "../state/find-readings.js";
import { memo } from "../state/memo.js";

/** @param {Picture} picture */
function inSlice({ scene: { count, cloud }, tally, sampled }) {
  if (count !== null) return counted(count);
  return sampled && cloud
    ? `≈ ${counted(significant(Math.round(tally.inside * cloud.weight), 2))}`
    : counted(tally.inside);
}

/** @param {Picture} picture */
function thinning({ scene: { cloud, about, count }, tally, sampled, source }) {
  if (!cloud || cloud.uniform === about.total) return "";
  if (source !== cloud && tally.inside !== count)
    return `The slice is thinned to ${counted(tally.inside)} rows`;
  return `${sampled ? "Thinned" : "Outside the slice, thinned"} to ${counted(cloud.uniform)} of ${counted(about.total)} rows`;
}

/** @type {(view: View) => Control} */
export function readout(view) {
  const { session } = view;
  const value = element("b", { class: "st-value" });
  const count = element("b", { class: "st-count" });
  const chosen = button("st-chip", "Clear the selection", () => session.commit({ selection: packRows([]) }));
  const aside = element("span", { class: "st-aside" });
  const selected = memo((/** @type {Uint8Array} */ selection) => unpackRows(selection).length);
  let due = 0;
  const near = session.about.paints ? " rows near the plane" : " in the slice";
  const counter = element("span", {}, count, near);
  show(counter, !session.about.probed);
  return {
    el: box("st-readout", element("span", {}, "index ", value), counter, chosen, aside),
    update() {
      const { picture } = view;
      // Nobody can read numbers that change with every frame.
      if (session.moving && performance.now() < due) return;
      due = performance.now() + 100;
      const reading = indexReading(session);
      setText(value, reading ? scored(valueAt(reading)) : view.whyNotLive ? "–" : "…");
      setAttribute(value, "data-rough", reading?.exact === false ? "" : null);
      setAttribute(
        value,
        "title",
        reading ? (reading.exact ? null : "Estimated from nearby planes") : view.whyNotLive,
      );
      setText(count, picture?.scene.cloud ? inSlice(picture) : "…");
      setText(aside, picture ? thinning(picture) : "");
      const rows = selected(session.get("selection"));
      setText(chosen, `${counted(rows)} selected ×`);
      show(chosen, rows > 0);
      const index = reading ? `index ${reading.exact ? "" : "≈ "}${value.textContent}` : "";
      const parts = [
        index,
        counter.hidden ? "" : counter.textContent,
        `h = ${significant(session.get("h"), 3)}`,
        aside.textContent,
      ];
      view.caption = parts.filter(Boolean).join("  ·  ");
    },
  };
}
