import { describe, expect, test } from "vitest";
import { describeLabels, voronoi } from "../../dist/index.js";
import { grainTable } from "../../dist/render/table.js";
import { expectClose, gridOf } from "../io/support.js";

const boundary = "periodic";
const errorOf = (value, exact) => Math.abs(value / exact - 1);

describe.each([1, 2, 5])("with cells %i times as deep as wide", (depth) => {
  test("lines of every slope are within 0.5%", () => {
    const slopes = [0, 1, 2, 3, 5, 8, 12, 20, 40].map((run) => [1, run]).concat([[2, 3]]);
    for (const [a, b] of slopes.flatMap((slope) => [slope, slope.toReversed()])) {
      const stripes = gridOf(Uint8Array, [240, 240], (x, y) => (a * x + b * y) % 240 < 120, { spacing: [depth, 1] });
      const { surface } = describeLabels(stripes, { boundary }).get(1);
      expect(errorOf(surface, 480 * Math.hypot(b, a * depth)), `${a}, ${b}`).toBeLessThan(0.005);
    }
  });

  test("planes are within 0.5%", () => {
    for (const [a, b, c] of [
      [1, 1, 1],
      [1, 2, 3],
      [0, 1, 6],
      [6, 1, 1],
    ]) {
      const inside = (x, y, z) => (a * x + b * y + c * z) % 36 < 18;
      const layers = gridOf(Uint8Array, [36, 36, 36], inside, { spacing: [depth, 1, 1] });
      const exact = 2 * 36 ** 2 * Math.hypot(a * depth, b * depth, c);
      expect(errorOf(describeLabels(layers, { boundary }).get(1).surface, exact)).toBeLessThan(0.005);
    }
  });

  test("a ball is within 1%, a disk within 2%, and a box is exact", () => {
    const spacing = [depth, 1, 1];
    const surfaceOf = (inside) => describeLabels(gridOf(Uint8Array, [40, 40, 40], inside, { spacing })).get(1).surface;
    const ball = surfaceOf((x, y, z) => Math.hypot(x - 19.3, y - 20.4, depth * z - 18.2) < 15);
    expect(errorOf(ball, 900 * Math.PI)).toBeLessThan(0.01);
    const rod = surfaceOf((x, _, z) => Math.hypot(x - 19.3, depth * z - 18.2) < 15);
    expect(errorOf(rod, 40 * 30 * Math.PI)).toBeLessThan(0.02);
    expect(surfaceOf((...place) => place.every((index) => index >= 3 && index < 9))).toBeCloseTo(72 + 144 * depth, 4);
  });
});

test("both sides of a thin oblique twin count", () => {
  const twin = gridOf(Uint8Array, [60, 60], (x, y) => (x + 2 * y) % 60 < 4);
  expect(errorOf(describeLabels(twin, { boundary }).get(1).surface, 120 * Math.sqrt(5))).toBeLessThan(0.005);
});

test.each([
  [[400, 400], 400, 2 * Math.sqrt(400) * 400],
  [[64, 64, 64], 64, 2.91 * Math.cbrt(64) * 64 ** 2],
])("the boundaries of Voronoi grains in %j have the area that Meijering derived", (shape, grains, exact) => {
  const described = describeLabels(voronoi({ shape, grains, seed: 1, boundary }), { boundary });
  let total = 0;
  for (const [label, { surface, neighbours }] of described) {
    total += surface / 2;
    expect([...neighbours.values()].reduce((a, b) => a + b)).toBeCloseTo(surface, 9);
    for (const [other, area] of neighbours) expect(described.get(other).neighbours.get(label)).toBe(area);
  }
  expect(errorOf(total, exact)).toBeLessThan(0.02);
});

test("centroids have x first, lie in the world, and hold together across periodic walls", () => {
  const split = gridOf(Int8Array, [10, 20], (x, y) => -((x >= 17 || x < 1) && (y >= 9 || y < 3)), { spacing: [2, 1] });
  expectClose(describeLabels(split, { boundary }).get(-1).centroid, [18.5, 1]);
  expectClose(describeLabels(split).get(-1).centroid, [13.5, 6]);
  const orientation = {
    origin: [5, 6, 7],
    directions: [
      [0, -1, 0],
      [0, 0, 1],
    ],
  };
  expectClose(describeLabels({ ...split, orientation }).get(-1).centroid, [5, -7.5, 13]);
  const band = gridOf(Uint8Array, [10, 20], (x) => x < 4);
  expectClose(describeLabels(band, { boundary }).get(1).centroid, [1.5, 4.5]);
});

test("any noise has finite areas, no larger than its faces", () => {
  for (const shape of [[1, 1], [9], [2, 2], [7, 1, 5], [6, 6, 6]]) {
    const noise = gridOf(BigInt64Array, shape, (x, y, z) => (x * x + 3 * y + z * x) % 3);
    for (const walls of ["neumann", boundary]) {
      for (const { volume, surface } of describeLabels(noise, { boundary: walls }).values()) {
        expect(surface).toBeLessThanOrEqual(2 * shape.length * volume);
      }
    }
  }
});

test("the table has a row for each label, with what it shares", () => {
  const labels = gridOf(Int16Array, [4, 6], (x) => [7, 0, -2][x >> 1], { spacing: [Math.PI / 8, 1] });
  expect(grainTable(labels).split("\n")).toEqual([
    "label,volume,diameter,surface,centroid_x,centroid_y,neighbours,neighbour_labels,shared_areas",
    "-2,3.14159265359,2,1.57079632679,4.5,0.589048622548,1,0,1.5708",
    "0,3.14159265359,2,3.14159265359,2.5,0.589048622548,2,-2 7,1.5708 1.5708",
    "7,3.14159265359,2,1.57079632679,0.5,0.589048622548,1,0,1.5708",
    "",
  ]);
});
