// Long names, cut to fit so that they can still be told apart.

/** @typedef {(text: string) => number} Measure */

/**
 * Cut the middle out of a long name: related columns usually differ at their ends.
 * @type {(name: string, room: number, measure: Measure) => string}
 */
export function shorten(name, room, measure) {
  const letters = Array.from(name);
  let text = name;
  for (let keep = Math.min(letters.length - 1, 40); keep > 2 && measure(text) > room; keep--) {
    const tail = Math.floor(keep * 0.4);
    text = `${letters.slice(0, keep - tail).join("")}…${letters.slice(letters.length - tail).join("")}`;
  }
  return text;
}

/** Words, numbers and the marks between them. @param {string} name */
const wordsOf = (name) => name.match(/\p{Lu}?\p{Ll}+|\p{Lu}+(?!\p{Ll})|\p{N}+|./gsu) ?? [];

/** A name without the words that all of its rivals have too, except for as much of its start as fits.
 * @type {(name: string, rivals: string[], room: number, measure: Measure) => string}
 */
function whatDiffers(name, rivals, room, measure) {
  const [words, others] = [wordsOf(name), rivals.map(wordsOf)];
  const own = words.map((word, k) =>
    others.some((other) => other[k] !== word && other.at(k - words.length) !== word),
  );
  for (let start = Math.max(own.indexOf(true), 0); ; start--) {
    const kept = words.map((word, k) => (k < start || own[k] ? word : "…"));
    const text = kept.join("").replace(/[\s_.-]?…+/g, "…");
    if (!start || measure(text) <= room) return shorten(text, room, measure);
  }
}

/** Shorten some names, no two of them to the same text.
 * @type {(names: string[], room: number, measure: Measure) => string[]}
 */
export function shortenAll(names, room, measure) {
  /** @type {(texts: string[], mend: (k: number, rivals: string[]) => string) => string[]} */
  const separated = (texts, mend) =>
    texts.map((text, k) => {
      const rivals = names.filter((name, j) => texts[j] === text && name !== names[k]);
      return rivals.length && text !== names[k] ? mend(k, rivals) : text;
    });
  const short = names.map((name) => shorten(name, room, measure));
  const telling = separated(short, (k, rivals) => whatDiffers(names[k], rivals, room, measure));
  return separated(telling, (k) => `${shorten(names[k], room - measure(` #${k + 1}`), measure)} #${k + 1}`);
}

/** @type {(names: string[], room: number, font: string) => {texts: string[], widths: number[]}} */
export function fitNames(names, room, font) {
  const context = new OffscreenCanvas(1, 1).getContext("2d");
  if (context) context.font = font;
  /** @type {Measure} */
  const measure = (text) => context?.measureText(text).width ?? 0;
  const texts = shortenAll(names, room, measure);
  return { texts, widths: texts.map(measure) };
}
