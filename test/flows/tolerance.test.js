import { evolveSync, frames, measure, signedDistance } from "mcflow";
import { describe, expect, test } from "vitest";
import { boundaryError, distanceTo, ring, tracked } from "./fronts.js";
import { ballError, ballField, fieldOf, maskOf } from "./shapes.js";
import { bothBackends, expectWithin, on } from "./support.js";

const { abs, cos, sin, cosh, exp, hypot, max, min, sqrt, PI } = Math;
const polar = (radius) => (angle) => [radius(angle) * cos(angle), radius(angle) * sin(angle)];
const ellipse = (a, b) => (angle) => [a * cos(angle), b * sin(angle)];
const sheared = (curve) => (angle) => curve(angle).map((value, k, [x]) => value + 0.3 * k * x);

function expectKept(result, distance, tolerance) {
  expect(result.warning).toBeUndefined();
  expect(boundaryError(result.field, distance)).toBeLessThan(tolerance);
}

describe.each(bothBackends)("with a tolerance of 0.005, on $name", (backend) => {
  test.each([
    ["sphere of radius 20", [64, 64, 64], 20, 50, 1e-3, 10],
    ["disk of radius 50", [144, 144], 50, 620, 5e-4, 50],
  ])("the %s is right in few steps", (_, shape, radius, time, error, steps) => {
    const result = on(backend, evolveSync)(ballField(shape, radius), { time, tolerance: 0.005 });
    expectWithin(ballError(result, radius), 0, error);
    expect(result.steps).toBeLessThanOrEqual(steps);
    expect(result.estimatedError).toBeLessThan(0.005);
  });
});

describe("the tolerance is kept, against front tracking, by", () => {
  const star = polar((angle) => 30 + 8 * cos(5 * angle));
  test.each([
    ["an ellipse", sheared(ellipse(32, 16)), [56, 84], undefined, 120, [0.3, 0.02]],
    ["an ellipse on unequal spacing", sheared(ellipse(32, 16)), [36, 120], [1.6, 0.7], 120, [0.3, 0.1]],
    ["a star", star, [96, 96], undefined, 60, [0.3, 0.03]],
    ["a star that becomes round", star, [96, 96], undefined, 300, [0.3, 0.05]],
    ["ripples", polar((angle) => 36 + 1.5 * cos(14 * angle)), [92, 92], undefined, 8, [0.05, 0.01]],
    ["a peanut", polar((angle) => 16 + 8 * cos(2 * angle)), [36, 36, 60], undefined, 14, [0.02]],
    ["a torus", (angle) => [8 * cos(angle), 18 + 8 * sin(angle)], [62, 62, 26], undefined, 16, [0.05]],
    ["a spheroid on thick slices", ellipse(22, 15), [20, 40, 66], [2, 1, 0.8], 25, [0.2]],
  ])("%s", (_, curve, shape, spacing, time, tolerances) => {
    const start = ring(curve);
    const field = fieldOf(shape, distanceTo(start), spacing);
    const exact = distanceTo(tracked(start, time, { revolved: shape.length === 3 }));
    for (const tolerance of tolerances) expectKept(evolveSync(field, { time, tolerance }), exact, tolerance);
  });

  test("a square, with its corners", () => {
    const start = ring(
      polar((angle) => 18 / max(abs(cos(angle)), abs(sin(angle)))),
      0.25,
    );
    const square = fieldOf(
      [56, 56],
      (y, x) => hypot(max(abs(x) - 18, 0), max(abs(y) - 18, 0)) + min(max(abs(x), abs(y)) - 18, 0),
    );
    expectKept(evolveSync(square, { time: 80, tolerance: 0.1 }), distanceTo(tracked(start, 80)), 0.1);
  });

  test.each([
    ["a fast forcing", 20, 0.6, {}],
    ["a forcing that varies", (y, x) => 0.07 + 0.004 * x + 0.002 * y, 80, {}],
    ["a kept volume", undefined, 80, { keepVolume: "total" }],
    ["a kept volume and a forcing", (y) => 0.01 * y, 60, { keepVolume: "each" }],
  ])("an ellipse with %s", (_, speed, time, more) => {
    const [shape, start] = [[76, 96], ring(ellipse(24, 14))];
    const exact = tracked(start, time, { ...more, forcing: typeof speed === "number" ? () => speed : speed });
    const forcing = typeof speed === "function" ? fieldOf(shape, speed) : speed;
    const result = evolveSync(fieldOf(shape, distanceTo(start)), { ...more, forcing, time, tolerance: 0.02 });
    expectKept(result, distanceTo(exact), 0.02);
  });
});

