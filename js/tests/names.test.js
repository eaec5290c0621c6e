import assert from "node:assert/strict";
import { test } from "node:test";
import { shorten, shortenAll } from "../draw/names.js";
import { seeded } from "./random.js";

const letters = (text) => [...text].length;

test("a long name keeps both of its ends, and whole characters", () => {
  assert.equal(shorten("temperature of sensor 12", 11, letters), "temper…r 12");
  assert.equal(shorten("🙂".repeat(9), 4, letters), "🙂🙂…🙂");
  assert.equal(shorten("short", 11, letters), "short");
});

test("names that differ in the middle keep what differs", () => {
  const names = ["07", "12"].map((k) => `reading_of_sensor_${k}_mean_over_one_day`);
  assert.deepEqual(shortenAll(names, 14, letters), ["reading_of…07…", "reading_of…12…"]);
});

test("different names never shorten to one text", () => {
  const random = seeded(5);
  const part = () => ["aaaa", "aaab", " ", "_", "7", "Bb"][Math.floor(3 * (random() + 1)) % 6];
  for (let run = 0; run < 300; run++) {
    const name = () => `a common start ${Array.from({ length: 1 + (run % 9) }, part).join("")} and one end`;
    const names = [...new Set(Array.from({ length: 12 }, name))];
    const texts = shortenAll(names, 12, letters);
    assert.equal(new Set(texts).size, names.length);
    assert.ok(texts.every((text) => letters(text) <= 12));
  }
});
