// Seconds without an answer. Once Python has taken a request in, it may well be at work on it.
const PATIENCE = { unheard: 3, heard: 10, compiling: 90 };

/** Notices that Python does not answer, and that it does again. No host tells a widget of a dead kernel. */
export class Watchdog {
  silent = false;
  compiling = false;
  #seconds = 0;
  #heard = false;
  /** A ping is on its way, so Python has not yet taken in what was sent with it. */
  unanswered = false;
  #timer = 0;
  #tour;

  /** @param {{ping: () => void, isWaiting: () => boolean, changed: () => void}} tour */
  constructor(tour) {
    this.#tour = tour;
  }

  /** Call this just before a request, so that Python can answer before it starts on that. */
  expect() {
    this.#heard = false;
    this.unanswered = true;
    this.#tour.ping();
    this.start();
  }

  start() {
    this.#timer ||= setInterval(() => this.#tick(), 1000);
  }

  stop() {
    clearInterval(this.#timer);
    this.#timer = this.#seconds = 0;
  }

  hear(compiling = false) {
    if (compiling !== this.compiling) this.#tour.changed();
    this.compiling = compiling;
    this.#heard = true;
    this.unanswered = false;
    this.#seconds = 0;
    this.#report(false);
  }

  #tick() {
    if (!this.silent && !this.#tour.isWaiting()) return this.stop();
    this.#seconds++;
    const state = this.compiling ? "compiling" : this.#heard ? "heard" : "unheard";
    if (this.#seconds >= PATIENCE[state]) this.#report(true);
    // A busy kernel keeps every message for later, so ask less often as time goes by.
    if (this.#seconds < 30 || this.#seconds % 10 === 0) this.#tour.ping();
  }

  /** @param {boolean} silent */
  #report(silent) {
    if (silent === this.silent) return;
    this.silent = silent;
    this.#tour.changed();
  }
}
