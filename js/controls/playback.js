/** @import { Session } from "../state/session.js" */
/** @import { Control } from "./view.js" */
import { box, element, setAttribute, setLabel } from "../dom/element.js";
import { icon } from "../dom/icons.js";
import { iconButton } from "../dom/inputs.js";
import { significant } from "../draw/format.js";
import { memo } from "../state/memo.js";

const SPEEDS = [0.25, 0.5, 1, 2, 4];

/** The keys that the picture and the time line share. @param {Session} session */
export const playKeys = (session) => ({
  " ": () => session.toggle(),
  Home: () => session.seek(0),
  End: () => session.seek(session.player.path.end),
});

/** @type {Control} */
export function playButtons(view) {
  const { session } = view;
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
  view.onUpdate(() => showState(session.player.playing));
  return box(
    "st-group",
    iconButton("restart", "Restart", restart),
    iconButton("back", "Previous key frame", () => session.step(-1)),
    play,
    iconButton("forward", "Next key frame", () => session.step(1)),
  );
}

/** @type {Control} */
export function speedAndLoop(view) {
  const { session } = view;
  const loop = iconButton("loop", "Loop", () => session.commit({ loop: !session.get("loop") }));
  const speed = element("select");
  setLabel(speed, "Speed");
  speed.addEventListener("change", () => session.commit({ speed: Number(speed.value) }));
  const offer = memo((/** @type {number} */ current) => {
    const values = [...new Set([...SPEEDS, current])].sort((a, b) => a - b);
    speed.replaceChildren(...values.map((value) => new Option(`${significant(value, 3)}×`, String(value))));
    speed.value = String(current);
  });
  view.onUpdate(() => {
    offer(session.get("speed"));
    setAttribute(loop, "aria-pressed", session.get("loop"));
  });
  return box("st-group", speed, loop);
}
