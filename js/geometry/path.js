/** @import { Basis } from "../types.js" */
import { motion } from "./motion.js";
import { close, interpolate, locate } from "./vectors.js";

/** @type {(stack: Float64Array, p: number) => Basis[]} */
export const unstack = (stack, p) =>
  Array.from({ length: stack.length / (2 * p) }, (_, k) => stack.subarray(2 * p * k, 2 * p * (k + 1)));

/** Key frames joined by motions. A position counts key frames; a distance is in radians. */
export class Path {
  /** @param {Basis[]} frames */
  constructor(frames) {
    this.frames = frames;
    this.end = frames.length - 1;
    this.motions = frames.slice(1).map((frame, k) => motion(frames[k], frame));
    this.distances = [0];
    // A repeated frame still takes a little room, so that positions and distances map one to one.
    for (const [k, { length }] of this.motions.entries()) {
      this.distances.push(this.distances[k] + Math.max(length, 1e-6));
    }
    this.length = this.distances[this.end];
    this.closed = close(frames[0], frames[this.end], 1e-9);
  }

  /** @param {number} position */
  at(position) {
    if (position >= this.end) return this.frames[this.end];
    const k = Math.floor(position);
    return this.motions[k].at(position - k);
  }

  /** @param {number} position */
  distanceAt(position) {
    const k = Math.min(Math.floor(position), this.end);
    return interpolate(this.distances, { k, t: k < this.end ? position - k : 0 });
  }

  /** @param {number} distance */
  positionAt(distance) {
    const { k, t } = locate(this.distances, distance);
    return k + t;
  }
}
