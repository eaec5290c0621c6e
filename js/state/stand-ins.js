// A finding's view comes with the list, and stands in for Python's until that arrives, which on an exported page is never.

/** @import { StandIn, Traits } from "../types.js" */
/** @import { Bridge } from "./bridge.js" */
import { converted, sameColumns, sameCoordinates } from "../geometry/units.js";

export class StandIns {
  /** @type {{finding: number | null, traits: Partial<Traits>} | null} */
  #chosen = null;
  #bridge;

  /** @param {Bridge} bridge */
  constructor(bridge) {
    this.#bridge = bridge;
  }

  /** The view of a finding, or of the whole table, if it can be shown without Python.
   * @param {number | null} finding
   * @returns {StandIn | null}
   */
  of(finding) {
    const bridge = this.#bridge;
    const [about, findings] = [bridge.get("_about"), bridge.get("_findings")];
    const standIn = finding === null ? findings?.central : findings?.cards[finding].stand_in;
    if (!standIn || standIn.cloud) return standIn ?? null;
    // Python may be about to send other rows.
    const waiting = !this.#chosen && bridge.get("finding") !== about.finding;
    const whole = bridge.get("_cloud")?.uniform === about.total;
    return whole && !waiting && sameColumns(about, standIn.about) ? standIn : null;
  }

  /** @type {(finding: number | null, standIn: StandIn | null) => void} */
  choose(finding, standIn) {
    this.#chosen = null;
    if (!standIn) return;
    const real = this.#bridge.get("_about");
    const { about, timeline, rest, answer } = standIn;
    const same = sameCoordinates(real, about);
    const rows = this.#bridge.get("_cloud");
    const cloud =
      standIn.cloud ??
      (same || !rows ? rows : { ...rows, points: converted(rows.points, real.units, about.units) });
    const traits = {
      _about: { ...about, offline: real.offline, live: real.live },
      _timeline: timeline,
      _rest: rest,
      _answer: answer,
      _probe: null,
      _cloud: cloud,
      _overlay: same ? this.#bridge.get("_overlay") : null,
    };
    this.#chosen = { finding, traits };
  }

  /** What replaces Python's traits, for as long as they are of another finding than the one that is wanted.
   * @param {number | null} wanted
   */
  traits(wanted) {
    const chosen = this.#chosen;
    return chosen?.finding === wanted && this.#bridge.get("_about").finding !== wanted ? chosen.traits : {};
  }
}
