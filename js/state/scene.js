/** @import { About, Basis, Cloud, Legend, Traits } from "../types.js" */
/** @import { Bins, Reading } from "./find-readings.js" */
/** @import { Session } from "./session.js" */
import { fromUnits } from "../geometry/units.js";
import { binsAt, findPlane, indexReading, regionReading, sameSlice } from "./find-readings.js";
import { memo } from "./memo.js";

/**
 * @typedef {object} Scene  Everything that a picture of the present plane depends on.
 * @property {About} about
 * @property {Basis} basis
 * @property {Float64Array} anchor  In prepared coordinates.
 * @property {number} h
 * @property {Cloud | null} cloud
 * @property {Uint8Array | null} mask  Python's word on which rows of the cloud are in the slice.
 * @property {Cloud | null} slice  Python's rows for this slice, when the cloud is thinned.
 * @property {number | null} count  Python's count of the rows in the slice.
 * @property {Cloud | null} overlay
 * @property {Legend} legend
 * @property {string[]} hidden
 * @property {Uint8Array} selection
 * @property {number} zoom
 * @property {[number, number]} pan
 * @property {Reading | null} regions
 * @property {Bins | null} bins  Given when they are to be laid over the slice.
 * @property {Traits["shares"]} shares
 */

/** @type {(session: Session, cloud: Cloud | null) => Pick<Scene, "mask" | "slice" | "count">} */
function pythonsSlice(session, cloud) {
  const { basis, position, onPath, path } = session.player;
  const { readings, mask, slice, count } = session.get("_rest");
  if (sameSlice(readings.settings, session) && findPlane(readings.bases, basis) === 0) {
    return { mask, slice, count };
  }
  const { masks, trace } = session.get("_timeline");
  const bytes = Math.ceil((cloud?.rows.length ?? 0) / 8);
  const start = masks.length - (path.end - position + 1) * bytes;
  const known = onPath && Number.isInteger(position) && start >= 0 && sameSlice(trace.settings, session);
  return { mask: known ? masks.subarray(start, start + bytes) : null, slice: null, count: null };
}

/**
 * Follow a session. The function returned gives the same object for as long as nothing in the picture changes.
 * @param {Session} session
 * @returns {() => Scene}
 */
export function watchScene(session) {
  const { about, player } = session;
  const prepared = memo((/** @type {Float64Array} */ anchor) => fromUnits(anchor, about.units));
  const build = memo(
    /** @type {(...inputs: unknown[]) => Scene} */
    () => ({
      about,
      basis: player.basis,
      anchor: prepared(session.get("anchor")),
      h: session.get("h"),
      cloud: session.get("_cloud"),
      ...pythonsSlice(session, session.get("_cloud")),
      overlay: session.get("_overlay"),
      legend: session.get("_legend"),
      hidden: session.get("hidden"),
      selection: session.get("selection"),
      zoom: session.get("zoom"),
      pan: session.get("pan"),
      regions: about.paints ? regionReading(session) : null,
      bins: session.get("show_bins") ? binsAt(indexReading(session)) : null,
      shares: session.get("shares"),
    }),
  );
  /** @type {(keyof Traits)[]} */
  const inputs = ["anchor", "h", "kind", "bins", "q", "hidden", "selection", "zoom", "pan", "shares"];
  inputs.push("show_bins", "_cloud", "_overlay", "_legend", "_rest", "_timeline", "_probe");
  return () => build(player.basis, ...inputs.map((name) => session.get(name)));
}
