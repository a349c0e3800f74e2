import fc from "fast-check";
import { expect, test } from "vitest";
import { compare, smooth } from "../../dist/index.js";
import { bodyCells, cellsWith, farthest, labelMaps, mayBeSpeck } from "./definitions.js";
import { expectPromisesKept, opensNoGap, touchingPairs } from "./promises.js";
import { countsOf } from "./support.js";

const maps = fc.oneof(
  labelMaps(1, 40),
  labelMaps(2, 26),
  labelMaps(3, 11),
  labelMaps(3, 11, [3, -5, 7]),
  labelMaps(4, 5),
);
const settings = fc.record({
  radius: fc.constantFrom(0.7, 1.5, 2, 4),
  maxShift: fc.constantFrom(undefined, undefined, 0, 1.1, 2.5),
  boundary: fc.constantFrom("neumann", "neumann", "periodic"),
  keepVolume: fc.constantFrom(undefined, undefined, "each"),
});
const runs = (numRuns) => ({ seed: 1, numRuns: Number(process.env.MCFLOW_RUNS ?? numRuns), endOnFailure: true });

test("counts, bodies and the bound hold on any map, and only specks go", async () => {
  const property = fc.asyncProperty(maps, settings, async (before, options) => {
    expectPromisesKept(before, await smooth(before, options), options);
  });
  await fc.assert(property, runs(150));
});

test("labels neither come to touch nor part", async () => {
  const property = fc.asyncProperty(
    fc.oneof(labelMaps(2, 26), labelMaps(3, 11)),
    fc.constantFrom(1.5, 3),
    async (before, radius) => {
      const after = await smooth(before, { radius, keepVolume: "each" });
      expect(touchingPairs(after)).toEqual(touchingPairs(before));
    },
  );
  await fc.assert(property, runs(80));
});

test.each([undefined, false])("0 never comes between two labels, with keepVolume %s", async (keepVolume) => {
  const property = fc.asyncProperty(fc.oneof(labelMaps(2, 26), labelMaps(3, 11)), async (before) => {
    return opensNoGap(before, await smooth(before, { radius: 2, keepVolume }));
  });
  await fc.assert(property, runs(60));
});

test("locked labels, and those that only leaves out, keep their very cells", async () => {
  const property = fc.asyncProperty(labelMaps(3, 11), fc.constantFrom(undefined, false), async (before, keepVolume) => {
    const [first, ...others] = [...countsOf(before).keys()].filter(Boolean);
    fc.pre(others.length > 0);
    const locked = await smooth(before, { radius: 2, keepVolume, lock: others });
    for (const label of others) expect(cellsWith(locked, label)).toEqual(cellsWith(before, label));
    expect(await smooth(before, { radius: 2, keepVolume, only: [first] })).toEqual(locked);
  });
  await fc.assert(property, runs(20));
});

test("without keepVolume, maxShift still holds both ways", async () => {
  const property = fc.asyncProperty(labelMaps(2, 26), async (before) => {
    const after = await smooth(before, { radius: 3, keepVolume: false, maxShift: 1.5 });
    for (const label of countsOf(before).keys()) {
      const large = bodyCells(before, label).filter((body) => !mayBeSpeck(before, body, 3));
      expect(farthest(before, cellsWith(after, label), cellsWith(before, label))).toBeLessThanOrEqual(1.5);
      if (label !== 0) expect(farthest(before, large.flat(), cellsWith(after, label))).toBeLessThanOrEqual(1.5);
    }
  });
  await fc.assert(property, runs(30));
});

test("native and WASM, on any threads, give the same cells", async () => {
  for (const before of fc.sample(fc.oneof(labelMaps(2, 200), labelMaps(3, 40)), { seed: 2, numRuns: 6 })) {
    const expected = await smooth(before, { radius: 2, backend: "wasm" });
    expect(await smooth(before, { radius: 2, backend: "native", threads: 2 })).toEqual(expected);
  }
});

test("compare gives its definitions", async () => {
  const property = fc.asyncProperty(maps, fc.nat(), async (before, turn) => {
    const { data, spacing } = before;
    const after = { ...before, data: Float32Array.from(data, (_, cell) => data[(cell + turn) % data.length] % 3) };
    const changes = await compare(before, after);
    const labels = [...new Set([...data, ...after.data])].filter(Boolean).sort((a, b) => a - b);
    expect([...changes.keys()]).toEqual(labels);
    for (const label of labels) {
      const [had, has] = [before, after].map((grid) => cellsWith(grid, label));
      const cell = spacing.reduce((a, b) => a * b);
      expect(changes.get(label)).toEqual({
        dice: (2 * had.filter((at) => after.data[at] === label).length) / (had.length + has.length),
        hausdorff: expect.closeTo(Math.max(farthest(before, had, has), farthest(before, has, had)), 9),
        volume: { before: had.length * cell, after: has.length * cell },
        bodies: { before: bodyCells(before, label).length, after: bodyCells(after, label).length },
      });
    }
  });
  await fc.assert(property, runs(60));
});
