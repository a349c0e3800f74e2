// What the surfaces of labels promise where labels crowd each other.
import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { jointSurface, outlines, surfaces, voronoi } from "../../dist/index.js";
import { labelMaps, namedTriangles } from "../segmentation/definitions.js";
import { countsOf, labelsOf, radiiOf, volumeOf } from "../segmentation/support.js";
import { crossings, folds, welded } from "./crossings.js";
import { polygonsArea } from "./geometry.js";

const { abs, hypot } = Math;
const runs = (numRuns) => ({ seed: 2, numRuns: Number(process.env.MCFLOW_RUNS ?? numRuns), endOnFailure: true });
const rms = (values) => Math.sqrt(values.reduce((sum, value) => sum + value * value, 0) / values.length);

/** Turned, mirrored, sheared, and so far out that float32 has only a thousandth of a cell. */
const FAR = {
  origin: [-7000, 3000, 500],
  directions: [
    [0.6, 0.8, 0],
    [0.8, -0.6, 0],
    [0, 0.28, 0.96],
  ],
};

describe("no two triangles cross", () => {
  test("on any map of labels, wherever it lies, with or without a radius", async () => {
    const maps = labelMaps(3, 6, [0, 1, 2, 3, 4]);
    const [places, radii] = [fc.constantFrom(undefined, FAR), fc.constantFrom(0, 0, 1.5)];
    const property = fc.asyncProperty(maps, places, radii, async (grid, orientation, radius) => {
      const joint = await jointSurface({ ...grid, orientation }, { radius });
      expect(crossings(joint)).toEqual([]);
      // No two points have been rounded into one.
      expect(welded([joint]).vertices).toHaveLength(joint.vertices.length);
    });
    await fc.assert(property, runs(24));
  });

  test("beside a pit next to a cap, none of whose triangles folds over", async () => {
    const grid = labelsOf([6, 12, 12], ([z, y, x]) => hypot(x, y) < 4.6 && hypot(z + 1.5, y - 0.5, x - 3.5) > 0.1);
    const mesh = (await surfaces(grid)).get(1);
    const turns = [];
    for (let first = 0; first < mesh.triangles.length; first += 3) {
      const [a, b, c] = Array.from(mesh.triangles.subarray(first, first + 3), (at) => mesh.vertices.subarray(3 * at));
      if ([a, b, c].every((point) => point[2] === -0.5))
        turns.push(Math.sign((b[0] - a[0]) * (c[1] - a[1]) - (b[1] - a[1]) * (c[0] - a[0])));
    }
    expect(new Set(turns)).toEqual(new Set([-1]));
    expect(crossings(mesh)).toEqual([]);
  });
});

describe("a ball in a shell", () => {
  /** `gapAt` gives the gap between them, in cells, from the height over the centre. */
  const inShell = (gapAt) =>
    labelsOf([28, 28, 28], ([z, y, x]) => {
      const radius = hypot(x - 0.3, y + 0.2, z - 0.1);
      return radius < 8 ? 1 : radius > 8 + gapAt(z) && radius < 13 ? 2 : 0;
    });
  const errorsOf = (mesh) => radiiOf(mesh, [13.8, 13.3, 13.6]).map((radius) => abs(radius - 8));

  test.each([0.4, 0.7, 1.5])("that is %d cells away is as round as it is alone, and shares nothing", async (gap) => {
    const grid = inShell(() => gap);
    const [ball, shell] = (await surfaces(grid)).values();
    const [alone] = (await surfaces(inShell(() => 9))).values();
    expect(rms(errorsOf(ball))).toBeLessThan(1.1 * rms(errorsOf(alone)));
    expect(Math.max(...errorsOf(ball))).toBeLessThan(0.2);
    expect(folds(ball) + folds(shell)).toBe(0);
    expect(welded([ball, shell]).vertices).toHaveLength(ball.vertices.length + shell.vertices.length);
  });

  test("shares the half that it rests on, to the bit", async () => {
    const [ball, shell] = (await surfaces(inShell((z) => Math.max(0, z / 4)))).values();
    const ofShell = new Set(namedTriangles(shell).flat());
    const points = [...new Set(namedTriangles(ball).flat())];
    const heightOf = (point) => point.split(",")[2] - 13.5;
    expect(points.filter((point) => heightOf(point) < -1 && !ofShell.has(point))).toEqual([]);
    expect(points.filter((point) => heightOf(point) > 3 && ofShell.has(point))).toEqual([]);
  });
});

describe("the volume of their cells is kept", () => {
  const worstOf = (shapes, counts, sizeOf) =>
    Math.max(...Array.from(shapes, ([label, shape]) => abs(sizeOf(shape) / counts.get(label) - 1)));

  test("by grains so small that most of their vertices are junctions", async () => {
    const [grains, flat] = [voronoi({ shape: [9, 9, 9], grains: 30 }), voronoi({ shape: [20, 20], grains: 40 })];
    expect(worstOf(await surfaces(grains), countsOf(grains), volumeOf)).toBeLessThan(0.04);
    const areaOf = ({ coordinates }) => polygonsArea(coordinates);
    expect(worstOf(await outlines(flat), countsOf(flat), areaOf)).toBeLessThan(0.04);
  });

  test("by a label of one cell, which a radius would rather take away", async () => {
    const grid = labelsOf([9, 9, 9], ([z, y, x]) => (hypot(x - 2, y, z) < 0.1 ? 2 : Number(x < -1)));
    expect(worstOf(await surfaces(grid, { radius: 2 }), countsOf(grid), volumeOf)).toBeLessThan(0.04);
  });
});
