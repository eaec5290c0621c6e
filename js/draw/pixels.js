// Colours are packed as ImageData holds them on little-endian machines: 0xAABBGGRR.

/** @import { Role, ThemeName } from "../types.js" */

/** @typedef {Record<Role, number> & {name: ThemeName}} Theme */
/** @typedef {{data: Int32Array, width: number, height: number}} Pixels */

/** @type {(red: number, green: number, blue: number) => number} */
export const pack = (red, green, blue) => 0xff000000 | (blue << 16) | (green << 8) | red;

/** @type {(color: number, alpha?: number) => string} */
export const css = (color, alpha = 1) =>
  `rgb(${color & 255} ${(color >> 8) & 255} ${(color >> 16) & 255} / ${alpha})`;

/** @param {Uint8Array} triples */
export const packAll = (triples) =>
  Int32Array.from({ length: triples.length / 3 }, (_, k) =>
    pack(triples[3 * k], triples[3 * k + 1], triples[3 * k + 2]),
  );

/** @type {(name: ThemeName, colors: Record<Role, string>) => Theme} */
export function packTheme(name, colors) {
  const entries = Object.entries(colors).map(([role, hex]) => {
    const rgb = Number.parseInt(hex.slice(1), 16);
    return [role, pack(rgb >> 16, (rgb >> 8) & 255, rgb & 255)];
  });
  return { ...Object.fromEntries(entries), name };
}

/** @type {(context: CanvasRenderingContext2D, x: number, y: number, radius: number, color: string) => void} */
export function fillDisc(context, x, y, radius, color) {
  context.beginPath();
  context.arc(x, y, radius, 0, 2 * Math.PI);
  context.fillStyle = color;
  context.fill();
}

/** @type {(context: CanvasRenderingContext2D, path: Path2D, color: string, width: number) => void} */
export function strokePath(context, path, color, width) {
  Object.assign(context, { strokeStyle: color, lineWidth: width }).stroke(path);
}

/**
 * Go from `a` towards `b` by `weight` 256ths; red and blue share one multiplication.
 * @type {(a: number, b: number, weight: number) => number}
 */
export function mix(a, b, weight) {
  const rest = 256 - weight;
  const outer = (Math.imul(a & 0xff00ff, rest) + Math.imul(b & 0xff00ff, weight) + 0x800080) >> 8;
  const green = (Math.imul(a & 0xff00, rest) + Math.imul(b & 0xff00, weight) + 0x8000) >> 8;
  return 0xff000000 | (outer & 0xff00ff) | (green & 0xff00);
}
