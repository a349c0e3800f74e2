import { compare, outlines, smooth, surfaces } from "mcflow";
import { describe, expect, test } from "vitest";
import { seededRandom } from "../../dist/core/random.js";
import { measuresOf } from "../../dist/surface/mesh-measures.js";
import { blanked, every, interpolated, volumeOf } from "./drawing.js";
import { randomMap } from "./support.js";

const SHAPE = [41, 26, 56];
const within = (x, y, centre, radius) => Math.hypot(x - centre, y - 12.6) < radius;
const fromCentre = (x, y, z) => Math.hypot(x - 27.2, y - 12.6, z - 20.3);
const ball = volumeOf(SHAPE, (x, y, z) => fromCentre(x, y, z) < 11.5);
const areasOf = ({ data, shape: [count, rows, columns] }) =>
  Array.from(
    { length: count },
    (_, z) => data.subarray(z * rows * columns, (z + 1) * rows * columns).filter(Boolean).length,
  );

async function expectLike(full, result, dice) {
  for (const change of (await compare(full, result)).values()) {
    expect(change.dice).toBeGreaterThan(dice);
    expect(change.hausdorff).toBeLessThan(3.5);
    expect(change.bodies.after).toBe(change.bodies.before);
  }
}

describe("from a few slices comes", () => {
  const spread = (z) => 0.9 * Math.max(0, z - 17);
  const uneven = (z) => [0, 2, 7, 8, 14, 17, 24, 28, 29, 30, 35, 40].includes(z);
  test.each([
    ["a vessel that moves by more than its width", every(5), (x, y, z) => within(x, y, 4 + 1.2 * z, 2.5)],
    ["one that winds", every(4), (x, y, z) => within(x, y, 28 + 14 * Math.sin(z / 7), 3)],
    ["a fork", every(5), (x, y, z) => within(x, y, 28 + spread(z), 4) || within(x, y, 28 - spread(z), 4)],
    ["a thin branch", every(5), (x, y, z) => within(x, y, 12, 9) || (z > 12 && within(x, y, 1.5 * z - 8, 2.5))],
    ["a ring", every(4, 1), (x, y, z) => Math.hypot(Math.hypot(z - 20, x - 28) - 13, y - 12.6) < 5],
    [
      "two that touch, unevenly",
      uneven,
      (x, y, z) => (within(x, y, 5 + 0.8 * z, 4) ? 1 : 2 * within(x, y, 12 + 0.8 * z, 4)),
    ],
    ["one within another", every(4), (x, y, z) => (fromCentre(x, y, z) < 12) + (fromCentre(x, y, z) < 8)],
    ["two bodies of one label", every(3), (x, y, z) => Math.hypot(x - 28, y - 12.6, Math.abs(z - 20) - 12.4) < 7.5],
    [
      "labels on slices of their own",
      (z, label) => z % (3 + label) === 0,
      (x, y, z) => within(x, y, 12 + z / 4, 6) + 2 * within(x, y, 42, 9 - z / 8),
    ],
  ])("%s", async (_, isDrawn, labelAt) => {
    const full = volumeOf(SHAPE, labelAt);
    await expectLike(full, await interpolated(blanked(full, isDrawn)), 0.93);
  });
});

test.each([0, 1, 2])("a ball is found across axis %i, with its round ends", async (axis) => {
  const sparse = blanked(ball, every(4, 2), axis);
  const result = await interpolated(sparse);
  await expectLike(ball, result, 0.975);
  expect(blanked(result, every(4, 2), axis).data).toEqual(sparse.data);
  expect((await interpolated(sparse, { interpolate: "zyx"[axis], backend: "wasm" })).data).toEqual(result.data);
});

test("the surface has no crease at a drawn slice", async () => {
  const radiusAt = (z) => 14 + 6 * Math.sin(z / 5);
  const full = volumeOf([49, 44, 44], (x, y, z) => Math.hypot(x - 21.3, y - 21.6) < radiusAt(z));
  const radii = areasOf(await interpolated(blanked(full, every(6)))).map((area) => Math.sqrt(area / Math.PI));
  // The second difference of the radius is at most 0.24. Straight lines between the drawn slices would make it 1.3 there.
  for (let z = 6; z <= 42; z += 6) expect(Math.abs(radii[z - 1] - 2 * radii[z] + radii[z + 1])).toBeLessThan(0.65);
});

test("thick slices count by their length", async () => {
  const full = volumeOf(
    [19, 40, 60],
    (x, y, z) => Math.hypot((x - 15 - z / 4) / 10, (y - 14) / 12, (z - 27) / 25) < 1,
    [3, 0.7, 0.7],
  );
  await expectLike(full, await interpolated(blanked(full, every(3))), 0.97);
});

test("labels that fill the box leave no crack", async () => {
  const random = seededRandom(3);
  const sites = Array.from({ length: 12 }, () => [30 * random(), 30 * random(), 25 * random()]);
  const full = volumeOf([25, 30, 30], (x, y, z) => {
    const distances = sites.map(([a, b, c]) => Math.hypot(x - a, y - b, z - c));
    return 1 + distances.indexOf(Math.min(...distances));
  });
  const { data } = await interpolated(blanked(full, every(4)));
  expect(data.includes(0)).toBe(false);
  expect(data.filter((label, cell) => label === full.data[cell]).length / data.length).toBeGreaterThan(0.93);
});

test("one missing slice is filled, and the room between two bodies is not", async () => {
  await expectLike(ball, await interpolated(blanked(ball, (z) => z !== 17)), 0.995);
  const two = volumeOf(SHAPE, (x, y, z) => Math.hypot(x - 28, y - 12.6, Math.abs(z - 20) - 9) < 7.5);
  expect((await interpolated(two)).data).toEqual(two.data);
});

test("no cell loses its label, and a locked label gains none", async () => {
  for (let seed = 0; seed < 12; seed++) {
    const sparse = blanked(randomMap(seed, [9, 1 + (seed % 3) * 4, 10]), every(2 + (seed % 3)));
    const lock = [sparse.data.find(Boolean)];
    const { data } = await interpolated(sparse, { lock });
    expect(data.map((label, cell) => (sparse.data[cell] || label === lock[0] ? label : 0))).toEqual(sparse.data);
  }
});

test("surfaces and outlines take it", async () => {
  const mesh = (await surfaces(blanked(ball, every(4)), { interpolate: "z" })).get(1);
  expect(measuresOf(mesh).volume / ((4 / 3) * Math.PI * 11.5 ** 3)).toBeCloseTo(1, 1);
  const { data } = blanked(
    volumeOf([30, 1, 30], (x, _, z) => Math.hypot(x - 14.2, z - 14.6) < 11),
    every(3),
  );
  expect((await outlines({ data, shape: [30, 30] }, { interpolate: true })).get(1).coordinates).toHaveLength(1);
});

test("an axis that the grid lacks is refused", async () => {
  const picture = { data: new Uint8Array(16), shape: [4, 4] };
  await expect(smooth(picture, { radius: 0, interpolate: "z" })).rejects.toThrow("needs a grid with an axis z");
});