describe("the tolerance is kept, against exact solutions, by", () => {
  test("Angenent's oval, cos y = eᵗ cosh x", () => {
    const unit = 12;
    const level = (time) => (y, x) => exp(time / unit ** 2 - 2) * cosh(x / unit) - cos(min(PI, abs(y) / unit));
    const slope = (time, y, x) => hypot(exp(time / unit ** 2 - 2) * Math.sinh(x / unit), sin(y / unit)) / unit;
    const result = evolveSync(fieldOf([60, 90], level(0)), { time: 150, tolerance: 0.02 });
    expectKept(result, (y, x) => level(150)(y, x) / slope(150, y, x), 0.02);
  });

  test("a slanted cylinder through periodic walls", () => {
    const aside = (y, x) => (((y - x + 72) % 48) - 24) / Math.SQRT2;
    const cylinder = (radius) => (z, y, x) => hypot(z, aside(y, x)) - radius;
    const result = evolveSync(fieldOf([32, 48, 48], cylinder(10)), { time: 18, tolerance: 0.02, boundary: "periodic" });
    expectKept(result, cylinder(8), 0.02);
  });

  test("a disk, when frames cut the steps short", async () => {
    for await (const frame of frames(ballField([64, 64], 22), { time: 100, every: 7, tolerance: 0.01 })) {
      expectKept(frame, (y, x) => hypot(x, y) - sqrt(484 - 2 * frame.time), 0.01);
    }
  });
});

test.each([0, 0.5])("a sheet of 6 cells and slope %d keeps its thickness", (slope) => {
  const sheet = fieldOf([24, 48], (y, x) => abs(((y + slope * x + 60) % 24) - 12) / hypot(1, slope) - 3);
  const walls = { boundary: "periodic" };
  const { field } = evolveSync(sheet, { ...walls, time: 100, tolerance: 0.05 });
  expectWithin((6 * measure(field, walls).volume) / measure(sheet, walls).volume, 6, 0.1);
});

test.each([
  ["a small disk", ballField([40, 40], 12), 54, 0.002],
  ["a thin sheet", fieldOf([24, 8], (y) => abs(y) - 2.5), 100, 0.05],
  ["a sharp tip", fieldOf([32, 96], distanceTo(ring(ellipse(40, 7), 0.2))), 50, 0.02],
])("the grid is said to be too coarse for %s", (_, field, time, tolerance) => {
  const { warning, estimatedError } = evolveSync(field, { time, tolerance });
  expect(warning).toMatch(/too coarse/);
  expect(estimatedError).toBeGreaterThan(tolerance);
});

test("a dumbbell pinches in two, and both halves vanish", () => {
  const dumbbell = (z, y, x) => min(hypot(abs(x) - 14, y, z) - 10, max(hypot(y, z) - 3.5, abs(x) - 14));
  const pinched = evolveSync(fieldOf([26, 26, 54], dumbbell), { time: 14, tolerance: 0.1 });
  expect(measure(pinched.field).components).toBe(2);
  const { extinct, time, steps } = evolveSync(pinched.field, { time: 100, tolerance: 0.1 });
  expect(extinct).toBe(true);
  expectWithin(14 + time, 10 ** 2 / 4, 1);
  expect(pinched.steps + steps).toBeLessThan(100);
});

test("a mask with thin limbs vanishes when its area says, in far fewer steps than the explicit kernel takes", () => {
  const cross = (y, x) => hypot(x, y) < 36 || (min(abs(x), abs(y)) < 4 && max(abs(x), abs(y)) < 56);
  const field = signedDistance(maskOf([128, 128], cross));
  const { extinct, time, steps } = evolveSync(field, { time: 2000, tolerance: 0.5 });
  expect(extinct).toBe(true);
  expectWithin((2 * PI * time) / measure(field).volume, 1, 0.005);
  expect(steps).toBeLessThan(time / 2);
});
