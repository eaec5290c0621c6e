// One painter for each kind of mark that Python sends. They draw in CSS pixels, and know nothing of what a mark means.

/** @import { Axes, DotsMark, Line, Mark, Outline, TextMark } from "../types.js" */
/** @import { Lens, Ruler } from "../geometry/rulers.js" */
/** @import { Theme } from "./pixels.js" */
import { DRAWING } from "../geometry/drawing.js";
import { outlineOf } from "../geometry/ellipse.js";
import { moved, rulers, sidewaysOf } from "../geometry/rulers.js";
import { project } from "../geometry/vectors.js";
import { FONT } from "./format.js";
import { fitNames, shortenAll } from "./names.js";
import { css, strokePath } from "./pixels.js";

/** @typedef {{context: CanvasRenderingContext2D, lens: Lens, theme: Theme}} Easel */

const SMALL = `10px ${FONT}`;
const NAME = `500 11px ${FONT}`;
/** The room that the rulers of the edges take, at the left and below. */
export const GUTTER = { left: 50, below: 30 };

/** @type {(lens: Lens, place: ArrayLike<number>) => number[]} */
const pixelOf = ({ middle, halves, size }, place) =>
  [1, -1].map((sign, k) => (size[k] / 2) * (1 + (sign * (place[k] - middle[k])) / halves[k]));

/** @type {(lens: Lens, points: Float64Array) => number[][]} */
function pixelsOf(lens, points) {
  const p = lens.anchor.length;
  return Array.from({ length: points.length / p }, (_, k) =>
    pixelOf(lens, project(points.subarray(k * p, (k + 1) * p), lens.basis)),
  );
}

/** @param {number[][]} places */
const through = (places) => `M${places.map((place) => place.join(" ")).join("L")}`;

/** @type {(easel: Easel, text: string, at: number[], color: number, align?: CanvasTextAlign, font?: string) => void} */
function write({ context, theme }, text, [x, y], color, textAlign = "center", font = SMALL) {
  const look = { font, textAlign, textBaseline: "middle", lineWidth: 5, lineJoin: "round" };
  Object.assign(context, look, { strokeStyle: css(theme.paper, 0.9), fillStyle: css(color) });
  context.strokeText(text, x, y);
  context.fillText(text, x, y);
}

/** @type {(mark: Pick<Line, "color" | "width" | "opacity" | "fill" | "dashed">, path: string, easel: Easel) => void} */
function trace({ color, width, opacity, fill, dashed }, path, { context, theme }) {
  const shape = new Path2D(path);
  context.fillStyle = css(theme[color], fill);
  if (fill) context.fill(shape, "evenodd");
  context.setLineDash(dashed ? [4, 3] : []);
  if (width) strokePath(context, shape, css(theme[color], opacity), width);
  context.setLineDash([]);
}

const PAINTERS = {
  /** A few. Rows take the loops of dots.js. @type {(mark: DotsMark, easel: Easel) => void} */
  Dots({ points, color, radius: r, shape, opacity }, easel) {
    const round = `m${-r} 0a${r} ${r} 0 1 0 ${2 * r} 0a${r} ${r} 0 1 0 ${-2 * r} 0`;
    const cross = `m${-r} 0h${2 * r}m${-r} ${-r}v${2 * r}`;
    const own = { disc: round, ring: round, cross, diamond: `m${-r} 0l${r} ${r} ${r} ${-r} ${-r} ${-r}z` }[
      shape
    ];
    const path = pixelsOf(easel.lens, points).map((place) => through([place]) + own);
    const solid = shape === "disc" || shape === "diamond";
    const look = { color, opacity, dashed: false, width: solid ? 0 : 1.6, fill: solid ? opacity : 0 };
    trace({ ...look, color: "paper", width: 4 }, path.join(""), easel);
    trace(look, path.join(""), easel);
  },

  /** @type {(mark: Line, easel: Easel) => void} */
  Line(mark, easel) {
    const places = pixelsOf(easel.lens, mark.points);
    let path = through(places);
    if (mark.arrow) {
      const [[x, y], end] = places.slice(-2);
      const angle = Math.atan2(end[1] - y, end[0] - x);
      const [a, b] = [angle - 0.45, angle + 0.45].map((barb) =>
        moved(end, -7, [Math.cos(barb), Math.sin(barb)]),
      );
      path += through([a, end, b]);
      trace({ ...mark, color: "paper", width: mark.width + 2.5 }, path, easel);
    }
    trace(mark, path, easel);
  },

  /** @type {(mark: Outline, easel: Easel) => void} */
  Outline(mark, easel) {
    const { lens } = easel;
    const { rings, outer, missed } = outlineOf(mark, lens);
    /** @type {(runs: number[][][]) => string} */
    const path = (runs) => runs.map((run) => through(run.map((place) => pixelOf(lens, place)))).join("");
    const painted = { ...mark, width: 0, dashed: false };
    if (mark.covers_rest)
      return trace({ ...painted, fill: 1 }, `M0 0H${lens.size[0]}V${lens.size[1]}H0z${path(rings)}`, easel);
    if (mark.fill) trace(painted, path(rings), easel);
    trace({ ...mark, fill: 0, dashed: missed }, path(outer), easel);
  },

  /** @type {(mark: TextMark, easel: Easel) => void} */
  Text({ point, text, color }, easel) {
    write(easel, text, pixelsOf(easel.lens, point)[0], easel.theme[color]);
  },

  /** @type {(mark: Axes, easel: Easel) => void} */
  Axes(mark, easel) {
    const found = rulers(mark, easel.lens);
    const names = found.map(({ name }) => name);
    const short = shortenAll(names, DRAWING.rulers.longestName, (text) => [...text].length);
    for (const [k, ruler] of found.entries()) {
      if (ruler.side === "across") drawAcross({ ...ruler, name: short[k] }, easel);
      else if (ruler.side === "left" && ruler.named) {
        // The margin has no room for words.
        for (const [at, text] of ruler.ticks)
          write(easel, text, moved(at, 6, [1, 0]), easel.theme.ink, "left");
        drawEdge({ ...ruler, ticks: [] }, easel);
      } else drawEdge(ruler, easel);
    }
  },
};

