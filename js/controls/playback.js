/** @import { Control } from "../types.js" */
/** @import { View } from "./view.js" */
import { box, element, setAttribute, setLabel } from "../dom/element.js";
import { icon } from "../dom/icons.js";
import { iconButton } from "../dom/inputs.js";
import { significant } from "../draw/format.js";
import { memo } from "../state/memo.js";

const SPEEDS = [0.25, 0.5, 1, 2, 4];

/** @type {(view: View) => Control} */
export function playButtons({ session }) {
  const play = iconButton("play", "Play", () => session.toggle());
  play.classList.add("st-play");
  const showState = memo((/** @type {boolean} */ playing) => {
    play.replaceChildren(icon(playing ? "pause" : "play"));
    setLabel(play, playing ? "Pause" : "Play");
  });
  const restart = () => {
    session.seek(0);
    session.play();
  };
  const el = box(
    "st-group",
    iconButton("restart", "Restart", restart),
    iconButton("back", "Previous key frame", () => session.step(-1)),
    play,
    iconButton("forward", "Next key frame", () => session.step(1)),
  );
  return { el, update: () => showState(session.player.playing) };
}

/** @type {(view: View) => Control} */
export function speedAndLoop({ session }) {
  const loop = iconButton("loop", "Loop", () => session.commit({ loop: !session.get("loop") }));
  const speed = element("select");
  setLabel(speed, "Speed");
  speed.addEventListener("change", () => session.commit({ speed: Number(speed.value) }));
  const offer = memo((/** @type {number} */ current) => {
    const values = [...new Set([...SPEEDS, current])].sort((a, b) => a - b);
    speed.replaceChildren(
      ...values.map((value) => element("option", { value }, `${significant(value, 3)}×`)),
    );
    speed.value = String(current);
  });
  return {
    el: box("st-group", speed, loop),
    update() {
      offer(session.get("speed"));
      setAttribute(loop, "aria-pressed", session.get("loop"));
    },
  };
}
