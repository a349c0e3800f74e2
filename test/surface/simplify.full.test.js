// Simplified surfaces and outlines never cross, on larger maps than the quick tier has time for.
import fc from "fast-check";
import { jointSurface } from "mcflow";
import { readGrid, writeGrid } from "mcflow/io";
import { expect, test } from "vitest";
import { meshFile } from "../commands/support.js";
import { corpus, findPython, scratch } from "../io/support.js";
import { labelMaps } from "../segmentation/definitions.js";
import { crossings, leastAngles } from "./crossings.js";

const at = scratch();
const runs = (numRuns) => ({ seed: 2, numRuns: Number(process.env.MCFLOW_RUNS ?? numRuns), endOnFailure: true });

/** Square, or turned and mirrored, and so far from zero that float32 has few digits left for a cell. */
const places = fc.constantFrom(undefined, {
  origin: [900, -1500, 300],
  directions: [
    [2, 2, -1],
    [2, -1, 2],
    [1, -2, -2],
  ].map((direction) => direction.map((x) => x / 3)),
});

test("no triangle crosses another, in millimetres or rounded again to metres", async () => {
  const goals = fc.record({ simplify: fc.constantFrom(0.15, 0.6, 2, 50), radius: fc.constantFrom(0, 0, 2) });
  const property = fc.asyncProperty(labelMaps(3, 12), places, goals, async (grid, orientation, goal) => {
    const { vertices, triangles } = await jointSurface({ ...grid, orientation }, goal);
    expect(crossings({ vertices, triangles })).toEqual([]);
    expect(crossings({ vertices: vertices.map((x) => x / 1000), triangles })).toEqual([]);
  });
  await fc.assert(property, runs(12));
});

test("no triangle crosses another near the lowest count that a map can have", async () => {
  const property = fc.asyncProperty(labelMaps(3, 7), places, async (grid, orientation) => {
    fc.pre(grid.data.some(Boolean));
    const refusal = await jointSurface({ ...grid, orientation }, { triangles: 3 }).catch(({ message }) => message);
    const triangles = Math.ceil(1.25 * /reduced to about (\d+)/.exec(refusal)[1]);
    const fewest = await jointSurface({ ...grid, orientation }, { triangles });
    expect(fewest.triangles.length / 3).toBeLessThanOrEqual(triangles);
    expect(crossings(fewest)).toEqual([]);
  });
  await fc.assert(property, runs(5));
});

test.skipIf(!corpus)("the organs of a real scan have no crossings and hardly a sliver", async () => {
  const joint = await jointSurface(await readGrid(`${corpus}/volumes/example_seg.nii.gz`), { simplify: 1 });
  const angles = leastAngles(joint);
  expect(crossings(joint)).toEqual([]);
  expect(Math.min(...angles)).toBeGreaterThan(1);
  expect(angles.filter((angle) => angle < 10).length / angles.length).toBeLessThan(0.01);
});

const python = findPython("shapely");

test.skipIf(!python)("GEOS finds simplified outlines valid, and no two labels overlapping", async () => {
  const samples = fc.sample(fc.tuple(labelMaps(2, 40), fc.constantFrom(0.3, 1, 3, 50)), runs(24));
  for (const [index, [grid, simplify]] of samples.entries()) {
    await writeGrid(at("map.nrrd"), grid);
    await meshFile({ input: at("map.nrrd"), output: at(`${index}.geojson`), settings: { simplify, as: "labels" } });
  }
  expect(python("check_polygons.py", at())).toEqual(Object.fromEntries(samples.map((_, k) => [`${k}.geojson`, []])));
});
