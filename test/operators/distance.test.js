import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { positionOf, stridesOf } from "../../dist/core/grid.js";
import { toMask } from "../../dist/core/mask.js";
import { distanceToEdge, signedDistance } from "../../dist/operators/distance/signed-distance.js";
import { ball, largestDifference, sample, seeded, smallGrids } from "../support/shapes.js";

function allPairs({ data, shape, spacing }, band, periodic) {
  const positions = Array.from(data, (_, cell) => positionOf(cell, shape));
  const toBox = (from, to) =>
    Math.hypot(
      ...from.map((i, axis) => {
        const cells = Math.abs(i - to[axis]);
        return Math.max(0, (periodic ? Math.min(cells, shape[axis] - cells) : cells) - 0.5) * spacing[axis];
      }),
    );
  return positions.map((from, cell) =>
    Math.min(band, ...positions.filter((_, other) => data[other] !== data[cell]).map((to) => toBox(from, to))),
  );
}

describe("the distance to another id", () => {
  test.each([
    ["noise", fc.integer({ min: 0, max: 3 })],
    ["specks", fc.noBias(fc.integer({ min: 0, max: 40 })).map((draw) => Math.max(0, draw - 38))],
  ])("equals its definition on %s", (_, ids) => {
    const property = (grid, band, periodic) => {
      const found = distanceToEdge(Int32Array.from(grid.data), { ...grid, periodic }, { band });
      expect(largestDifference(found, allPairs(grid, band, periodic))).toBeLessThan(1e-5);
    };
    fc.assert(fc.property(smallGrids(ids), fc.constantFrom(0.7, 3, 100), fc.boolean(), property), seeded);
  });
});

describe("the signed distance of a mask", () => {
  test("has its zero half-way between cells, whatever the type", () => {
    for (const data of [Uint8Array.of(0, 0, 255, 9), BigInt64Array.of(0n, 0n, -1n, 2n ** 60n)]) {
      expect([...signedDistance({ data, shape: [4], spacing: [2] }).data]).toEqual([3, 1, -1, -3]);
    }
  });

  test.each([{}, { level: 0.5 }])("is finite for empty and full shapes, with %o", (options) => {
    const filled = (value) => ({ data: new Uint8Array(12).fill(value), shape: [3, 4] });
    const sign = "level" in options ? -1 : 1;
    expect(new Set(signedDistance(filled(0), options).data)).toEqual(new Set([5 * sign]));
    expect(new Set(signedDistance(filled(1), { ...options, band: 2 }).data)).toEqual(new Set([-2 * sign]));
  });

  test("refuses NaN and wrong options by name", () => {
    const grid = { data: Float32Array.of(0, 1), shape: [2] };
    expect(() => signedDistance({ ...grid, data: Float32Array.of(0, Number.NaN) })).toThrow(/NaN at cell \[1\]/);
    expect(() => signedDistance(grid, { band: 0 })).toThrow(/band must be/);
    expect(() => signedDistance(grid, { levl: 0 })).toThrow(/did you mean "level"/);
  });
});

describe("the signed distance to a level", () => {
  test.each([
    [[128, 128], [1, 1], 0.02],
    [[50, 150], [2, 0.5], 0.04],
    [[48, 48, 48], [1, 1, 1], 0.02],
  ])("turns r² − R² on %j with spacing %j into r − R", (shape, spacing, error) => {
    const squares = sample(shape, (point) => 1e-3 * ball(0)(point) ** 2, spacing);
    const found = signedDistance(squares, { level: 0.4 });
    expect(largestDifference(found.data, sample(shape, ball(20), spacing).data)).toBeLessThan(error);
  });

  test("wraps around periodic walls, and stops at the band", () => {
    const wrapped = (point) => Math.hypot(...point.map((x) => 31.5 - Math.abs(x))) - 20;
    const shifted = ([y, x]) => wrapped([y, ((x + 31.5 + 12) % 63) - 31.5]);
    const exact = sample([63, 63], shifted);
    const steep = { ...exact, data: exact.data.map((value) => 7 * value) };
    const found = signedDistance(steep, { level: 0, band: 6, boundary: "periodic" });
    const clamped = exact.data.map((value) => Math.max(-6, Math.min(6, value)));
    expect(largestDifference(found.data, clamped)).toBeLessThan(0.02);
  });

  test("keeps every sign and bounds every slope, even on noise", () => {
    const values = fc.oneof(fc.double({ min: -5, max: 5, noNaN: true }), fc.constantFrom(0, -1e-300, 1e300));
    const property = (grid, boundary) => {
      const found = signedDistance(grid, { level: 0, boundary });
      expect([...toMask(found).data]).toEqual([...grid.data].map((value) => Number(value < 0)));
      for (const [axis, stride] of stridesOf(grid.shape).entries()) {
        const jumps = found.data.map((value, cell) =>
          positionOf(cell, grid.shape)[axis] > 0 ? Math.abs(value - found.data[cell - stride]) : 0,
        );
        expect(Math.max(...jumps)).toBeLessThan(grid.spacing[axis] + 1e-5);
      }
    };
    fc.assert(fc.property(smallGrids(values), fc.constantFrom("neumann", "periodic"), property), seeded);
  });
});
