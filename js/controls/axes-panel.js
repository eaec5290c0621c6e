// The columns' axes, which are also the handle of the manual tour.

/** @import { Place } from "../dom/canvas.js" */
/** @import { Axis } from "../geometry/axis-labels.js" */
/** @import { Control } from "./view.js" */
import { box, element, setText } from "../dom/element.js";
import { arrows, onKeys } from "../dom/keys.js";
import { drawAxes, fitLabels } from "../draw/axes.js";
import { guideRadius, overlap } from "../geometry/axis-labels.js";
import { steer } from "../geometry/steer.js";
import { memo } from "../state/memo.js";

const HELP =
  "Drag an axis to turn the plane. With keys: Enter or Page Up and Page Down pick an axis, and the arrows move it.";

/** @type {(axes: Axis[], at: Place, reach: number) => number} */
function axisAt(axes, { x, y }, reach) {
  const gaps = axes.map((axis) => Math.hypot(axis.x - x, axis.y - y));
  const nearest = gaps.indexOf(Math.min(...gaps));
  const named = axes.findIndex(
    ({ label }) => label && overlap(label, { left: x, top: y, width: 0, height: 0 }),
  );
  if (gaps[nearest] < 6) return nearest;
  return named < 0 && gaps[nearest] < reach ? nearest : named;
}

/** @type {Control} */
export function axesPanel(view) {
  const { session } = view;
  const { player } = session;
  const canvas = view.canvas({
    tabindex: 0,
    role: "application",
    "aria-label": `Axes. ${HELP}`,
    title: HELP,
  });
  const status = element("span", { class: "st-detail", "aria-live": "polite" });
  const names = memo(fitLabels);
  /** @type {Axis[]} */
  let axes = [];
  let active = -1;
  let keyed = 0;
  let held = false;
  /** @param {number} column */
  const activate = (column) => {
    if (held || column === active) return;
    active = column;
    session.refresh();
  };

  /** @param {1 | -1} direction */
  const pick = (direction) => {
    const { length } = session.about.columns;
    keyed = (keyed + direction + length) % length;
    activate(keyed);
  };

  canvas.onDrag((start, { pointerType }) => {
    activate(axisAt(axes, start, pointerType === "touch" ? 28 : 14));
    if (active < 0) return null;
    // Each move starts from the plane that was grabbed, so going back undoes it.
    const { basis, position } = player;
    const radius = guideRadius(canvas.width, canvas.height);
    const [x, y] = basis.subarray(2 * active);
    [held, keyed] = [true, active];
    session.drag(position, basis);
    return {
      move: (at) =>
        session.drag(
          position,
          steer(basis, keyed, x + (at.x - start.x) / radius, y - (at.y - start.y) / radius),
        ),
      end() {
        held = false;
        session.pause();
      },
    };
  });
  canvas.el.addEventListener("pointermove", (event) => activate(axisAt(axes, canvas.place(event), 14)));
  for (const type of ["pointerleave", "blur"]) canvas.el.addEventListener(type, () => activate(-1));
  canvas.el.addEventListener("focus", () => canvas.el.matches(":focus-visible") && activate(keyed));
  onKeys(canvas.el, {
    ...arrows((dx, dy, { shiftKey }) => {
      const step = shiftKey ? 0.01 : 0.05;
      const [x, y] = player.basis.subarray(2 * keyed);
      activate(keyed);
      session.drag(player.position, steer(player.basis, keyed, x + dx * step, y + dy * step));
    }),
    Enter: () => pick(1),
    PageDown: () => pick(1),
    PageUp: () => pick(-1),
  });
  canvas.el.addEventListener("keyup", ({ key }) => key.startsWith("Arrow") && session.pause());

  view.onUpdate(() => {
    const { basis, about } = session.scene;
    const { theme } = view;
    const { columns } = about;
    keyed %= columns.length;
    if (!canvas.stale(basis, columns, theme, active)) return;
    const { width, height } = canvas;
    axes = drawAxes(canvas.clear(), basis, names(columns, width), { width, height, active, theme }, axes);
    setText(status, columns[active] ?? "drag to steer");
    canvas.el.toggleAttribute("data-grab", active >= 0);
  });
  return box("st-panel st-axes", box("st-title", "Axes", status), box("st-figure", canvas.el));
}
