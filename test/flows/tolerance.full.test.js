import { join } from "node:path";
import { evolveSync, frames, measure, signedDistance } from "mcflow";
import { readGrid } from "mcflow/io";
import { describe, expect, test } from "vitest";
import { corpus, NO_CORPUS } from "../io/support.js";
import { caseOf, curves, ellipse, square } from "./curves.js";
import { boundaryError, distanceTo, ring, tracked } from "./fronts.js";
import { ballError, ballField, fieldOf, maskOf } from "./shapes.js";
import { bothBackends, expectSameBits, expectWithin, on } from "./support.js";

const { abs, cos, sin, cosh, exp, hypot, max, min, sqrt, PI } = Math;

function expectKept(result, distance, tolerance) {
  expect(result.warning).toBeUndefined();
  expect(boundaryError(result.field, distance)).toBeLessThan(tolerance);
}

describe.each(bothBackends)("with a tolerance of 0.005, on $name", (backend) => {
  test.each([
    ["sphere of radius 20", [64, 64, 64], 20, 50, 3e-4, 10],
    ["disk of radius 50", [144, 144], 50, 620, 3e-4, 20],
  ])("the %s is right in few steps", (_, shape, radius, time, error, steps) => {
    const result = on(backend, evolveSync)(ballField(shape, radius), { time, tolerance: 0.005 });
    expectWithin(ballError(result, radius), 0, error);
    expect(result.steps).toBeLessThanOrEqual(steps);
    expect(result.estimatedError).toBeLessThan(0.005);
  });
});

describe("the tolerance is kept, against front tracking, by", () => {
  // Below these tolerances, the input's cells do not fix a corner or a tip.
  const finest = { square: 0.1, "sharp ellipse": 0.02, crescent: 0.1 };
  test.each(Object.keys(curves))("%s", (name) => {
    const { field, time, exact } = caseOf(curves[name]);
    for (const tolerance of [0.1, 0.02, 0.005]) {
      const result = evolveSync(field, { time, tolerance });
      if (tolerance >= (finest[name] ?? 0)) expectKept(result, exact, tolerance);
      else if (boundaryError(result.field, exact) >= tolerance) expect(result.warning).toMatch(/its cells do not fix/);
    }
  });

  test("a square, once its input has cells that fix the corners", () => {
    const [coarse, fine] = [1, 0.25].map((step) =>
      caseOf({ ...square(12, 0.3), shape: [44 / step, 44 / step], spacing: [step, step], time: 12 }),
    );
    const options = { time: 12, tolerance: 0.005 };
    // Both runs end up on the same cells.
    const subdivided = evolveSync(coarse.field, { ...options, refine: 16 });
    expect(boundaryError(subdivided.field, coarse.exact)).toBeGreaterThan(0.005);
    expect(subdivided.warning).toMatch(/its cells do not fix/);
    expectKept(evolveSync(fine.field, options), fine.exact, 0.005);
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

test.each([
  [[0, 1], 24],
  [[1, 1], 24],
  [[1, 2], 36],
  [[2, 3], 54],
  [[1, 1, 1], 16],
])("a sheet of 3 cells with the normal %j keeps its thickness", (normal, cells) => {
  const height = (point) => point.reduce((sum, x, axis) => sum + x * normal[axis], 4 * cells);
  const sheet = (...point) => abs((height(point) % cells) - cells / 2) / hypot(...normal) - 1.5;
  const field = fieldOf(
    normal.map(() => cells),
    sheet,
  );
  for (const tolerance of normal.length < 3 ? [0.1, 0.02] : [0.1]) {
    expectKept(evolveSync(field, { boundary: "periodic", time: 20, tolerance }), sheet, min(tolerance, 0.05));
  }
});

describe("cells are subdivided", () => {
  const sheet = fieldOf([24, 160], (y) => abs(y) - 1.5);
  const options = { time: 20, tolerance: 0.05 };

  test("unless refine or maxMemory forbids it, and then a warning says which", () => {
    expect(evolveSync(sheet, options).warning).toBeUndefined();
    const { warning, estimatedError } = evolveSync(sheet, { ...options, refine: 1 });
    expect(warning).toMatch(/too coarse.*use a larger refine/);
    expect(estimatedError).toBeGreaterThan(0.05);
    const box = fieldOf([24, 40, 40], (z) => abs(z) - 1.5);
    expect(evolveSync(box, { ...options, maxMemory: 2e7 }).warning).toMatch(/use a larger maxMemory/);
  });

  test("only while it is needed", () => {
    const [field, steps] = [fieldOf([76, 76], square(22, 0.3).distance), []];
    evolveSync(field, { time: 200, tolerance: 0.03, onProgress: ({ time }) => steps.push(time) });
    expect(steps[0]).toBeLessThan(2);
    expect(steps.length).toBeLessThan(60);
  });

  test("with the same bits on every backend", () => {
    const corner = fieldOf([10, 14, 16], (...point) => max(...point.map(abs)) - 4, [1.5, 1, 1]);
    expectSameBits(evolveSync, corner, { time: 2, tolerance: 0.1 }, ({ field }) => field.data);
    const [a, b] = bothBackends.map(
      (backend) => on(backend, evolveSync)(corner, { time: 2, tolerance: 0.1 }).field.data,
    );
    expect(a.filter((value, cell) => value !== b[cell]).length).toBe(0);
  });

  test("and the result is a distance on the input's grid", () => {
    const { field } = evolveSync(sheet, options);
    expect(field.shape).toEqual(sheet.shape);
    expect(max(...field.data.map((value, cell) => abs(value - min(6, sheet.data[cell]))))).toBeLessThan(0.05);
  });
});

test.skipIf(!corpus)(`the horse has the area that finer cells give (${NO_CORPUS})`, async () => {
  const horse = signedDistance(await readGrid(join(corpus, "masks2d/horse.png"), { as: "mask" }));
  expectWithin(measure(evolveSync(horse, { time: 500, tolerance: 0.05 }).field).volume, 40276, 30);
});

test("frames far closer than a step of the profile keep the tolerance", async () => {
  let last;
  for await (const frame of frames(ballField([56, 56], 20), { time: 40, every: 0.25, tolerance: 0.003 })) last = frame;
  expectKept(last, (y, x) => hypot(x, y) - sqrt(320), 0.003);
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
