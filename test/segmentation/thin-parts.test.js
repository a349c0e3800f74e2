import { describe, expect, test } from "vitest";
import { compare, evolveSync, measure, signedDistance, smooth, toMask } from "../../dist/index.js";
import { bodyCells, eulerOf } from "./definitions.js";
import { countsOf, labelsOf, worstChange } from "./support.js";

const { abs, hypot } = Math;

/** The distance to a point or a segment. */
function apart(point, from, to = from) {
  const along = to.map((x, k) => x - from[k]);
  const dot = (u) => u.reduce((sum, x, k) => sum + x * along[k], 0);
  const share = Math.max(0, Math.min(1, dot(point.map((x, k) => x - from[k])) / (dot(along) || 1)));
  return hypot(...point.map((x, k) => x - from[k] - share * along[k]));
}

/** A mask from a function of x, y and z, measured from the first cell. */
function maskOf(size, inside, cell = [1, 1, 1]) {
  const fromCorner = (point) => point.toReversed().map((x, k) => x + ((size[k] - 1) * cell[k]) / 2);
  return labelsOf(size.toReversed(), (point) => inside(fromCorner(point)), cell.toReversed());
}

const changeOf = async (before, options) => (await compare(before, await smooth(before, options))).get(1);

describe("smooth keeps", () => {
  test.each([2, 4])("a vessel's thin branch, with radius %d", async (radius) => {
    const vessel = maskOf(
      [64, 64, 48],
      (p) => apart(p, [8, 20, 24], [56, 20, 24]) < 5 || apart(p, [30, 20, 24], [44, 56, 30]) < 1.5,
    );
    const { hausdorff, bodies, dice } = await changeOf(vessel, { radius });
    expect([hausdorff <= radius, bodies.after, dice > 0.95]).toEqual([true, 1, true]);
  });

  test("lesions that do not fit in a ball of the radius, and no others", async () => {
    const balls = [
      [[20, 20, 24], 13],
      [[50, 14, 24], 4.9],
      [[50, 34, 24], 3.5],
      [[30, 52, 24], 2.7],
    ];
    const lesions = maskOf([64, 64, 48], (p) => balls.some(([centre, radius]) => apart(p, centre) < radius));
    expect(await changeOf(lesions, { radius: 2 })).toMatchObject({
      bodies: { after: 4 },
      dice: expect.closeTo(1, 1.7),
    });
    expect((await changeOf(lesions, { radius: 3 })).bodies.after).toBe(3);
    expect((await changeOf(lesions, { radius: 3, keepVolume: "each" })).bodies.after).toBe(4);
  });

  test.each([2, 5])("an oblique gap of two cells, with radius %d", async (radius) => {
    const halves = maskOf(
      [64, 64, 48],
      (p) => apart(p, [32, 32, 24]) < 18 && abs(0.8 * (p[0] - 32) + 0.6 * (p[1] - 32)) > 1,
    );
    expect((await changeOf(halves, { radius })).bodies).toEqual({ before: 2, after: 2 });
  });

  test("a narrow bore, a thin ring, and a line of cells that touch at their corners", async () => {
    const bored = labelsOf([24, 24, 24], ([z, y, x]) => hypot(x, y, z) < 10 && hypot(x - 0.3 * z, y) > 0.9);
    const ring = labelsOf([13, 24, 24], ([z, y, x]) => hypot(hypot(x, y) - 8, z - 0.4 * x) < 1);
    const line = labelsOf([15, 15, 15], ([z, y, x]) => x === y && y === z && abs(x) < 7);
    for (const before of [bored, ring, line]) {
      const after = await smooth(before, { radius: 3 });
      expect([eulerOf(after, 1), bodyCells(after, 1).length]).toEqual([eulerOf(before, 1), 1]);
    }
  });

  test("a cavity, and fills a pit", async () => {
    const hollow = labelsOf(
      [30, 30, 30],
      ([z, y, x]) => hypot(x, y, z) < 13 && hypot(x - 5, y, z) > 3.5 && hypot(x + 6, y, z) > 1.5,
    );
    expect(bodyCells(await smooth(hollow, { radius: 2 }), 0).length).toBe(2);
  });

  test("the specks of a label that is too small to make up for them", async () => {
    const dust = labelsOf([41, 41], ([y, x]) => x % 3 === 0 && y % 3 === 0);
    expect(worstChange(dust, await smooth(dust, { radius: 1 }))).toBe(0);
  });
});

test("resample cuts its cells from the smooth surface", async () => {
  const ball = ([z, y, x]) => hypot(x - 0.2, y + 0.1, z - 0.7) < 13;
  const fine = await smooth(labelsOf([8, 32, 32], ball, [4, 1, 1]), { radius: 0, resample: 1 });
  const truth = labelsOf([32, 32, 32], ball);
  expect(fine).toMatchObject({ shape: [32, 32, 32], spacing: [1, 1, 1], orientation: { origin: [0, 0, -1.5] } });
  // Repeating each slice four times would give 0.94.
  expect((await compare(truth, fine)).get(1).dice).toBeGreaterThan(0.98);
  const disk = (spacing) =>
    labelsOf([30 / spacing, 30 / spacing], (point) => hypot(...point) < 11.2, [spacing, spacing]);
  expect((await compare(disk(0.25), await smooth(disk(1), { radius: 2, resample: 0.25 }))).get(1).dice).toBeGreaterThan(
    0.99,
  );
  const dot = labelsOf([9, 9], ([y, x]) => 5 * (x === 1 && y === 1));
  expect(countsOf(await smooth(dot, { radius: 0, resample: 3 })).get(5)).toBe(1);
});

test.each([
  [[5, 10, 22], [45, 38, 28], 1.5, [0.7, 0.7, 5], {}],
  [[5, 10, 22], [45, 38, 28], 1.5, [0.7, 0.7, 5], { tolerance: 0.1 }],
  [[8, 40, 9], [44, 12, 22], 2.2, [0.8, 0.8, 3], {}],
  [[20, 20, 8], [26, 30, 46], 2.5, [0.7, 0.7, 5], {}],
])("a flow keeps the cells of a tube from %j to %j, and measure agrees", (from, to, radius, cell, options) => {
  const tube = maskOf([72, 72, 12], (p) => apart(p, from, to) < radius, cell);
  const cells = countsOf(tube).get(1);
  const start = signedDistance(tube);
  const { field } = evolveSync(start, { time: 2, keepVolume: "total", ...options });
  expect(abs(countsOf(toMask(field)).get(1) / cells - 1)).toBeLessThan(0.02);
  for (const state of [start, field])
    expect(abs(measure(state).volume / (cells * cell[0] * cell[1] * cell[2]) - 1)).toBeLessThan(0.04);
});
