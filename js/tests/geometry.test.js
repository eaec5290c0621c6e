import assert from "node:assert/strict";
import { test } from "node:test";
import { layOutGuide, overlap } from "../geometry/axis-labels.js";
import { Path } from "../geometry/path.js";
import { encloses } from "../geometry/polygon.js";
import { steer } from "../geometry/steer.js";
import { close, dot, lift, project, split } from "../geometry/vectors.js";
import { axes, randomBasis, seeded } from "./random.js";

function assertOrthonormal(basis) {
  const [x, y] = split(basis);
  assert.ok(close([dot(x, x), dot(y, y), dot(x, y)], [1, 1, 0], 1e-12), `${basis}`);
}

test("steering puts the axis under the hand and keeps the basis orthonormal", () => {
  const random = seeded(1);
  for (let run = 0; run < 500; run++) {
    const p = 3 + (run % 5);
    const basis = run % 3 ? randomBasis(random, p) : axes(p, 0, 1);
    const [column, x, y] = [run % p, run % 7 ? 0.7 * random() : 0, run % 4 ? 0.7 * random() : 0];
    const steered = steer(basis, column, x, y);
    assertOrthonormal(steered);
    assert.ok(close(steered.subarray(2 * column, 2 * column + 2), [x, y], 1e-9));
  }
});

test("a small pull is a small turn, and a pull past the rim stops there", () => {
  const basis = randomBasis(seeded(2), 5);
  assert.ok(close(steer(basis, 1, basis[2] + 1e-4, basis[3]), basis, 1e-3));
  const stretched = steer(basis, 1, 30, 40);
  assertOrthonormal(stretched);
  assert.ok(close(stretched.subarray(2, 4), [0.6, 0.8], 1e-6));
});

test("positions and distances map one to one, even across a repeated frame", () => {
  const path = new Path([axes(4, 0, 1), axes(4, 0, 2), axes(4, 0, 2), axes(4, 3, 2)]);
  assert.ok(Math.abs(path.length - Math.PI) < 1e-5);
  for (const position of [0, 0.3, 1, 1.5, 2, 2.9, 3]) {
    assert.ok(Math.abs(path.positionAt(path.distanceAt(position)) - position) < 1e-6);
  }
  assert.deepEqual([path.positionAt(-1), path.positionAt(9)], [0, 3]);
});

test("lifting a place gives a point that is drawn there", () => {
  const basis = randomBasis(seeded(3), 6);
  assert.ok(close(project(lift(0.3, -2, basis, Float64Array.of(1, 2, 3, 4, 5, 6)), basis), [0.3, -2], 1e-12));
});

test("labels never overlap or leave the panel", () => {
  const random = seeded(4);
  const panel = { width: 180, height: 150, active: -1 };
  let before = [];
  for (let run = 0; run < 300; run++) {
    const widths = Array.from({ length: 3 + (run % 40) }, () => 42 + 32 * random());
    before = layOutGuide(randomBasis(random, widths.length), widths, panel, before);
    const labels = before.map((axis) => axis.label).filter(Boolean);
    assert.ok(labels.length >= 2 && labels.length <= 8);
    for (const [k, box] of labels.entries()) {
      assert.ok(
        box.left >= 0 && box.top >= 0 && box.left + box.width <= 180.001 && box.top + box.height <= 150,
      );
      assert.ok(!labels.slice(0, k).some((other) => overlap(box, other)));
    }
  }
});

test("a lasso may be concave", () => {
  const corners = [0, 0, 90, 0, 90, 90, 45, 20, 0, 90];
  const inside = encloses([0, 2, 4, 6, 8].map((k) => corners.slice(k, k + 2)));
  assert.deepEqual(
    [inside(45, 10), inside(5, 70), inside(45, 60), inside(-1, 10)],
    [true, true, false, false],
  );
});
