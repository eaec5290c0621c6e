// Finds, among all that Python has sent, the numbers for the plane that is on screen.

/** @import { Basis, BinGrid, Readings, Settings } from "../types.js" */
/** @import { Session } from "./session.js" */
import { close, locate } from "../geometry/vectors.js";

/**
 * @typedef {object} Reading  A place in a stack of readings: between planes `k` and `k + 1`.
 * @property {Readings} readings
 * @property {number} k
 * @property {number} t
 * @property {boolean} exact  It was read at this very plane.
 */

/** Whether readings were made with the slice as it is now. @type {(made: Settings, session: Session) => boolean} */
export const sameSlice = (made, session) => made.h === session.get("h") && sameAnchor(made, session);

/** @type {(made: Settings, session: Session) => boolean} */
const sameAnchor = (made, session) => close(made.anchor, session.get("anchor"));

/** @type {(made: Settings, session: Session) => boolean} */
export const sameIndex = (made, session) =>
  sameSlice(made, session) &&
  made.kind === session.get("kind") &&
  made.q === session.get("q") &&
  close(made.bins ?? [], session.get("bins") ?? []);

/** The place of a basis in a stack, or -1. @type {(bases: Float64Array, basis: Basis) => number} */
export function findPlane(bases, basis) {
  for (let start = 0; start < bases.length; start += basis.length) {
    if (close(bases.subarray(start, start + basis.length), basis, 1e-12)) return start / basis.length;
  }
  return -1;
}

/**
 * @param {Session} session
 * @param {(readings: Readings, k: number) => boolean} usable
 * @returns {Reading | null}
 */
function find(session, usable) {
  const { basis, position, onPath } = session.player;
  const { trace, positions, optima, last } = session.get("_timeline");
  for (const readings of [session.get("_rest").readings, last, optima]) {
    const k = findPlane(readings.bases, basis);
    if (k >= 0 && usable(readings, k)) return { readings, k, t: 0, exact: true };
  }
  const { k, t } = locate(positions, position);
  if (!onPath || !usable(trace, k)) return null;
  return { readings: trace, k, t, exact: Number.isInteger(position) && t === 0 && !session.about.rough };
}

/** During a gesture, Python's latest answer trails the hand a little. @type {(session: Session) => Reading | null} */
function trailing(session) {
  const readings = session.get("_probe")?.readings;
  return readings && session.requests.probing ? { readings, k: 0, t: 0, exact: false } : null;
}

/** @param {Session} session */
export const indexReading = (session) =>
  find(session, ({ settings, values }, k) => sameIndex(settings, session) && !Number.isNaN(values[k])) ??
  trailing(session);

/** Regions depend on the plane and the anchor alone. @param {Session} session */
export const regionReading = (session) =>
  find(session, ({ settings, regions }) => regions !== null && sameAnchor(settings, session)) ??
  trailing(session);

/** @typedef {{grid: BinGrid, inside: Float32Array, outside: Float32Array, counting: Float32Array}} Bins */

/** @type {(reading: Reading | null) => Bins | null} */
export function binsAt(reading) {
  if (!reading) return null;
  const { grid, shares } = reading.readings;
  if (!grid || !shares) return null;
  const size = grid.shape[0] * grid.shape[1];
  /** @type {(k: number, part: number) => Float32Array} */
  const read = (k, part) => shares.subarray((3 * k + part) * size, (3 * k + part + 1) * size);
  const { k, t } = reading;
  /** @param {number} part */
  const blend = (part) => {
    const next = read(t ? k + 1 : k, part);
    return read(k, part).map((share, bin) => (1 - t) * share + t * next[bin]);
  };
  return { grid, inside: blend(0), outside: blend(1), counting: read(k + Math.round(t), 2) };
}
