import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { complete } from "../../dist/core/work.js";
import { jointSurface, mesh, outlines, surfaces, voronoi } from "../../dist/index.js";
import { simplified } from "../../dist/surface/simplify/simplify.js";
import { World } from "../../dist/surface/world.js";
import { centreOf, isManifold, labelMaps, windingAt } from "../segmentation/definitions.js";
import { labelsOf, volumeOf } from "../segmentation/support.js";
import { sample } from "../support/shapes.js";
import { crossings, leastAngles, welded } from "./crossings.js";
import { ringArea } from "./geometry.js";
import { hausdorff } from "./hausdorff.js";

const { abs, hypot, max, min } = Math;
const runs = (numRuns) => ({ seed: 1, numRuns: Number(process.env.MCFLOW_RUNS ?? numRuns), endOnFailure: true });
const countOf = ({ triangles }) => triangles.length / 3;
const eulerOf = (shape) => shape.vertices.length / 3 - countOf(shape) / 2;
const sum = (values) => values.reduce((total, value) => total + value, 0);

/** A level set's surface as it is simplified. Its sheets can lie much closer than those of cells. */
function simplifiedField(field, goal) {
  const full = mesh(field);
  const sides = new Int32Array(2 * countOf(full)).map((_, side) => -(side & 1));
  return [full, complete(simplified({ ...full, sides }, new World(field), field.shape.toReversed(), goal))];
}

describe("simplified surfaces", () => {
  test("of any map keep each label's topology and volume, never cross, and stay within the distance", async () => {
    const property = fc.asyncProperty(labelMaps(3, 6), fc.constantFrom(0.1, 0.4, 1, 5), async (grid, simplify) => {
      const [full, fewer] = [await surfaces(grid), await surfaces(grid, { simplify })];
      expect([...fewer.keys()]).toEqual([...full.keys()]);
      expect(crossings(welded([...fewer.values()]))).toEqual([]);
      for (const [label, shape] of fewer) {
        expect(isManifold(shape)).toBe(true);
        expect(eulerOf(shape)).toBe(eulerOf(full.get(label)));
        expect(abs(volumeOf(shape) / volumeOf(full.get(label)) - 1)).toBeLessThan(0.003);
        expect(shape.distance).toBeLessThanOrEqual(simplify * (1 + 1e-9));
        expect(hausdorff(shape, full.get(label), 0.5)).toBeLessThanOrEqual(shape.distance);
      }
    });
    await fc.assert(property, runs(8));
  });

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

  test.each([0.5, 1, 100])("by %d leave a ball of 57 cells its volume, beside a large body", async (simplify) => {
    const grid = labelsOf([15, 15, 31], ([z, y, x]) => hypot(x + 11, y, z) < 2.3 || hypot(x - 6, y, z) < 6.5);
    const small = ({ vertices, triangles }) =>
      volumeOf({ vertices, triangles: triangles.filter((_, at) => vertices[3 * triangles[at - (at % 3)]] < 9) });
    const [full, fewer] = [(await surfaces(grid)).get(1), (await surfaces(grid, { simplify })).get(1)];
    expect(small(fewer) / small(full)).toBeCloseTo(1, 3);
  });

  test("of a rod that is one cell thick have far fewer triangles too", async () => {
    const rod = labelsOf([3, 3, 60], ([z, y]) => y === 0 && z === 0);
    const [full, fewer] = [await jointSurface(rod), await jointSurface(rod, { simplify: 0.3 })];
    expect(countOf(fewer)).toBeLessThan(countOf(full) / 3);
  });

  test("of a full box are twelve triangles, at no distance", async () => {
    const box = await jointSurface(
      labelsOf([5, 6, 7], () => 1),
      { simplify: 3 },
    );
    expect([countOf(box), box.distance]).toEqual([12, expect.closeTo(0, 4)]);
  });

  test("of grains have short junction lines, and still fill their box exactly", async () => {
    const grains = voronoi({ shape: [16, 24, 28], spacing: [1.5, 1, 1], grains: 6 });
    const [full, fewer] = [await jointSurface(grains), await jointSurface(grains, { simplify: 1.5 })];
    expect(countOf(fewer)).toBeLessThan(countOf(full) / 25);
    const ends = [
      [-0.5, 27.5],
      [-0.5, 23.5],
      [-0.75, 23.25],
    ];
    for (let triangle = 0; triangle < countOf(fewer); triangle++) {
      const corners = [...fewer.triangles.subarray(3 * triangle, 3 * triangle + 3)];
      const liesAt = (axis, end) => corners.every((vertex) => fewer.vertices[3 * vertex + axis] === end);
      if (fewer.sides[2 * triangle + 1] < 0)
        expect(ends.some((both, axis) => both.some((end) => liesAt(axis, end)))).toBe(true);
    }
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

  test("stay whole under a count that is above theirs, and refuse one that their bodies cannot have", async () => {
    const specks = labelsOf([3, 9, 9], (point) => point.every((x) => x % 2 === 0));
    const full = (await surfaces(specks)).get(1);
    expect((await surfaces(specks, { triangles: 1e6 })).get(1)).toEqual({ ...full, distance: 0 });
    expect(countOf((await surfaces(specks, { triangles: 150 })).get(1))).toBe(150);
    await expect(surfaces(specks, { triangles: 99 })).rejects.toThrow(/triangles is 99, .* reduced to about 1\d\d/);
    await expect(surfaces(specks, { triangles: 99, simplify: 1 })).rejects.toThrow(/not both/);
    await expect(outlines({ ...specks, shape: [27, 9], spacing: [1, 1] }, { triangles: 9 })).rejects.toThrow(
      /no triangles/,
    );
  });
});

describe("simplified outlines", () => {
  const ringsOf = (shapes) => [...shapes.values()].flatMap(({ coordinates }) => coordinates.flat());
  const segmentsOf = (ring) => ring.slice(1).map((to, k) => [ring[k], to]);
  const turn = ([a, b], c) => Math.sign((b[0] - a[0]) * (c[1] - a[1]) - (b[1] - a[1]) * (c[0] - a[0]));
  const cross = (s, t) => turn(s, t[0]) * turn(s, t[1]) < 0 && turn(t, s[0]) * turn(t, s[1]) < 0;
  const flat = (ring) => ({
    vertices: ring.flatMap(([x, y]) => [x, y, 0]),
    triangles: ring.slice(1).flatMap((_, k) => [k, k + 1, k + 1]),
  });

  test("of any map never cross, and each ring keeps its area and stays within the distance", async () => {
    const property = fc.asyncProperty(labelMaps(2, 18), fc.constantFrom(0.2, 1, 6), async (grid, simplify) => {
      const [full, fewer] = [ringsOf(await outlines(grid)), ringsOf(await outlines(grid, { simplify }))];
      const segments = fewer.flatMap(segmentsOf);
      expect(segments.filter((one) => segments.some((other) => cross(one, other)))).toEqual([]);
      expect(fewer).toHaveLength(full.length);
      for (const [k, ring] of fewer.entries()) {
        expect(ringArea(ring) / ringArea(full[k])).toBeCloseTo(1, 3);
        expect(hausdorff(flat(ring), flat(full[k]), 0.5)).toBeLessThanOrEqual(simplify);
      }
    });
    await fc.assert(property, runs(30));
  });
});