/** @type {(ruler: Ruler, easel: Easel) => void} */
function drawAcross({ name, start, end, ticks, label }, easel) {
  const { context, lens, theme } = easel;
  const length = Math.hypot(...moved(end, -1, start));
  const along = moved(end, -1, start).map((part) => part / length);
  const [dx, dy] = sidewaysOf(along);
  const [u, v] = moved([lens.size[0] / 2, lens.size[1] / 2], -1, start);
  const gap = DRAWING.rulers.gap * Math.min(...lens.size);
  const [nearest, clear] = [
    u * along[0] + v * along[1],
    Math.sqrt(Math.max(gap ** 2 - (u * dx + v * dy) ** 2, 0)),
  ];
  const strokes = [
    [start, moved(start, nearest - clear, along)],
    [moved(start, nearest + clear, along), end],
    ...ticks.map(([at]) => [moved(at, -3, [dx, dy]), moved(at, 3, [dx, dy])]),
  ];
  strokePath(context, new Path2D(strokes.map(through).join("")), css(theme.ink, 0.55), 0.8);
  for (const [at, text] of ticks)
    write(easel, text, moved(at, 1, [dx * (7 + 2.5 * text.length), dy * 10]), theme.ink);
  write(easel, name, label, theme.ink, "center", NAME);
}

/** @type {(ruler: Ruler, easel: Easel) => void} */
function drawEdge({ name, side, start, end, ticks }, easel) {
  const { context, lens, theme } = easel;
  const below = side === "bottom";
  const out = below ? [0, 1] : [-1, 0];
  const strokes = [[start, end], ...ticks.map(([at]) => [at, moved(at, 3, out)])];
  strokePath(context, new Path2D(strokes.map(through).join("")), css(theme.muted, 0.8), 1);
  const widest = Math.max(
    ...fitNames(
      ticks.map(([, text]) => text),
      200,
      SMALL,
    ).widths,
    0,
  );
  const font = below ? SMALL : `${Math.min(10, (10 * (GUTTER.left - 17)) / widest)}px ${FONT}`;
  for (const [at, text] of ticks)
    write(easel, text, moved(at, below ? 10 : 5, out), theme.muted, below ? "center" : "right", font);
  const [text] = fitNames([name], lens.size[below ? 0 : 1] + 20, NAME).texts;
  context.save();
  if (below) context.translate(lens.size[0] / 2, lens.size[1] + 23);
  else context.transform(0, -1, 1, 0, -Math.min(widest + 13, GUTTER.left - 6), lens.size[1] / 2);
  write(easel, text, [0, 0], theme.ink, "center", NAME);
  context.restore();
}

/** All but rulers stay within the lens's box. @type {(marks: Mark[], easel: Easel) => void} */
export function paintMarks(marks, easel) {
  const { context, lens } = easel;
  for (const mark of marks) {
    context.save();
    if (mark.type !== "Axes" && mark.type !== "Outline")
      context.clip(new Path2D(`M0 0H${lens.size[0]}V${lens.size[1]}H0z`));
    /** @type {(mark: Mark, easel: Easel) => void} */ (PAINTERS[mark.type])(mark, easel);
    context.restore();
  }
}
