// The bins of the present plane: why it has its index.

/** @import { Control } from "./view.js" */
import { box, element, setAttribute, setText, show } from "../dom/element.js";
import { choices, iconButton } from "../dom/inputs.js";
import { drawBins } from "../draw/bins.js";
import { css } from "../draw/pixels.js";
import { binsAt, indexReading } from "../state/find-readings.js";

/** @type {Control} */
export function binsPanel(view) {
  const { session } = view;
  const canvas = view.canvas({
    role: "img",
    title:
      "Each bin's share of the rows in the slice, against its share of the rest. Outlined bins make the index.",
  });
  const shares = choices(
    "Bins show",
    [
      { value: "inside", tip: "Each bin's share of the rows in the slice" },
      { value: "outside", tip: "Each bin's share of the rows outside the slice" },
      { value: "difference", tip: "Where the slice is emptier or denser than the rest" },
    ],
    (chosen) => session.commit({ shares: chosen }),
  );
  const layOver = iconButton("layers", "Lay the bins over the slice", () =>
    session.commit({ show_bins: !session.get("show_bins") }),
  );
  const detail = element("span", { class: "st-detail" });
  const keys = [box("st-corner"), box("st-corner")];
  const absent = box("st-hint");
  const figure = box("st-figure", canvas.el, ...keys, absent);
  const el = box("st-panel st-bins", box("st-title", "Bins", detail, layOver), figure, shares.el);
  let due = 0;
  view.onUpdate(() => {
    const { theme } = view;
    const { scene } = session;
    show(el, session.about.adjustable.includes("bins") && !scene.about.plots.length);
    if (el.hidden) return;
    shares.set(scene.shares);
    setAttribute(layOver, "aria-pressed", session.get("show_bins"));
    const reading = indexReading(session);
    // Bins are dear to draw, and ten pictures a second look smooth.
    if (scene.moving && session.player.onPath && performance.now() < due) return;
    if (!canvas.stale(reading?.readings, reading?.k, reading?.t, scene.shares, theme, session.whyNotLive))
      return;
    due = performance.now() + 100;
    const bins = binsAt(reading);
    // While Python reads a new plane, the old bins stay, dimmed.
    figure.toggleAttribute("data-waiting", !bins);
    setText(absent, session.whyNotLive ?? "");
    show(absent, !bins && session.whyNotLive !== null);
    if (!bins) return setText(detail, "");
    const { width, height } = canvas;
    const reach = bins.grid.edges[bins.grid.edges.length - 1];
    const margin = bins.grid.binning === "polar" ? 6 : 16;
    const scale = Math.max(Math.min(width, height) / 2 - margin, 1) / reach;
    const look = { shares: scene.shares, theme, opacity: 0.8, lines: css(theme.muted, 0.22), ratio: 1 };
    drawBins(canvas.clear(), bins, { x: width / 2, y: height / 2, scale }, look);
    const counting = bins.counting.filter((part) => part > 0).length;
    setText(detail, `${counting} of ${bins.counting.length} in the index`);
    setAttribute(canvas.el, "aria-label", `Bins: ${detail.textContent}`);
    const words = scene.shares === "difference" ? ["emptier", "denser"] : ["fewer", "more"];
    for (const [k, key] of keys.entries()) {
      setText(key, words[k]);
      setAttribute(key, "data-shade", words[k]);
    }
  });
  return el;
}
