import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { seededRandom } from "../../dist/core/random.js";
import { jointSurface, outlines, surfaces, voronoi } from "../../dist/index.js";
import { Segmentation } from "../../dist/segmentation/input.js";
import { simplicesToExpect } from "../../dist/surface/net/footprint.js";
import { isManifold, labelMaps } from "../segmentation/definitions.js";
import { labelsOf, volumeOf } from "../segmentation/support.js";
import { crossings, welded } from "./crossings.js";
import { ringArea } from "./geometry.js";
import { hausdorff } from "./hausdorff.js";

const { abs, hypot } = Math;
const runs = (numRuns) => ({ seed: 1, numRuns: Number(process.env.MCFLOW_RUNS ?? numRuns), endOnFailure: true });
const countOf = ({ triangles }) => triangles.length / 3;
const eulerOf = (shape) => shape.vertices.length / 3 - countOf(shape) / 2;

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

  test.each([0, 0.1, 1])(
    "are admitted by a fair guess of the triangles, with noise in %d of the cells",
    async (noise) => {
      const random = seededRandom(1);
      const grid = labelsOf([14, 14, 14], (point) => (random() < noise ? 3 * random() : hypot(...point) < 8));
      const { runs, faces } = new Segmentation(grid);
      expect(simplicesToExpect(runs, faces) / countOf(await jointSurface(grid))).toBeCloseTo(1, 0.3);
    },
  );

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
