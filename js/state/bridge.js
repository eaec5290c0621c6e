/** @import { Model, Request, Traits } from "../types.js" */
import { decode, encode } from "./codec.js";

/** Some hosts throw when their kernel is gone. The tour plays on, and the watchdog reports the silence.
 * @param {() => void} send
 */
function attempt(send) {
  try {
    send();
  } catch (error) {
    console.warn("slicetour could not reach Python:", error);
  }
}

/** The only code that touches the host's model. */
export class Bridge {
  /** @type {WeakMap<object, unknown>} */
  #decoded = new WeakMap();
  /** A trait is watched from the moment that it is first read. @type {Set<string>} */
  #watched = new Set();
  #due = false;
  #model;
  #notice;
  #receive;

  /**
   * @param {Model} model
   * @param {() => void} changed  Called once for each batch of changes, after all of the batch has been applied.
   * @param {(compiling: boolean) => void} answered  Called when Python answers a ping, or starts to compile.
   */
  constructor(model, changed, answered) {
    this.#model = model;
    this.#receive = (/** @type {{reply?: string} | undefined} */ message) =>
      message?.reply && answered(message.reply === "compiling");
    model.on("msg:custom", this.#receive);
    this.#notice = () => {
      if (this.#due) return;
      this.#due = true;
      queueMicrotask(() => {
        this.#due = false;
        changed();
      });
    };
  }

  /**
   * A trait's value. It is the same object until the trait changes, so `===` detects a change.
   * @template {keyof Traits} Name
   * @param {Name} name
   * @returns {Traits[Name]}
   */
  get(name) {
    if (!this.#watched.has(name)) this.#model.on(`change:${name}`, this.#notice);
    this.#watched.add(name);
    let value = this.#model.get(name) ?? null;
    if (value !== null && typeof value === "object") {
      if (!this.#decoded.has(value)) this.#decoded.set(value, decode(value));
      value = this.#decoded.get(value) ?? null;
    }
    return /** @type {Traits[Name]} */ (value);
  }

  /** @param {Partial<Traits>} changes */
  set(changes) {
    for (const [name, value] of Object.entries(changes)) this.#model.set(name, encode(value));
    attempt(() => this.#model.save_changes());
  }

  /**
   * Ask Python for work. The answer arrives in a trait.
   * @param {Request} request
   * @param {Float64Array[]} arrays
   */
  ask(request, arrays = []) {
    const buffers = arrays.map((array) => new DataView(array.slice().buffer));
    attempt(() => this.#model.send({ request }, undefined, buffers));
  }

  close() {
    this.#model.off("msg:custom", this.#receive);
    for (const name of this.#watched) this.#model.off(`change:${name}`, this.#notice);
  }
}
