import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { compare, smooth } from "../../dist/index.js";
import { bodyCells, cellsWith, farthest, labelMaps, mayBeSpeck } from "./definitions.js";
import { expectPromisesKept, opensNoGap, touchingPairs } from "./promises.js";
import { smoothInBlocks } from "./seams.js";
import { newIslands } from "./slices.js";
import { countsOf } from "./support.js";

const planesAndVolumes = fc.oneof(labelMaps(2, 26), labelMaps(3, 11), labelMaps(3, 11, [3, -5, 7]));
const maps = fc.oneof(labelMaps(1, 40), { arbitrary: planesAndVolumes, weight: 3 }, labelMaps(4, 5));
/** The halo of the smaller radii is shorter than these, so a block does not see all of them. */
const longMaps = fc.oneof(labelMaps(2, 60), planesAndVolumes, planesAndVolumes);
const runs = (numRuns) => ({ seed: 1, numRuns: Number(process.env.MCFLOW_RUNS ?? numRuns), endOnFailure: true });
const axesOf = ({ shape }) => shape.filter((length) => length > 1).length;

describe.each([
  ["on whole grids", smooth, maps, ["neumann", "neumann", "periodic"]],
  ["across the seams of blocks", smoothInBlocks, longMaps, ["neumann"]],
])("%s", (_, run, anyMaps, boundaries) => {
  /** `check` gets a map, and a function that smooths it. */
  function holds(count, grids, settings, check) {
    const wide = grids.filter((grid) => run === smooth || axesOf(grid) > 1);
    const property = fc.asyncProperty(wide, settings, fc.constantFrom(2, 2, 3), (before, options, parts) =>
      check(
        before,
        (more) => (run === smooth ? run(before, { ...options, ...more }) : run(before, { ...options, ...more }, parts)),
        options,
      ),
    );
    return fc.assert(property, runs(count));
  }
  const radii = (...values) => fc.record({ radius: fc.constantFrom(...values) });

  test("counts, bodies and the bound hold on any map, and only specks go", () => {
    const settings = fc.record({
      radius: fc.constantFrom(0.7, 1.5, 2, 4),
      maxShift: fc.constantFrom(undefined, undefined, 0, 1.1, 2.5),
      boundary: fc.constantFrom(...boundaries),
      keepVolume: fc.constantFrom(undefined, undefined, "each"),
    });
    return holds(150, anyMaps, settings, async (before, smoothed, options) => {
      expectPromisesKept(before, await smoothed(), options);
    });
  });

  test("labels neither come to touch nor part", () =>
    holds(60, planesAndVolumes, radii(1.5, 3), async (before, smoothed) => {
      expect(touchingPairs(await smoothed({ keepVolume: "each" }))).toEqual(touchingPairs(before));
    }));

  test.each([undefined, false])("0 never comes between two labels, with keepVolume %s", (keepVolume) =>
    holds(40, planesAndVolumes, radii(2), async (before, smoothed) =>
      opensNoGap(before, await smoothed({ keepVolume })),
    ),
  );

  test("no slice gains an island or a pinhole", () =>
    holds(
      40,
      labelMaps(3, 12).filter((grid) => axesOf(grid) === 3),
      radii(1.5, 3),
      async (before, smoothed) => {
        expect(newIslands(before, await smoothed())).toBe(0);
      },
    ));

  test("locked labels, and those that only leaves out, keep their very cells", () => {
    const settings = fc.record({ radius: fc.constant(2), keepVolume: fc.constantFrom(undefined, false) });
    return holds(15, labelMaps(3, 11), settings, async (before, smoothed) => {
      const [first, ...others] = [...countsOf(before).keys()].filter(Boolean);
      fc.pre(others.length > 0);
      const locked = await smoothed({ lock: others });
      for (const label of others) expect(cellsWith(locked, label)).toEqual(cellsWith(before, label));
      expect(await smoothed({ only: [first] })).toEqual(locked);
    });
  });

  test("without keepVolume, maxShift still holds both ways", () =>
    holds(30, labelMaps(2, 26), radii(3), async (before, smoothed) => {
      const after = await smoothed({ keepVolume: false, maxShift: 1.5 });
      for (const label of countsOf(before).keys()) {
        const large = bodyCells(before, label).filter((body) => !mayBeSpeck(before, body, 3));
        expect(farthest(before, cellsWith(after, label), cellsWith(before, label))).toBeLessThanOrEqual(1.5);
        if (label !== 0) expect(farthest(before, large.flat(), cellsWith(after, label))).toBeLessThanOrEqual(1.5);
      }
    }));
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
