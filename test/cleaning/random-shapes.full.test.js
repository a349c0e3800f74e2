// Random shapes with closed forms, drawn on random slices.
import { compare, surfaces } from "mcflow";
import { expect, test } from "vitest";
import { seededRandom } from "../../dist/core/random.js";
import { linear } from "../../scripts/bench/interpolation.js";
import { blanked, flawsIn, interpolated, volumeOf } from "./drawing.js";

/** Each takes a source of numbers between two bounds, and gives the test of a point about the centre of the box. */
const SHAPES = {
  "a tilted ellipsoid"(within) {
    const [a, b, c] = [within(7, 15), within(7, 15), within(10, 18)];
    const [p, q] = [within(-0.4, 0.4), within(-0.4, 0.4)];
    return (x, y, z) => Math.hypot((x - p * z) / a, (y - q * z) / b, z / c) < 1;
  },
  "a helix"(within) {
    const [radius, thickness, pitch, phase] = [within(5, 12), within(2, 4), within(8, 14), within(0, 6)];
    return (x, y, z) =>
      Math.hypot(x - radius * Math.cos(z / pitch + phase), y - radius * Math.sin(z / pitch + phase)) < thickness;
  },
  "a fork"(within) {
    const [angle, start, one, other] = [within(0, 3), within(-8, 0), within(3, 5), within(2.5, 4)];
    const [left, right] = [within(0.2, 0.7), within(-0.7, -0.2)];
    const off = (x, y, by) => Math.hypot(x - by * Math.cos(angle), y - by * Math.sin(angle));
    return (x, y, z) =>
      off(x, y, left * Math.max(0, z - start)) < one || off(x, y, right * Math.max(0, z - start)) < other;
  },
};

const RUNS = Number(process.env.MCFLOW_RUNS ?? 8);

test.each(Object.keys(SHAPES))("%s comes back as one body, and better than by linear interpolation", async (name) => {
  for (let seed = 1; seed <= RUNS; seed++) {
    const random = seededRandom(seed);
    const within = (low, high) => low + (high - low) * random();
    const [isInside, spacing] = [SHAPES[name](within), [within(0.8, 1.3), within(0.7, 1), within(0.7, 1)]];
    const shape = spacing.map((step) => Math.ceil(48 / step));
    const full = volumeOf(shape, (x, y, z) => isInside(x - 24, y - 24, z - 24), spacing);
    const drawn = new Set([shape[0] - 1]);
    for (let slice = 0; slice < shape[0]; slice += Math.floor(within(2, 7))) drawn.add(slice);
    const sparse = blanked(full, (slice) => drawn.has(slice));
    const [ours, theirs] = [await compare(full, await interpolated(sparse)), await compare(full, linear(sparse))].map(
      (changes) => changes.get(1),
    );
    expect(ours.bodies.after, `seed ${seed}`).toBe(1);
    expect(ours.dice, `seed ${seed}`).toBeGreaterThan(Math.max(0.9, theirs.dice));
  }
});

test("the radius that is suggested for jittering slices halves the ridges of their surface", async () => {
  const random = seededRandom(1);
  const shifts = Array.from({ length: 22 }, () => [0, 1].map(() => Math.sqrt(12) * (random() - 0.5)));
  const mean = [0, 1].map((axis) => shifts.slice(3, 19).reduce((sum, shift) => sum + shift[axis], 0) / 16);
  const fromCentre = (x, y, z, [dx, dy]) => Math.hypot(x - 31.8 - dx, y - 31.8 - dy, z - 32);
  const ball = volumeOf([22, 80, 80], (x, y, z) => fromCentre(x, y, z, shifts[z / 3]) < 25, [3, 0.8, 0.8]);
  const ridgesAt = async (radius) => {
    const { vertices } = (await surfaces(ball, { radius })).get(1);
    let sum = 0;
    for (let at = 0; at < vertices.length; at += 3)
      sum += (fromCentre(...vertices.subarray(at, at + 3), mean) - 25) ** 2;
    return Math.sqrt((3 * sum) / vertices.length);
  };
  expect(await ridgesAt(flawsIn(ball).jitter.radius)).toBeLessThan(0.5 * (await ridgesAt(0)));
});
