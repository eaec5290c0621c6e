// The entry point of an exported page, which page.py writes. A plain object stands in for the kernel's model.

/** @import { About, Model } from "./types.js" */
import { whatIsShown } from "./controls/help.js";
import { element } from "./dom/element.js";
import widget from "./widget.js";

/** @param {string} text */
function bytes(text) {
  const binary = atob(text);
  const array = new Uint8Array(binary.length);
  for (let i = 0; i < array.length; i++) array[i] = binary.charCodeAt(i);
  return array;
}

const source = document.getElementById("state");
/** @type {Record<string, unknown>} */
const state = JSON.parse(source?.textContent ?? "", (_, value) =>
  typeof value?.base64 === "string" ? bytes(value.base64) : value,
);
source?.remove();

const events = new EventTarget();
/** @type {Model} */
const model = {
  get: (name) => state[name],
  set(name, value) {
    state[name] = value;
    events.dispatchEvent(new Event(`change:${name}`));
  },
  on: (event, callback) => events.addEventListener(event, () => callback()),
  off() {},
  save_changes() {},
  send() {},
};

const HOW = "Press play to watch it, or drag an axis to turn it yourself. Help explains the rest.";
const about = /** @type {About} */ (state._about);
const lines = [whatIsShown(about), HOW].map((line) => element("p", {}, line));
// In a notebook, the text around it does this job.
if (!document.body.matches(".st-embedded"))
  document.body.append(element("header", {}, element("h1", {}, document.title), ...lines));

const tour = widget();
tour.initialize({ model });
tour.render({ el: document.body });
