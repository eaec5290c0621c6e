// The way from one view of a cloud to another. It only changes what is drawn: the state is the destination's at once.

/** @import { Scene } from "./scene.js" */
import { DRAWING } from "../geometry/drawing.js";
import { motion } from "../geometry/motion.js";
import { fromUnits, sameColumns, sameCoordinates, toUnits } from "../geometry/units.js";
import { clamp, combine, eased, norm, project } from "../geometry/vectors.js";

const SECONDS = 1.6;
const REVEAL = DRAWING.revealSeconds;
// The share of the way, on either side of its middle, over which one set of points fades into another.
const FADE = 0.2;

/** @typedef {{basis: Float64Array, anchor: Float64Array, h: number, half: number, offset: Float64Array}} Stop */

/** `offset` is the middle of the picture, from the anchor's place in it. @type {(scene: Scene) => Stop} */
function stopOf({ frame, zoom, pan, anchor, basis, h }) {
  const [x, y] = project(anchor, basis);
  const offset = Float64Array.of(frame.x + pan[0] - x, frame.y + pan[1] - y);
  return { basis, anchor, h, half: frame.half / zoom, offset };
}

/** The other end of the way, as nearly as a scene's own coordinates can give it. @type {(scene: Scene, other: Scene) => Stop} */
function seenFrom(scene, other) {
  const { about } = scene;
  if (!sameColumns(about, other.about)) return { ...stopOf(scene), half: 4 * about.spread };
  const anchor = fromUnits(toUnits(other.anchor, other.about.units), about.units);
  return { ...stopOf(other), anchor };
}

export class Travel {
  #elapsed = 0;
  #from;

  /** @param {Scene} from */
  constructor(from) {
    this.#from = from;
  }

  /** @param {number} seconds @returns {boolean} Whether there is still some way to go. */
  advance(seconds) {
    this.#elapsed += seconds;
    return this.#elapsed < SECONDS;
  }

  /** @param {Scene} to @returns {Scene} */
  towards(to) {
    const from = this.#from;
    const t = eased(this.#elapsed / SECONDS);
    if (sameCoordinates(from.about, to.about)) return between(to, stopOf(from), stopOf(to), t);
    const veil = Math.max(1 - Math.abs(t - 0.5) / FADE, 0);
    if (t < 0.5) return { ...between(from, stopOf(from), seenFrom(from, to), t), veil };
    return { ...between(to, seenFrom(to, from), stopOf(to), t), veil };
  }
}

/** From the plain plot of a finding's columns, closer and then ever thinner, so that one sees it appear. */
export class Reveal {
  #elapsed = 0;
  #loops;

  /** @param {() => boolean} loops */
  constructor(loops) {
    this.#loops = loops;
  }

  /** @param {number} seconds @returns {boolean} Whether there is still some way to go. */
  advance(seconds) {
    this.#elapsed += seconds;
    if (!this.#loops()) return this.#elapsed < REVEAL.thinned;
    this.#elapsed %= REVEAL.thinned + DRAWING.lingerSeconds;
    return true;
  }

  /** @param {Scene} to @returns {Scene} */
  towards(to) {
    const plain = to.about.plots[1];
    if (!plain || this.#elapsed >= REVEAL.thinned) return to;
    /** @type {(start: number, end: number) => number} */
    const share = (start, end) => eased(clamp((this.#elapsed - start) / (end - start), 0, 1));
    const offset = combine(1, plain.middle, -1, Float64Array.from(project(to.anchor, plain.basis)));
    const start = {
      basis: plain.basis,
      h: plain.h,
      anchor: to.anchor,
      half: Math.max(...plain.halves),
      offset,
    };
    const end = stopOf(to);
    const closer = share(REVEAL.moves, REVEAL.arrives);
    const scene = between(to, start, end, closer);
    // The frame shrinks by a constant factor, and the finding must stay in it.
    const [x, y] = project(to.anchor, scene.basis);
    const { half } = scene.frame;
    const [dx, dy] = combine(
      ((1 - closer) * half) / start.half,
      offset,
      (closer * half) / end.half,
      end.offset,
    );
    const thinner = share(REVEAL.thins, REVEAL.thinned);
    return { ...scene, frame: { x: x + dx, y: y + dy, half }, h: plain.h ** (1 - thinner) * to.h ** thinner };
  }
}

/** @type {(scene: Scene, a: Stop, b: Stop, t: number) => Scene} */
function between(scene, a, b, t) {
  const basis = motion(a.basis, b.basis).at(t);
  const anchor = combine(1 - t, a.anchor, t, b.anchor);
  // Draw back on the way, far enough to see both ends, so that the eye can follow.
  const apart = norm(combine(1, a.anchor, -1, b.anchor));
  const rise = Math.max((0.7 * apart) / Math.sqrt(a.half * b.half), 1) ** (4 * t * (1 - t));
  const [dx, dy] = combine(1 - t, a.offset, t, b.offset);
  const [x, y] = project(anchor, basis);
  return {
    ...scene,
    basis,
    anchor,
    h: a.h ** (1 - t) * b.h ** t * Math.sqrt(rise),
    frame: { x: x + dx, y: y + dy, half: a.half ** (1 - t) * b.half ** t * rise },
    zoom: 1,
    pan: [0, 0],
    moving: true,
    mask: null,
    slice: null,
    count: null,
    condition: "",
    marks: [],
    bins: null,
    regions: null,
    placed: null,
  };
}
