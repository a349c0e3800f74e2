import { evolveSync, measure, signedDistance, toMask } from "mcflow";
import { describe, expect, test } from "vitest";
import { seededRandom } from "../../dist/core/random.js";
import { largestDifference } from "../support/shapes.js";
import { boundaryError, distanceTo, ring, tracked } from "./fronts.js";
import { ballField, fieldOf, maskOf, radiusOf, rolled } from "./shapes.js";
import { bothBackends, expectWithin, on } from "./support.js";

const { abs, cos, sin, hypot, max, min, sqrt } = Math;
const SCHEMES = [{}, { kernel: "heat" }, { kernel: "implicit" }, { redistancing: "closestPoint" }, { tolerance: 0.05 }];

/** dR/dt = forcing − (N − 1) / R */
function forcedRadius(start, forcing, axes, time) {
  let radius = start;
  for (let step = 0; step < 1e5; step++) radius += (time / 1e5) * (forcing - (axes - 1) / radius);
  return radius;
}

/** The volumes on the two sides of the plane x = `cut`. */
function volumesBeside(field, cut) {
  const x = fieldOf(field.shape, (...point) => point.at(-1), field.spacing).data;
  const part = (side) => ({
    ...field,
    data: field.data.map((value, cell) => (side * (x[cell] - cut) > 0 ? value : 1)),
  });
  return [-1, 1].map((side) => measure(part(side)).volume);
}

const countCells = ({ data }, holds) => data.filter((value, cell) => holds(value < 0, cell)).length;

describe.each(SCHEMES)("with %j", (scheme) => {
  const evolved = (field, options) => evolveSync(field, { ...scheme, ...options }).field;

  test.each([
    ["grows", [88, 88], undefined, 20, 0.1, 200, 0.2],
    ["shrinks", [72, 72], undefined, 30, -0.5, 30, 0.2],
    ["grows by many cells a unit of time", [80, 80], undefined, 10, 20, 1, 0.05],
    ["grows on thick slices", [22, 36, 36], [1.7, 1, 1], 10, 0.7, 5, 0.3],
  ])("a forced ball %s as it should", (_, shape, spacing, radius, forcing, time, tolerance) => {
    const field = evolved(ballField(shape, radius, spacing), { forcing, time });
    expectWithin(radiusOf(field), forcedRadius(radius, forcing, shape.length, time), tolerance);
  });

  test("a forcing that varies acts where the boundary is", () => {
    const forcing = (y, x) => 0.07 + 0.008 * x + 0.004 * y;
    const exact = tracked(
      ring((angle) => [18 * cos(angle), 18 * sin(angle)]),
      40,
      { forcing },
    );
    const field = evolved(ballField([72, 72], 18), { forcing: fieldOf([72, 72], forcing), time: 40 });
    expect(boundaryError(field, distanceTo(exact))).toBeLessThan(0.2);
  });

  test("an ellipse of kept area becomes a disk, on unequal spacing", () => {
    const ellipse = fieldOf([36, 64], (y, x) => hypot(x / 2, y) - 9, [1.2, 0.8]);
    const field = evolved(ellipse, { keepVolume: "total", time: 260 });
    expectWithin(measure(field).volume / measure(ellipse).volume, 1, 0.005);
    expect(boundaryError(field, (y, x) => hypot(x, y) - sqrt(162))).toBeLessThan(0.2);
  });

  const disks = fieldOf([56, 84], (y, x) => min(hypot(x + 30, y) - 6, hypot(x - 12, y) - 20));

  test("each disk keeps its area, also across periodic walls", () => {
    const field = evolved(rolled(disks, [30, 57]), { keepVolume: "each", time: 60, boundary: "periodic" });
    const before = volumesBeside(disks, -15);
    for (const [k, area] of volumesBeside(rolled(field, [26, 27]), -15).entries())
      expectWithin(area / before[k], 1, 0.02);
  });

  test("each sphere keeps its volume", () => {
    const spheres = fieldOf([24, 24, 44], (z, y, x) => min(hypot(x + 14, y, z) - 5.5, hypot(x - 10, y, z) - 8));
    const before = volumesBeside(spheres, -3);
    const after = volumesBeside(evolved(spheres, { keepVolume: "each", time: 4 }), -3);
    for (const [k, volume] of after.entries()) expectWithin(volume / before[k], 1, 0.02);
  });

  test("when only the total is kept, the large disk eats the small one", () => {
    const { volume, components } = measure(evolved(disks, { keepVolume: "total", time: 50 }));
    expect(components).toBe(1);
    expectWithin(volume / measure(disks).volume, 1, 0.005);
  });

  test("a disk shrinks onto an obstacle, and stays there", () => {
    const keepInside = maskOf([44, 44], (y, x) => hypot(x, y) < 10);
    const field = evolved(ballField([44, 44], 14), { keepInside, time: 120 });
    expect(countCells(field, (inside, cell) => keepInside.data[cell] && !inside)).toBe(0);
    expectWithin(radiusOf(field), 10, 0.3);
  });

  test("a disk that is blown up in a square room rounds its corners to a radius of 1 / forcing", () => {
    const keepOutside = maskOf([48, 48], (y, x) => max(abs(x), abs(y)) > 14);
    const field = evolved(ballField([48, 48], 10), { keepOutside, forcing: 0.25, time: 100 });
    expect(countCells(field, (inside, cell) => keepOutside.data[cell] && inside)).toBe(0);
    expectWithin(measure(field).volume, 28 ** 2 - (4 - Math.PI) * 4 ** 2, 7);
  });

  test.each([
    [[40, 44]],
    [[12, 14, 16]],
    [
      [30, 30],
      [2, 1],
    ],
  ])("with a maxShift of half a cell no cell of a mask in %j changes side", (shape, spacing) => {
    const random = seededRandom(1);
    const mask = maskOf(shape, (...point) => hypot(...point) < shape[0] / 3 !== random() < 0.08, spacing);
    expect(toMask(evolved(signedDistance(mask), { maxShift: 0.5, time: 6 })).data).toEqual(mask.data);
  });

  test("a disk stops at maxShift", () => {
    expectWithin(radiusOf(evolved(ballField([44, 44], 14), { maxShift: 3, time: 60 })), 11, 0.01);
  });

  test("all the forces hold together, on both backends", () => {
    const shape = [48, 68];
    const ellipse = fieldOf(shape, distanceTo(ring((angle) => [26 * cos(angle), 13 * sin(angle)])));
    const keepInside = maskOf(shape, (y, x) => hypot(x - 21, y) < 3);
    const keepOutside = maskOf(shape, (y) => y > 14);
    const forcing = fieldOf(shape, (y) => 0.004 * y);
    const options = { ...scheme, keepInside, keepOutside, forcing, maxShift: 4, keepVolume: "each", time: 40 };
    const [field, other] = bothBackends.map((backend) => on(backend, evolveSync)(ellipse, options).field);
    const start = ellipse.data;
    const changed = (holds) => countCells(field, (inside, cell) => inside !== start[cell] < 0 && holds(cell));
    expect(changed(() => true)).toBeGreaterThan(40);
    expect(changed((cell) => keepInside.data[cell] || keepOutside.data[cell] || abs(start[cell]) >= 4)).toBe(0);
    expectWithin(measure(field).volume / measure(ellipse).volume, 1, 0.005);
    expect(largestDifference(field.data, other.data)).toBeLessThan(1e-2);
  });
});
