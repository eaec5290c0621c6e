/** @import { Card, Cloud, Traits } from "../types.js" */
/** @import { Reading } from "../state/find-readings.js" */
/** @import { Scene } from "../state/scene.js" */
/** @import { Pixels, Theme } from "./pixels.js" */
/** @import { Camera, Tally } from "./project-rows.js" */
import { DRAWING } from "../geometry/drawing.js";
import { clamp, combine, norm, project } from "../geometry/vectors.js";
import { rowsOf, SELECTED } from "../state/cloud-rows.js";
import { hasBit } from "../state/codec.js";
import { pictureFrame } from "../state/frame.js";
import { memo } from "../state/memo.js";
import { drawBins } from "./bins.js";
import { dotStyle, drawDots, SPECK } from "./dots.js";
import { coverUnknown, drawOutline, inkAround } from "./finding-marks.js";
import { Haze } from "./haze.js";
import { drawExplanation, markRows } from "./model-marks.js";
import { SAMPLE_ROWS } from "./moving-rows.js";
import { css, mix, packAll, strokePath } from "./pixels.js";
import { Dots, projectRows } from "./project-rows.js";
import { isHurried, projectionOf, projectScene } from "./project-scene.js";
import { paintRegions } from "./regions.js";
import { shade } from "./shading.js";

const PADDING = 10;

/** @typedef {"slice" | "projection" | "expected"} Role  What a pane shows. */

/** @type {Record<Traits["view"], Role[]>} */
export const PANES = {
  slice: ["slice"],
  projection: ["projection"],
  both: ["slice", "projection"],
  expected: ["slice", "expected"],
};

/**
 * @typedef {object} Picture  What was drawn, for the pointer to find.
 * @property {Scene} scene
 * @property {Camera} camera
 * @property {number} ratio
 * @property {Cloud | null} source  The cloud that the dots belong to.
 * @property {Dots} dots
 * @property {Dots} overlaid
 * @property {Dot} dot
 * @property {Tally} tally
 * @property {boolean} sampled  The tally covers a sample of the table only.
 */

/** @typedef {{radius: number, alpha: number}} Dot */

/**
 * @typedef {object} Look
 * @property {Theme} theme
 * @property {number} ratio  Pixels to a CSS pixel.
 * @property {Role} role
 * @property {{dot?: Dot} | null} beside  Observed and expected rows are side by side, with no haze and the same dots.
 */

/** @typedef {{theme: Theme, ratio: number, everyRow: boolean}} Pen */

/** Draws scenes on one canvas, reusing its buffers from frame to frame. */
export class Painter {
  #dots = new Dots();
  #selectedOutside = new Dots();
  #overlaid = new Dots();
  #expected = new Dots();
  #unused = new Dots();
  #image = memo((/** @type {number} */ w, /** @type {number} */ h) => new ImageData(w, h));
  #haze = memo(Haze.covering);
  #colors = memo(packAll);
  #lines = memo((/** @type {number} */ size) => new Uint8Array(size));
  #context;

  /** @param {CanvasRenderingContext2D} context */
  constructor(context) {
    this.#context = context;
  }

