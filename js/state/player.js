/** @import { Basis } from "../types.js" */
/** @import { Motion } from "../geometry/motion.js" */
/** @import { Path } from "../geometry/path.js" */
import { DRAWING } from "../geometry/drawing.js";
import { motion } from "../geometry/motion.js";
import { clamp, close, eased } from "../geometry/vectors.js";

const GLIDE_SECONDS = 0.7;
const REWIND_SECONDS = 1.2;

/** Where the view is, and how time moves it. It knows nothing of Python or of the page. */
export class Player {
  playing = false;
  /** Whether the basis is the path's at `position`; steering takes it off. */
  onPath = true;
  /** @type {{motion: Motion, elapsed: number} | null} */
  glide = null;
  #lingered = 0;

  /** @param {Path} path */
  constructor(path) {
    this.path = path;
    this.position = 0;
    this.basis = path.at(0);
  }

  get atEnd() {
    return this.onPath && this.position >= this.path.end;
  }

  /**
   * Be at a position at once, and at the path's plane there unless another is given.
   * @param {number} position
   * @param {Basis} [basis]
   */
  place(position, basis) {
    this.position = clamp(position, 0, this.path.end);
    const planned = this.path.at(this.position);
    this.basis = basis ?? planned;
    this.onPath = close(this.basis, planned, 1e-7);
    this.glide = null;
    this.#lingered = 0;
  }

  /** The position so many radians further along the path. @param {number} radians */
  positionAfter(radians) {
    return this.path.positionAt(this.path.distanceAt(this.position) + radians);
  }

  /** @param {Basis} target */
  glideTo(target) {
    this.glide = { motion: motion(this.basis, target), elapsed: 0 };
  }

  /**
   * Let time pass.
   * @param {number} seconds
   * @param {{speed: number, loop: boolean}} options
   */
  advance(seconds, { speed, loop }) {
    const { path } = this;
    if (this.playing && !this.onPath && !this.glide) this.glideTo(path.at(this.position));
    if (this.glide) {
      const { glide } = this;
      glide.elapsed += seconds;
      const t = Math.min(glide.elapsed / GLIDE_SECONDS, 1);
      this.place(this.position, glide.motion.at(eased(t)));
      if (t < 1) this.glide = glide;
      return;
    }
    if (!this.playing) return;
    if (loop && !path.closed && (this.atEnd || this.#lingered > 0)) {
      this.#rewind(seconds);
      return;
    }
    const distance = path.distanceAt(this.position) + seconds * speed * DRAWING.radiansPerSecond;
    this.place(path.positionAt(loop && path.closed && path.length ? distance % path.length : distance));
  }

  /** Linger on the find, then run back along the path: a cut to the start would look like a fault.
   * @param {number} seconds
   */
  #rewind(seconds) {
    const lingered = this.#lingered + seconds;
    if (lingered > DRAWING.lingerSeconds && this.path.length > Math.PI) {
      // Too far to run back without a flicker; being off the path makes the next frame glide straight there.
      this.place(0, this.basis);
      return;
    }
    const t = clamp((lingered - DRAWING.lingerSeconds) / REWIND_SECONDS, 0, 1);
    this.place(this.path.positionAt(this.path.length * (1 - eased(t))));
    this.#lingered = t < 1 ? lingered : 0;
  }
}
