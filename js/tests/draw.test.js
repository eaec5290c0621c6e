import assert from "node:assert/strict";
import { test } from "node:test";
import { drawDots } from "../draw/dots.js";
import { basisText, measured, scored } from "../draw/format.js";
import { mix, pack } from "../draw/pixels.js";
import { paintedAt, paintRegions } from "../draw/regions.js";

const [WHITE, RED, BLUE] = [pack(255, 255, 255), pack(255, 0, 0), pack(0, 0, 255)];
const blank = (side) => ({ data: new Int32Array(side * side).fill(WHITE), width: side, height: side });

test("mixing reaches both ends exactly", () => {
  assert.deepEqual(
    [0, 128, 256].map((weight) => mix(RED, BLUE, weight)),
    [RED, pack(128, 0, 128), BLUE],
  );
});

test("a dot has its area and its center, and does not wrap round an edge", () => {
  const ink = (x, y) => {
    const pixels = blank(20);
    drawDots(
      pixels,
      { count: 1, rows: [0], x: [x], y: [y] },
      { radius: 3, ratio: 1, alpha: 1, colors: [BLUE], codes: [0] },
    );
    return Array.from(pixels.data, (color) => 1 - (color & 255) / 255);
  };
  const cover = ink(9.3, 10);
  const area = cover.reduce((sum, share) => sum + share);
  const center = cover.reduce((sum, share, at) => sum + share * ((at % 20) + 0.5), 0) / area;
  assert.ok(Math.abs(area / (9 * Math.PI) - 1) < 0.05 && Math.abs(center - 9.3) < 0.13);
  assert.ok(ink(0.5, 0.5).every((share, at) => at % 20 < 5 || share === 0));
});

test("a weighted row takes ink in proportion, and a speck takes one CSS pixel", () => {
  const area = (style) => {
    const pixels = blank(40);
    const dot = { radius: 3, ratio: 1, alpha: 1, colors: [BLUE], codes: [0], ...style };
    drawDots(pixels, { count: 1, rows: [0], x: [20.4], y: [19.8] }, dot);
    return pixels.data.reduce((sum, color) => sum + 1 - (color & 255) / 255, 0);
  };
  for (const weight of [0, 0.1, 0.5, 1, 2, 3, 6, 9]) {
    assert.ok(Math.abs(area({ ink: [weight] }) / area({}) - weight) <= 0.33 * weight);
  }
  assert.deepEqual(
    [1, 2, 3].map((ratio) => area({ radius: 0.5 * ratio, ratio })),
    [1, 4, 9],
  );
});

test("the quick way to draw specks covers the same pixels as the general one", () => {
  const x = Float32Array.from({ length: 40 }, (_, k) => 2 + 0.87 * k);
  const dots = { count: 40, rows: Uint32Array.from(x.keys()), x, y: x.map((u) => 2 + ((7.31 * u) % 35)) };
  const style = {
    radius: 1.4,
    ratio: 2,
    alpha: 1,
    colors: Int32Array.of(RED, BLUE),
    codes: dots.rows.map((k) => k % 2),
  };
  const [quick, general] = [null, () => true].map((only) => {
    const pixels = blank(40);
    drawDots(pixels, dots, { ...style, only });
    return pixels.data;
  });
  assert.ok(quick.includes(RED) && quick.includes(BLUE));
  assert.deepEqual(quick, general);
});

test("a boundary travels from one plane's place to the next one's", () => {
  const plane = (edge) => Array.from({ length: 64 }, (_, at) => Number(at % 8 >= edge));
  const [classes, frames] = [Uint8Array.from([...plane(3), ...plane(4)]), Float64Array.of(0, 0, 1, 0, 0, 1)];
  const readings = { regions: { size: 8, classes, frames } };
  const look = { square: { x: 40, y: 40, half: 40 }, disc: 40, paper: WHITE, ratio: 1 };
  const tints = new Int32Array(255).fill(BLUE).fill(RED, 0, 1);
  const edges = [0, 0.5, 0.99].map((t) => {
    const pixels = blank(80);
    paintRegions(pixels, { readings, k: 0, t }, { ...look, tints });
    return pixels.data.subarray(40 * 80).findIndex((color) => (color & 255) < 128);
  });
  assert.deepEqual(edges, [30, 35, 40]);
  assert.deepEqual(
    [-0.3, -0.2, 1.1].map((x) => paintedAt({ readings, k: 0, t: 0 }, x, 0)?.code ?? null),
    [0, 1, null],
  );
});

test("numbers keep the digits that matter", () => {
  assert.equal(measured(1e9 + 0.12345, 2), "1000000000.123");
  assert.equal(measured(1.23456e-30, 4e-30), "1.235e-30");
  assert.equal(measured(-1e-17, 1), "0");
  assert.deepEqual([0, 0.31249, 2e-6].map(scored), ["0.000", "0.312", "2.00e-6"]);
});

test("a name cannot break out of its comment in a copied basis", () => {
  assert.equal(basisText(Float64Array.of(1, 0), ["a\nb\r"]), "[\n    [1, 0],  # a b \n]");
});