  /** @type {(scene: Scene, look: Look) => Picture} */
  paint(scene, { theme, ratio, role, beside }) {
    const everyRow = role === "projection";
    const { width, height } = this.#context.canvas;
    const { about, cloud, zoom, pan, frame, finding } = scene;
    const scale = (zoom * Math.max(Math.min(width, height) / 2 - PADDING * ratio, 1)) / frame.half;
    const [x, y] = [frame.x, frame.y].map((middle, k) => scale * (middle + pan[k]));
    const camera = { x: width / 2 - x, y: height / 2 + y, scale, width, height };
    const image = this.#image(width, height);
    const pixels = { data: new Int32Array(image.data.buffer), width, height };
    const { model } = about;
    // A model's picture is framed on its rows.
    const area = model?.every_row ? (width * height) / 2 : 2 * Math.PI * (about.spread * scale) ** 2;
    const painted = about.paints && !everyRow;
    const hurried = isHurried(scene);
    const hazeRows = hurried ? SAMPLE_ROWS : (cloud?.uniform ?? 0);
    // Cells that hold a few rows each make a calm haze.
    const cell =
      ratio * (hurried ? 5 : clamp(Math.round(Math.sqrt((4 * area) / (hazeRows || 1)) / ratio), 3, 5));
    const haze = everyRow || painted || beside ? null : this.#haze(width, height, cell);
    haze?.counts.fill(0);
    const outputs = { dots: this.#dots, selectedOutside: this.#selectedOutside, haze };
    const { source, tally, sampled } = projectScene(
      scene,
      camera,
      everyRow || Boolean(model?.every_row),
      outputs,
    );
    if (painted && about.probed) this.#dots.count = 0;

    const colors = this.#colors(scene.legend.colors[theme.name]);
    if (haze) haze.paint(pixels, (hazeRows * cell * cell) / area, theme, hurried ? 2 * ratio : ratio);
    else if (painted && scene.regions) {
      this.#paintModel(pixels, scene, scene.regions, camera, { theme, ratio, everyRow });
    } else pixels.data.fill(theme.paper);

    // A sample stands in for rows that would be specks at rest.
    const fitting =
      finding || model?.every_row
        ? dotStyle(this.#dots.count, Math.min(area, width * height) / ratio ** 2)
        : dotStyle(this.#dots.count + tally.beyond, area / ratio ** 2);
    const dot = beside?.dot ?? (hurried && everyRow ? { radius: SPECK, alpha: 1 } : fitting);
    const style = { colors, radius: dot.radius * ratio, alpha: dot.alpha };
    const picture = {
      scene,
      camera,
      ratio,
      source,
      dots: this.#dots,
      overlaid: this.#overlaid,
      dot,
      tally,
      sampled,
    };
    if (finding && role === "expected") {
      this.#drawExpected(pixels, scene, finding, camera, { ...style, ratio, color: theme.muted, everyRow });
      this.#context.putImageData(image, 0, 0);
      coverUnknown(this.#context, finding, scene, camera, theme);
      drawOutline(this.#context, finding, scene, camera, { theme, ratio });
      this.#overlaid.count = 0;
      return { ...picture, source: null };
    }
    if (finding && scene.against && !beside) {
      const hole = Math.max(style.radius - 1.2 * ratio, 0);
      this.#drawExpected(pixels, scene, finding, camera, {
        ...style,
        ratio,
        hole,
        color: theme.denser,
        everyRow,
      });
    }
    if (source) {
      const ink =
        finding && !everyRow ? inkAround(finding, source, this.#dots, scene.basis, camera) : source.ink;
      this.#drawRows(pixels, scene, source, { ...style, ink, theme, ratio, rimmed: painted });
    }
    this.#context.putImageData(image, 0, 0);
    if (model && painted)
      markRows(this.#context, this.#dots, model, scene.placed, { theme, ratio, radius: style.radius });
    this.#drawGuides(scene, camera, { theme, ratio, everyRow });
    this.#drawOverlay(scene, camera, { theme, ratio, everyRow });
    return picture;
  }

  /** @type {(pixels: Pixels, scene: Scene, reading: Reading, camera: Camera, pen: Pen) => void} */
  #paintModel(pixels, scene, reading, { x, y, scale }, { theme, ratio }) {
    const { model } = scene.about;
    const colors = this.#colors(scene.legend.colors[theme.name]);
    const frame = pictureFrame(reading) ?? scene.frame;
    const square = { x: x + frame.x * scale, y: y - frame.y * scale, half: frame.half * scale };
    const look = { square, paper: theme.paper, ratio, tints: tintsOf(scene, colors, theme) };
    if (!model) return paintRegions(pixels, reading, { ...look, disc: discRadius(scene) * scale });
    const lines = this.#lines(pixels.data.length);
    paintRegions(pixels, reading, { ...look, disc: Number.POSITIVE_INFINITY, lines });
    const step = scene.moving ? Math.round(2 * ratio) : 1;
    shade(pixels, lines, reading, {
      square,
      model,
      ramp: colors.subarray(0, scene.legend.steps),
      theme,
      ratio,
      step,
    });
  }

  /**
   * @param {Pixels} pixels
   * @param {Scene} scene
   * @param {Card} finding
   * @param {Camera} camera
   * @param {Dot & {ratio: number, color: number, everyRow: boolean, hole?: number}} look
   */
  #drawExpected(pixels, scene, finding, camera, { color, everyRow, ...dot }) {
    const { expected } = finding;
    const projection = { ...projectionOf(scene, expected, camera), marks: null, everyRow };
    projectRows(projection, { dots: this.#expected, selectedOutside: this.#unused, haze: null });
    const ink = everyRow ? null : inkAround(finding, expected, this.#expected, scene.basis, camera);
    drawDots(pixels, this.#expected, { ...dot, ink, colors: Int32Array.of(color), codes: expected.codes });
  }

  /**
   * @param {Pixels} pixels
   * @param {Scene} scene
   * @param {Cloud} source
   * @param {{colors: Int32Array, radius: number, alpha: number, theme: Theme, ratio: number, rimmed: boolean, ink: Float32Array | null}} look
   */
  #drawRows(pixels, scene, source, { colors, radius, alpha, theme, ratio, rimmed, ink }) {
    const { codes, dropped } = source;
    /** @type {(color: number, radius: number, alpha: number) => import("./dots.js").DotStyle} */
    const plain = (color, radius, alpha) => ({ colors: Int32Array.of(color), codes, radius, alpha, ratio });
    const selecting = scene.selection.length > 0;
    const strength = alpha * (selecting ? 0.55 : 1);
    const dot = { colors, codes, radius, alpha: strength, ratio, ink };
    const off = rimmed && scene.placed?.left_out.some(Boolean) ? scene.placed.left_out : null;
    if (off)
      drawDots(pixels, this.#dots, {
        ...dot,
        radius: 0.55 * radius,
        alpha: 0.35,
        only: (row) => hasBit(off, row),
      });
    const faint = dropped ?? off;
    const full = faint && ((/** @type {number} */ row) => !hasBit(faint, row));
    if (rimmed && radius > 1.5 * ratio)
      drawDots(pixels, this.#dots, { ...plain(theme.paper, radius + ratio, 0.9), ink, only: off && full });
    /** @param {number} row */
    const isDropped = (row) => hasBit(dropped, row);
    // Grey rings, since a paler shade of one class's colour is often another's.
    const ring = { ...plain(theme.muted, radius, 0.6 * strength), hole: Math.max(radius - 0.8 * ratio, 0) };
    if (dropped) drawDots(pixels, this.#dots, { ...ring, ink, only: isDropped });
    drawDots(pixels, this.#dots, { ...dot, only: full });
    if (!selecting) return;
    const { marks, selected } = rowsOf(source).marks(scene.legend, scene.hidden, scene.selection);
    if (!marks) return;
    // A few selected rows must stand out even among a million specks.
    const sparse = dotStyle(selected, (pixels.width * pixels.height) / ratio ** 2 / 12);
    const size = Math.max(radius, Math.min(sparse.radius, 2) * ratio);
    drawDots(
      pixels,
      this.#selectedOutside,
      plain(theme.ink, Math.min(sparse.radius, 1.6) * ratio, 0.55 * sparse.alpha),
    );
    /** @param {number} row */
    const only = (row) => marks[row] === SELECTED;
    drawDots(pixels, this.#dots, { ...plain(theme.ink, size + Math.min(size * 0.6, 1.1 * ratio), 1), only });
    if (size > ratio)
      drawDots(pixels, this.#dots, { colors, codes, ratio, radius: size * 0.9, alpha: 1, only });
  }

  /** @type {(scene: Scene, camera: Camera, pen: Pen) => void} */
  #drawGuides(scene, camera, { theme, ratio, everyRow }) {
    const { about, basis, anchor, bins, shares, finding } = scene;
    const context = this.#context;
    /** @param {Float64Array} point */
    const place = (point) => {
      const [x, y] = project(point, basis);
      return { x: camera.x + x * camera.scale, y: camera.y - y * camera.scale, scale: camera.scale };
    };
    const ball = new Path2D();
    ball.arc(camera.x, camera.y, about.radius * camera.scale, 0, 2 * Math.PI);
    if (finding) drawOutline(context, finding, scene, camera, { theme, ratio });
    else if (!about.model) strokePath(context, ball, css(theme.muted, 0.3), ratio);
    if (scene.explanation) return drawExplanation(context, scene, camera, { theme, ratio });
    if (everyRow || about.model) return;
    if (bins) {
      const lines = css(theme.muted, 0.3);
      drawBins(context, bins, place(bins.grid.center), { shares, theme, ratio, lines, opacity: 0.32 });
    }
    // A central anchor needs no mark, and a finding's would hide what it holds.
    const middle = finding?.centre ?? anchor.map(() => 0);
    if (norm(combine(1, anchor, -1, middle)) < 0.02 * about.radius || (finding && scene.moving)) return;
    const { x, y } = place(anchor);
    const arm = 7 * ratio;
    const cross = new Path2D(`M${x - arm} ${y}h${2 * arm}M${x} ${y - arm}v${2 * arm}`);
    strokePath(context, cross, css(theme.paper), 4 * ratio);
    strokePath(context, cross, css(theme.ink), 1.5 * ratio);
  }

  /** The second data set, as diamonds: solid in the slice, and small and faint outside it.
   * @type {(scene: Scene, camera: Camera, pen: Pen) => void}
   */
  #drawOverlay(scene, camera, { theme, ratio, everyRow }) {
    this.#overlaid.count = 0;
    if (!scene.overlay) return;
    const cloud = scene.overlay;
    const context = this.#context;
    const colors = this.#colors(scene.legend.colors[theme.name]);
    const projection = projectionOf(scene, cloud, camera);
    projectRows(
      { ...projection, everyRow: true },
      { dots: this.#unused, selectedOutside: this.#overlaid, haze: null },
    );
    /** @type {(dots: Dots, size: number, alpha: number) => void} */
    const diamonds = ({ count, rows, x, y }, size, alpha) => {
      for (let k = 0; k < count; k++) {
        context.setTransform(ratio, ratio, -ratio, ratio, x[k], y[k]);
        context.fillStyle = css(theme.ink, alpha);
        if (alpha === 1) context.fillRect(-size - 0.7, -size - 0.7, 2 * size + 1.4, 2 * size + 1.4);
        context.fillStyle = css(colors[cloud.codes[rows[k]]], alpha);
        context.fillRect(-size, -size, 2 * size, 2 * size);
      }
      context.resetTransform();
    };
    if (!everyRow) diamonds(this.#unused, 1.3, 0.45);
    projectRows(
      { ...projection, everyRow },
      { dots: this.#overlaid, selectedOutside: this.#unused, haze: null },
    );
    diamonds(this.#overlaid, 2.1, 1);
  }
}

/** Where the plane through the anchor cuts the ball. @param {Scene} scene */
function discRadius({ about, anchor, basis }) {
  const away = Math.hypot(...anchor) ** 2 - Math.hypot(...project(anchor, basis)) ** 2;
  return Math.sqrt(Math.max(about.radius ** 2 - away, 0));
}

/** @type {(scene: Scene, colors: Int32Array, theme: Theme) => Int32Array} */
function tintsOf({ about: { model }, legend, hidden }, colors, { name, paper }) {
  // A model view's paint is thinned later, by its shade.
  const tints = colors.map((color) => (model ? color : mix(paper, color, DRAWING.regionTint[name])));
  if (model?.kind === "credible") tints[1] = paper;
  for (const entry of legend.classes) if (hidden.includes(entry.name)) tints[entry.code] = paper;
  return tints;
}
