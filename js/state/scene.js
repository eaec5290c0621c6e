/** @import { Rest } from "../types.js" */
/** @import { Session } from "./session.js" */
import { fromUnits } from "../geometry/units.js";
import { project } from "../geometry/vectors.js";
import { binsAt, findPlane, indexReading, regionReading, sameSlice } from "./find-readings.js";

/** @typedef {ReturnType<typeof sceneOf>} Scene */

/** Python's word on which rows are in the slice, where it has given it. @type {(session: Session) => Omit<Rest, "readings">} */
function pythonsSlice(session) {
  const { basis, position, onPath, path } = session.player;
  const { readings, ...rest } = session.get("_rest");
  if (sameSlice(readings.settings, session) && findPlane(readings.bases, basis) === 0) return rest;
  const { masks, trace } = session.get("_timeline");
  const bytes = Math.ceil((session.get("_cloud")?.rows.length ?? 0) / 8);
  const start = masks.length - (path.end - position + 1) * bytes;
  const known = onPath && Number.isInteger(position) && start >= 0 && sameSlice(trace.settings, session);
  return { mask: known ? masks.subarray(start, start + bytes) : null, slice: null, count: null };
}

/** The part of the plane that is shown before any zoom or pan: its middle, and half its width. @param {Session} session */
function frameOf({ about, player }) {
  const [x, y] = project(about.middle, player.basis);
  return { x, y, half: about.extent };
}

/** Everything that a picture of the present plane depends on. @param {Session} session */
export const sceneOf = (session) => ({
  about: session.about,
  basis: session.player.basis,
  /** In prepared coordinates. */
  anchor: fromUnits(session.get("anchor"), session.about.units),
  h: session.get("h"),
  /** Another frame is about to follow, so this one may cut corners that cannot be seen. */
  moving: session.moving || session.handling,
  cloud: session.get("_cloud"),
  ...pythonsSlice(session),
  overlay: session.get("_overlay"),
  legend: session.get("_legend"),
  hidden: session.get("hidden"),
  selection: session.get("selection"),
  finding: session.get("_findings")?.cards[session.about.finding ?? -1] ?? null,
  against: session.get("_findings")?.against ?? false,
  frame: frameOf(session),
  /** How far the picture has faded, on the way to other coordinates. */
  veil: 0,
  zoom: session.get("zoom"),
  pan: session.get("pan"),
  regions: session.about.paints ? regionReading(session) : null,
  /** Given when they are to be laid over the slice. */
  bins: session.get("show_bins") ? binsAt(indexReading(session)) : null,
  shares: session.get("shares"),
});
