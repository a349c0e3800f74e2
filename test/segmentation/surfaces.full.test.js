import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { FlowError, outlines, smooth, surfaces, voronoi } from "../../dist/index.js";
import { sample } from "../support/shapes.js";
import { polygonsArea, ringArea } from "../surface/geometry.js";
import { bodyCells, centreOf, isManifold, labelMaps, namedTriangles, windingAt } from "./definitions.js";
import { angleFromRadial, countsOf, labelsOf, radiiOf, volumeOf } from "./support.js";

const { abs, hypot } = Math;
const runs = (numRuns) => ({ seed: 1, numRuns: Number(process.env.MCFLOW_RUNS ?? numRuns), endOnFailure: true });
const middleOf = ({ shape, spacing }) => shape.map((length, axis) => ((length - 1) * spacing[axis]) / 2).reverse();
const ball = (shape, radius, spacing) =>
  labelsOf(shape, ([z, y, x]) => hypot(x - 0.3, y + 0.2, z - 0.6) < radius, spacing);
const centreOfBall = (grid) => middleOf(grid).map((x, k) => x + [0.3, -0.2, 0.6][k]);
const boxVolume = ({ shape, spacing = [] }) => shape.reduce((volume, n, axis) => volume * n * (spacing[axis] ?? 1), 1);

describe("on any map of labels, surfaces", () => {
  test("are closed and manifold, and hold just the centres of their cells", async () => {
    const property = fc.asyncProperty(labelMaps(3, 6, [0, 1, 2, 3, 4, 5]), async (grid) => {
      const meshes = await surfaces(grid);
      expect([...meshes.keys()]).toEqual([...countsOf(grid).keys()].filter(Boolean).sort());
      for (const [label, mesh] of meshes) {
        expect(isManifold(mesh)).toBe(true);
        const windings = Array.from(grid.data, (_, cell) => windingAt(mesh, centreOf(grid, cell).reverse()));
        expect(windings).toEqual(Array.from(grid.data, (id) => Number(id === label)));
      }
    });
    await fc.assert(property, runs(120));
  });

  test("with a radius are closed too, and hold the cells that smooth gives", async () => {
    const property = fc.asyncProperty(labelMaps(3, 8), async (grid) => {
      const [meshes, { data }] = await Promise.all([surfaces(grid, { radius: 2 }), smooth(grid, { radius: 2 })]);
      for (const [label, mesh] of meshes) {
        expect(isManifold(mesh)).toBe(true);
        expect(data.every((id, cell) => windingAt(mesh, centreOf(grid, cell).reverse()) === Number(id === label))).toBe(
          true,
        );
      }
    });
    await fc.assert(property, runs(25));
  });

  test.each([undefined, 0.4])("share every wall and fill the box, with simplify %s", async (simplify) => {
    const property = fc.asyncProperty(labelMaps(3, 9, [1, 2, 3, 4]), async (grid) => {
      const meshes = [...(await surfaces(grid, { simplify })).values()];
      expect(meshes.every(isManifold)).toBe(true);
      const total = meshes.reduce((sum, mesh) => sum + volumeOf(mesh), 0);
      if (!simplify) expect(total / boxVolume(grid)).toBeCloseTo(1, 5);
      const turns = (corners) => corners.map((_, k) => String([...corners.slice(k), ...corners.slice(0, k)])).sort()[0];
      const all = meshes.flatMap(namedTriangles);
      const faces = new Set(all.map(turns));
      const [high, low] = [1, -1].map((side) =>
        middleOf(grid).map((x, k) => Math.fround(x + (side * grid.shape[2 - k] * grid.spacing[2 - k]) / 2)),
      );
      const isOnBox = (corner) => corner.split(",").some((x, k) => Math.min(abs(x - high[k]), abs(x - low[k])) < 1e-4);
      expect(all.filter((corners) => !faces.has(turns(corners.toReversed())) && !corners.every(isOnBox))).toEqual([]);
    });
    await fc.assert(property, runs(40));
  });

  test("are the same on native and WASM, and for a label that is asked for alone", async () => {
    const grains = voronoi({ shape: [30, 40, 50], spacing: [2.5, 1, 0.7], grains: 9 });
    for (const radius of [0, 2]) {
      const meshes = await surfaces(grains, { radius, backend: "wasm" });
      expect(await surfaces(grains, { radius, backend: "native", threads: 2 })).toEqual(meshes);
      expect(await surfaces(grains, { radius, only: [4] })).toEqual(new Map([[4, meshes.get(4)]]));
    }
  });
});

