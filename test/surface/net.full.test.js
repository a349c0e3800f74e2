// The surfaces of real files, and of many noisy maps.
import fc from "fast-check";
import { jointSurface, outlines, surfaces } from "mcflow";
import { readGrid } from "mcflow/io";
import { describe, expect, test } from "vitest";
import { seededRandom } from "../../dist/core/random.js";
import { complete } from "../../dist/core/work.js";
import { chooseBackend } from "../../dist/kernels/choose.js";
import { Segmentation } from "../../dist/segmentation/input.js";
import { netOf } from "../../dist/surface/net/net.js";
import { separate } from "../../dist/surface/net/triangles.js";
import { corpus, scratch } from "../io/support.js";
import { isManifold, labelMaps } from "../segmentation/definitions.js";
import { countsOf, volumeOf } from "../segmentation/support.js";
import { crossings, folds, leastAngles } from "./crossings.js";
import { tetgen } from "./solvers.js";

const at = scratch();
const runs = (numRuns) => ({ seed: 3, numRuns: Number(process.env.MCFLOW_RUNS ?? numRuns), endOnFailure: true });
const steps = fc.array(fc.constantFrom(1, 0.3, 2.5, 8), { minLength: 3, maxLength: 3 });

test("on any map, at any spacing, both backends give the same triangles, and none cross", async () => {
  const [maps, radii] = [labelMaps(3, 9, [0, 1, 2, 3, 4, 5]), fc.constantFrom(0, 0, 1)];
  const property = fc.asyncProperty(maps, steps, radii, async (map, spacing, radius) => {
    const grid = { ...map, spacing };
    const joint = await jointSurface(grid, { radius, backend: "native", threads: 2 });
    expect(crossings(joint)).toHaveLength(0);
    expect(JSON.stringify(await jointSurface(grid, { radius, backend: "wasm" }))).toBe(JSON.stringify(joint));
  });
  await fc.assert(property, runs(40));
});

// Crowds draw back toward their anchors, so the promise rests on these. Noise has the worst open cubes once in a few hundred.
test.each([
  [
    [16, 16, 16],
    [1, 2, 3],
  ],
  [
    [16, 16, 16],
    [0, 1, 2, 3],
  ],
  [
    [2, 30, 30],
    [1, 2, 3],
  ],
  [
    [50, 50],
    [0, 1, 2, 3],
  ],
])("in %j cells of the labels %j at random, no anchor has to draw back", (shape, ids) => {
  const random = seededRandom(1);
  const data = Uint8Array.from({ length: shape.reduce((a, b) => a * b) }, () => ids[Math.floor(random() * ids.length)]);
  // So far from the origin the clearance is at its widest.
  const directions = shape.map((_, axis) => shape.map((_, k) => Number(k === axis)));
  const { runs, labels, world } = new Segmentation({
    data,
    shape,
    orientation: { origin: shape.map(() => 1e5), directions },
  });
  const workspace = chooseBackend().open(1);
  const net = complete(netOf({ runs, labels }, workspace));
  const anchors = net.anchors.view.map((x, at) => (at % 4 === 3 ? 0 : x));
  const [points, normals] = [workspace.floats(anchors.length), workspace.floats(anchors.length)];
  points.view.set(anchors);
  complete(separate({ ...net, points, normals }, world));
  expect(points.view.filter((x, at) => x !== anchors[at])).toHaveLength(0);
  workspace.dispose();
});

test("on any map, both backends give the same outlines, and none cross or touch themselves", async () => {
  const turn = ([x, y], [a, b], [c, d]) => Math.sign((a - x) * (d - y) - (b - y) * (c - x));
  const parts = ([p, q], [r, s]) => turn(p, q, r) * turn(p, q, s) < 0;
  const property = fc.asyncProperty(labelMaps(2, 14, [0, 1, 2, 3]), async (grid) => {
    const shapes = await outlines(grid, { backend: "native" });
    expect(await outlines(grid, { backend: "wasm" })).toEqual(shapes);
    const rings = Array.from(shapes.values(), ({ coordinates }) => coordinates.flat());
    for (const own of rings) {
      const points = own.flatMap((ring) => ring.slice(1).map(String));
      expect(new Set(points).size).toBe(points.length);
    }
    const segments = rings.flat().flatMap((ring) => ring.slice(1).map((point, k) => [ring[k], point]));
    expect(segments.filter((one) => segments.some((other) => parts(one, other) && parts(other, one)))).toEqual([]);
  });
  await fc.assert(property, runs(40));
});

describe.skipIf(!corpus)("other people's label maps (skipped without MCFLOW_CORPUS)", () => {
  test("41 organs have few folds, no slivers, and the volumes of their cells", async () => {
    const grid = await readGrid(`${corpus}/volumes/example_seg.nii.gz`);
    const [meshes, joint, counts] = [await surfaces(grid), await jointSurface(grid), countsOf(grid)];
    expect(crossings(joint)).toEqual([]);
    expect([...meshes.values()].reduce((sum, mesh) => sum + folds(mesh), 0)).toBeLessThan(400);
    expect(leastAngles(joint).reduce((least, angle) => Math.min(least, angle))).toBeGreaterThan(1);
    for (const [label, mesh] of meshes) expect(volumeOf(mesh) / 27 / counts.get(label)).toBeCloseTo(1, 1.7);
  });

  test.each(["2phase_irregularGrid_v8.dream3d", "n10-id1_scaled.vtk"])(
    "TetGen fills the grains of %s",
    async (name) => {
      const grid = await readGrid(`${corpus}/more/${name}`);
      for (const radius of [0, 1.5 * grid.spacing[0]]) {
        const joint = await jointSurface(grid, { radius });
        expect(crossings(joint)).toEqual([]);
        expect(tetgen(joint, at("grains")).volumes.length).toBeGreaterThanOrEqual(joint.labels.length);
        expect([...(await surfaces(grid, { radius })).values()].every(isManifold)).toBe(true);
      }
    },
  );
});
