// Simplifying, on larger shapes and more maps than the quick tier has time for.
import fc from "fast-check";
import { jointSurface, mesh, surfaces } from "mcflow";
import { readGrid, writeGrid } from "mcflow/io";
import { describe, expect, test } from "vitest";
import { complete } from "../../dist/core/work.js";
import { simplified } from "../../dist/surface/simplify/simplify.js";
import { World } from "../../dist/surface/world.js";
import { meshFile } from "../commands/support.js";
import { corpus, findPython, scratch } from "../io/support.js";
import { centreOf, labelMaps, windingAt } from "../segmentation/definitions.js";
import { labelsOf } from "../segmentation/support.js";
import { sample } from "../support/shapes.js";
import { crossings, leastAngles } from "./crossings.js";
import { hausdorff } from "./hausdorff.js";

const at = scratch();
const { abs, hypot, max, min } = Math;
const countOf = ({ triangles }) => triangles.length / 3;
const sum = (values) => values.reduce((total, value) => total + value, 0);
const runs = (numRuns) => ({ seed: 2, numRuns: Number(process.env.MCFLOW_RUNS ?? numRuns), endOnFailure: true });

/** A level set's surface as it is simplified. Its sheets can lie much closer than those of cells. */
function simplifiedField(field, goal) {
  const full = mesh(field);
  const sides = new Int32Array(2 * countOf(full)).map((_, side) => -(side & 1));
  return [full, complete(simplified({ ...full, sides }, new World(field), field.shape.toReversed(), goal))];
}

describe("simplified surfaces", () => {
  test.each([0.08, 0.3, 3])("by %d have far fewer triangles, and no slivers", async (simplify) => {
    const grid = labelsOf(
      [20, 30, 44],
      ([z, y, x]) => hypot(x + 10, y, z) < 8 || (hypot(y - x / 3, z) < 1.3 && abs(x) < 20),
    );
    const [full, fewer] = [(await surfaces(grid)).get(1), (await surfaces(grid, { simplify })).get(1)];
    expect(countOf(fewer)).toBeLessThan(countOf(full) * (simplify > 0.1 ? 0.15 : 0.5));
    expect(min(...leastAngles(fewer))).toBeGreaterThan(10);
    expect(hausdorff(full, fewer, 0.3)).toBeLessThanOrEqual(simplify);
  });

  test("do not cross where shells are nested much closer than the distance", () => {
    const shells = sample([26, 26, 26], (point) => max(Math.cos(1.5 * hypot(...point)) - 0.6, hypot(...point) - 11));
    const [full, fewer] = simplifiedField(shells, { simplify: 4 });
    expect(countOf(fewer)).toBeLessThan(countOf(full) / 10);
    expect(crossings(fewer)).toEqual([]);
  });

  test("do not leap over specks beside a wall", () => {
    const isSpeck = (point) => abs(hypot(...point) - 9.2) < 0.5 && point.every((x) => x % 2 === 0);
    const field = sample([25, 25, 25], (point) => (isSpeck(point) ? -0.05 : max(-1, min(1, hypot(...point) - 8))));
    const [full, fewer] = simplifiedField(field, { simplify: 5 });
    const specks = [...field.data.keys()].filter((cell) => abs(field.data[cell] + 0.05) < 1e-6);
    expect(specks.length).toBeGreaterThan(50);
    expect(countOf(fewer)).toBeLessThan(countOf(full) / 2);
    const windings = specks.map((cell) => windingAt(fewer, centreOf(field, cell).reverse()));
    expect(max(...windings)).toBe(1);
  });

  test.each([2000, 150])("have at most %d triangles, and say how far they lie", async (triangles) => {
    const grid = labelsOf([22, 26, 30], ([z, y, x]) => (hypot(x / 1.3, y, z) < 10 ? 1 + (x + 0.3 * y > 1) : 0));
    const [full, fewer] = [await surfaces(grid), await surfaces(grid, { triangles })];
    for (const count of [sum([...fewer.values()].map(countOf)), countOf(await jointSurface(grid, { triangles }))]) {
      expect(count).toBeLessThanOrEqual(triangles);
      expect(count).toBeGreaterThan(triangles - 8);
    }
    const distance = max(...[1, 2].map((label) => hausdorff(full.get(label), fewer.get(label), 0.5)));
    expect(distance / fewer.get(1).distance).toBeLessThanOrEqual(1);
    expect(distance / fewer.get(1).distance).toBeGreaterThan(0.7);
  });
});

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