describe("surfaces", () => {
  test.each([
    [[36, 36, 36], [1, 1, 1], 0.03, 1.6],
    [[12, 45, 45], [3, 0.8, 0.8], 0.09, 3],
    [[9, 51, 51], [5, 0.7, 0.7], 0.2, 5.5],
  ])("of a ball in %j cells of %j are round", async (shape, spacing, distance, degrees) => {
    const grid = ball(shape, 15, spacing);
    const mesh = (await surfaces(grid)).get(1);
    const radii = radiiOf(mesh, centreOfBall(grid));
    expect(radii.reduce((sum, radius) => sum + abs(radius - 15), 0) / radii.length).toBeLessThan(distance);
    expect(angleFromRadial(mesh, centreOfBall(grid))).toBeLessThan(degrees);
  });

  test.each([
    ["a cell", (point) => hypot(...point) < 0.1, [1, 1, 1]],
    ["a line of cells", ([z, y, x]) => hypot(z, y) < 0.1 && abs(x) < 8, [1, 1, 1]],
    ["an oblique sheet", ([z, y, x]) => abs(z + 0.4 * y - 0.2 * x) < 0.7 && hypot(x, y) < 9, [1, 1, 1]],
    ["a vessel across thick slices", ([z, y, x]) => hypot(z - x, 1.4 * y) < 4 && abs(x) < 6, [5, 0.7, 0.7]],
  ])("of %s keep its volume", async (_, shape, spacing) => {
    const grid = labelsOf([21, 21, 21], shape, spacing);
    const cells = (countsOf(grid).get(1) * boxVolume(grid)) / grid.data.length;
    expect(abs(volumeOf((await surfaces(grid)).get(1)) / cells - 1)).toBeLessThan(0.05);
  });

  test("join cells that touch only at their corners into one tube", async () => {
    const { vertices, triangles } = (
      await surfaces(labelsOf([9, 9, 9], ([z, y, x]) => x === y && y === z && abs(x) < 4))
    ).get(1);
    expect(vertices.length / 3 - triangles.length / 6).toBe(2);
  });

  test("leave no groove where two labels meet the background", async () => {
    const halves = labelsOf([32, 32, 32], ([z, y, x]) => (hypot(x, y, z) < 13 ? 1 + (x + 0.3 * y - 0.2 * z > 1) : 0));
    const [one, other] = (await surfaces(halves)).values();
    const shared = new Set(namedTriangles(other).flat());
    const outer = namedTriangles(one).filter((corners) => corners.some((corner) => !shared.has(corner)));
    const radii = outer.flat().map((corner) => hypot(...corner.split(",").map((x) => x - 15.5)));
    expect(Math.max(...radii.map((radius) => abs(radius - 13)))).toBeLessThan(0.4);
  });

  test("lie in the world, and point outward in a mirrored one", async () => {
    const directions = [
      [0, -0.6, 0.8],
      [0, 0.8, 0.6],
      [1, 0, 0],
    ];
    const grid = ball([12, 24, 24], 9, [2, 1, 1]);
    const mesh = (await surfaces({ ...grid, orientation: { origin: [100, -50, 7], directions } })).get(1);
    const centre = [100, -50, 7].map((x, k) =>
      centreOfBall(grid).reduce((sum, along, axis) => sum + along * directions[axis][k], x),
    );
    expect(volumeOf(mesh) / ((4 / 3) * Math.PI * 9 ** 3)).toBeCloseTo(1, 1.5);
    expect(Math.max(...radiiOf(mesh, centre).map((radius) => abs(radius - 9)))).toBeLessThan(0.6);
  });

  test.each([
    ["a sigmoid", (depth) => 1 / (1 + Math.exp(-2 * depth))],
    ["a partial volume", (depth) => Math.max(0, Math.min(1, 0.5 + depth))],
  ])("of probabilities are placed by the greys of %s", async (_, grey) => {
    const grid = sample([36, 36, 36], ([z, y, x]) => grey(15 - hypot(x - 0.3, y + 0.2, z - 0.1)));
    const radii = radiiOf((await surfaces(grid)).get(1), [17.8, 17.3, 17.6]);
    expect(Math.sqrt(radii.reduce((sum, radius) => sum + (radius - 15) ** 2, 0) / radii.length)).toBeLessThan(0.02);
  });

  test("of probabilities hold the volume of a ball that is only five cells wide", async () => {
    const grey = ([z, y, x]) => 1 / (1 + Math.exp(hypot(x - 0.9, y + 0.6, z - 0.3) - 8));
    const volume = volumeOf((await surfaces(sample([10, 10, 10], grey, [3, 3, 3]))).get(1));
    expect(abs(volume / ((4 / 3) * Math.PI * 8 ** 3) - 1)).toBeLessThan(0.04);
  });

  test("of a coarse mask in disguise lose its steps with a radius", async () => {
    const coarse = (x) => 3 * Math.floor(x / 3) + 1.5;
    const grid = labelsOf([48, 48, 48], (point) => hypot(...point.map((x, k) => coarse(x) - [0.5, -0.5, 0][k])) < 16);
    expect(angleFromRadial((await surfaces(grid, { radius: 3 })).get(1), [23.5, 23, 24])).toBeLessThan(5);
  });

  test("name a mask by its value, a 64-bit id exactly, and nothing in an empty grid", async () => {
    const keysOf = async (data) => [...(await surfaces({ data, shape: [1, 1, 2] })).keys()];
    expect(await keysOf(Uint8Array.of(0, 255))).toEqual([255]);
    expect(await keysOf(BigInt64Array.of(7n, 2n ** 60n + 1n))).toEqual([7, 2n ** 60n + 1n]);
    expect(await keysOf(Float32Array.of(0, 0))).toEqual([]);
  });

  test("can be aborted, and report their progress", async () => {
    const controller = new AbortController();
    const onProgress = ({ time }) => time > 0 && time < 1 && controller.abort();
    const job = surfaces(voronoi({ shape: [90, 90, 90], grains: 200 }), { signal: controller.signal, onProgress });
    await expect(job).rejects.toMatchObject({ name: "AbortError" });
  });
});

describe("outlines", () => {
  const windingOf = ({ coordinates }, [x, y]) =>
    coordinates.flat().reduce((turns, ring) => {
      const crosses = ([a, b], [c, d]) =>
        b <= y !== d <= y && a + ((y - b) / (d - b)) * (c - a) > x ? Math.sign(d - b) : 0;
      return ring.slice(1).reduce((sum, point, k) => sum + crosses(ring[k], point), turns);
    }, 0);

  test("of any map hold just their cells, with each hole in its own polygon", async () => {
    const property = fc.asyncProperty(labelMaps(2, 20), async (grid) => {
      for (const [label, shape] of await outlines(grid)) {
        expect(
          grid.data.every((id, cell) => windingOf(shape, centreOf(grid, cell).reverse()) === Number(id === label)),
        ).toBe(true);
        if (countsOf(grid).size === 2 && countsOf(grid).has(0))
          expect(shape.coordinates.length).toBe(bodyCells(grid, label).length);
        for (const [outer, ...holes] of shape.coordinates) {
          expect(ringArea(outer)).toBeGreaterThan(0);
          for (const hole of holes)
            expect([ringArea(hole) < 0, windingOf({ coordinates: [[outer]] }, hole[0])]).toEqual([true, 1]);
        }
      }
    });
    await fc.assert(property, runs(100));
  });

  test.each([undefined, 0.5])("tile the box, with simplify %s", async (simplify) => {
    const grains = voronoi({ shape: [80, 90], spacing: [2, 1], grains: 25 });
    const shapes = [...(await outlines(grains, { simplify })).values()];
    expect(shapes.reduce((sum, { coordinates }) => sum + polygonsArea(coordinates), 0) / boxVolume(grains)).toBeCloseTo(
      1,
      5,
    );
    const points = shapes.flatMap(({ coordinates }) => coordinates.flat(2)).length;
    expect(points < 400).toBe(simplify !== undefined);
  });

  test("of a disk are round, and simplified stay that near", async () => {
    const disk = labelsOf([60, 60], (point) => hypot(...point) < 25);
    const ringOf = async (simplify) => (await outlines(disk, { simplify })).get(1).coordinates[0][0];
    expect(Math.max(...(await ringOf()).map(([x, y]) => abs(hypot(x - 29.5, y - 29.5) - 25)))).toBeLessThan(0.25);
    const ring = await ringOf(0.5);
    const middles = ring.slice(1).map(([x, y], k) => hypot((x + ring[k][0]) / 2 - 29.5, (y + ring[k][1]) / 2 - 29.5));
    expect(ring.length).toBeLessThan(36);
    expect(Math.min(...middles)).toBeGreaterThan(25 - 0.75);
  });
});

const cube = { data: Uint8Array.of(0, 1, 1, 1, 0, 2, 2, 2), shape: [2, 2, 2] };

test.each([
  [/needs a grid of 3 axes/, surfaces, { ...cube, shape: [2, 4] }, {}],
  [/needs a grid of 2 axes/, outlines, cube, {}],
  [/simplify must be/, surfaces, cube, { simplify: -1 }],
  [/only names the label 9, which no cell has; the labels are \[1, 2\]/, surfaces, cube, { only: [9] }],
  [
    /mesh and contours take a field/,
    surfaces,
    { ...cube, data: Float32Array.from(cube.data, (id) => 2.5 - 3 * id) },
    {},
  ],
  [/2000 cells of spacing 0.001/, surfaces, { ...cube, spacing: [0.001, 0.001, 0.001] }, { radius: 2 }],
  [/maxMemory/, surfaces, cube, { maxMemory: 100 }],
])("a refusal says %s", async (message, make, grid, options) => {
  const error = await make(grid, options).catch((thrown) => thrown);
  expect(error).toBeInstanceOf(FlowError);
  expect(error.message).toMatch(message);
});
