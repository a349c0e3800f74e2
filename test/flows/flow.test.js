import { evolveSync, frames, measure, signedDistance, toMask } from "mcflow";
import { describe, expect, test } from "vitest";
import { explicitByCells, redistanceByPairs } from "../operators/definitions.js";
import { largestDifference } from "../support/shapes.js";
import { ballError, ballField, fieldOf, maskOf, radiusOf, rolled } from "./shapes.js";
import { bothBackends, expectSameBits, expectWithin, on } from "./support.js";

const [native, wasm] = bothBackends;

describe("the paper's disk of radius 50", () => {
  // A wide kernel must not feel the walls.
  const [tight, roomy] = [ballField([128, 128], 50), ballField([192, 192], 50)];

  test.each(bothBackends)("vanishes after the paper's 4,898 explicit steps, on $name", (backend) => {
    const { steps, extinct, time } = on(backend, evolveSync)(tight, { time: 1300, band: 10 });
    expectWithin(steps, 4898, 10);
    expect([extinct, time]).toEqual([true, steps / 4]);
  });

  // The figures are those of an independent program in NumPy.
  test.each([
    ["explicit", 0.25, "plus", 10, 4563, 8.4],
    ["explicit", 0.25, "minus", 10, 5355, -6.0],
    ["explicit", 0.25, "average", 5, 4889, 1.8],
    ["explicit", 0.25, "average", 3, 4785, 4.2],
    ["implicit", 5, "average", 30, 245, 1.0],
    ["implicit", 10, "average", 30, 121, 1.4],
    ["implicit", 20, "average", 30, 60, 1.9],
    ["implicit", 5, "average", 10, 252, -2.3],
    ["implicit", 10, "average", 10, 131, -7.3],
    ["implicit", 20, "average", 10, 70, -14],
    ["heat", 5, "average", 30, 246, 0.8],
    ["heat", 10, "average", 30, 122, 1.1],
    ["heat", 20, "average", 30, 60, 1.7],
  ])(
    "%s, h = %d, %s, band %d: %d steps, and %d percent too fast",
    (kernel, timeStep, redistancing, band, steps, error) => {
      const options = { kernel, timeStep, redistancing, band };
      const half = evolveSync(kernel === "explicit" ? tight : roomy, { ...options, time: 620 });
      expectWithin(100 * ballError(half, 50), error, Math.abs(error) < 10 ? 0.15 : 0.5);
      expectWithin(
        half.steps + evolveSync(half.field, { ...options, time: 1000 }).steps,
        steps,
        Math.max(1, steps / 500),
      );
    },
  );

  test.each([{}, { kernel: "heat" }, { kernel: "implicit" }, { timeStep: 5, redistancing: "closestPoint" }])(
    "is within 2 percent with %j",
    (options) => expectWithin(ballError(evolveSync(tight, { time: 620, ...options }), 50), 0, 0.02),
  );
});

describe("closed forms", () => {
  test.each([
    ["a sphere", [48, 48, 48], undefined, 16, 30, 0.05],
    ["a disk on unequal spacing", [90, 60], [0.8, 1.2], 28, 200, 0.03],
    ["a ball in four axes", [22, 22, 22, 22], undefined, 8, 4, 0.2],
  ])("%s has R² = R₀² − 2(N − 1)t", (_, shape, spacing, radius, time, tolerance) => {
    const result = evolveSync(ballField(shape, radius, spacing), { time, timeStep: 2 });
    expectWithin(ballError(result, radius), 0, tolerance);
  });

  test("any closed curve loses area at 2π", () => {
    const star = fieldOf([100, 100], (y, x) => Math.hypot(x, y) - 32 - 9 * Math.cos(3 * Math.atan2(y, x)));
    const lost = measure(star).volume - measure(evolveSync(star, { time: 150, timeStep: 2 }).field).volume;
    expectWithin(lost / (2 * Math.PI * 150), 1, 0.03);
  });

  test.each([[[20, 9]], [[6, 20, 5]]])("a flat sheet of 3 cells stays, in %j", (shape) => {
    const sheet = signedDistance(maskOf(shape, (...point) => Math.abs(point.at(-2)) < 1.5));
    const { field } = evolveSync(sheet, { time: 20 });
    expect(toMask(field).data).toEqual(toMask(sheet).data);
    expectWithin(measure(field).volume / measure(sheet).volume, 1, 1e-3);
  });

  test("the weights of 1 + hΔ are the explicit kernel", () => {
    const kernel = { shape: [3, 3], data: Float64Array.of(0, 0.25, 0, 0.25, 0, 0.25, 0, 0.25, 0) };
    const [weighted, explicit] = [{ kernel }, {}].map((more) =>
      evolveSync(ballField([40, 40], 12), { time: 10, ...more }),
    );
    expect(weighted.steps).toBe(40);
    expect(largestDifference(weighted.field.data, explicit.field.data)).toBeLessThan(1e-4);
  });

  test("a step with a tanh profile is sd[σ atanh(K * tanh(u / σ))]", () => {
    const [disk, sigma, band] = [ballField([30, 32], 8), 4, 5];
    const profile = [...disk.data].map((u) => Math.tanh(Math.max(-band, Math.min(band, u)) / sigma));
    const data = explicitByCells({ ...disk, data: profile }, 0.25).map((v) => sigma * Math.atanh(v));
    const { field } = evolveSync(disk, { time: 0.25, sigma, band });
    expect(largestDifference(field.data, redistanceByPairs({ ...disk, data }, { band }))).toBeLessThan(2e-5);
  });

  test("a wide tanh profile is the linear scheme, and a narrow one holds the boundary back", () => {
    const radiusWith = (sigma) => radiusOf(evolveSync(ballField([64, 64], 22), { time: 60, sigma }).field);
    expectWithin(radiusWith(200), radiusWith(undefined), 0.01);
    expect(radiusWith(2.5)).toBeGreaterThan(radiusWith(200) + 0.05);
  });
});

const SCHEMES = [
  {},
  { kernel: "heat" },
  { kernel: "implicit" },
  { redistancing: "closestPoint" },
  { redistancing: "profile" },
  { tolerance: 0.02 },
];

describe.each(SCHEMES)("with %j", (scheme) => {
  const oval = fieldOf([45, 52], (y, x) => Math.hypot(x / 1.4, y) - 11);
  const near = (field, other) => field.data.map((value, cell) => (Math.abs(value) < 2 ? value - other[cell] : 0));
  const expectSameBoundary = (field, data, tolerance) =>
    expect(Math.max(...near(field, data).map(Math.abs))).toBeLessThan(tolerance);

  test("periodic walls are nowhere", () => {
    const evolved = (field) => evolveSync(field, { ...scheme, time: 20, boundary: "periodic" }).field;
    expectSameBoundary(evolved(rolled(oval, [19, 30])), rolled(evolved(oval), [19, 30]).data, 5e-3);
  });

  test("a Neumann wall is a mirror", () => {
    const whole = fieldOf([40, 40], (y, x) => Math.hypot(y + 0.7, x) - 12);
    const mirrored = { ...whole, data: whole.data.map((_, i) => whole.data[i < 800 ? i : 1560 - i + 2 * (i % 40)]) };
    const half = evolveSync({ shape: [20, 40], data: mirrored.data.slice(0, 800) }, { ...scheme, time: 20 });
    expectSameBoundary(half.field, evolveSync(mirrored, { ...scheme, time: 20 }).field.data, 5e-3);
  });

  test.each([2 ** -20, 2 ** 14])("the unit of length does not matter: %d", (unit) => {
    const scaled = { ...oval, spacing: [unit, unit], data: oval.data.map((value) => value * unit) };
    const options = { ...scheme, time: 20 * unit ** 2, tolerance: scheme.tolerance && scheme.tolerance * unit };
    const data = evolveSync(scaled, options).field.data.map((value) => value / unit);
    expectSameBoundary(evolveSync(oval, { ...scheme, time: 20 }).field, data, 1e-3);
  });

  test("any level-set function of a disk moves as its distance does", () => {
    const radiusFrom = (f) => radiusOf(evolveSync(fieldOf([44, 44], f), { ...scheme, time: 10 }).field);
    const wanted = radiusFrom((y, x) => Math.hypot(x, y) - 13);
    expectWithin(
      radiusFrom((y, x) => x * x + y * y - 169),
      wanted,
      0.01,
    );
    expectWithin(
      radiusFrom((y, x) => 1e-9 * (Math.hypot(x, y) - 13)),
      wanted,
      0.01,
    );
  });

  test.each([1, -1])("a small disk or hole ends the run when it vanishes: sign %d", (sign) => {
    const disk = fieldOf([40, 40], (y, x) => sign * (Math.hypot(x, y) - 8));
    const { extinct, time, field } = evolveSync(disk, { ...scheme, time: 100 });
    expect(extinct).toBe(true);
    // On so few cells the lattice distance is an eighth too fast.
    expectWithin(time, 32, 5);
    expect(field.data.every((value) => Number.isFinite(value) && sign * value > 0)).toBe(true);
  });

  test.each([1, -1])("an empty or a full shape is ordinary input: sign %d", (sign) => {
    const { extinct, steps, field } = evolveSync(
      fieldOf([9, 7], () => sign),
      { ...scheme, time: 5 },
    );
    expect([extinct, steps, field.data.every((value) => sign * value > 0)]).toEqual([true, 0, true]);
  });

  test("every vector level and thread count gives the same bits", () => {
    const waves = fieldOf([190, 200], (y, x) => Math.sin(x / 9) + Math.sin(y / 11) + 0.5);
    expectSameBits(evolveSync, waves, { ...scheme, time: 2 }, ({ field }) => field.data);
  });

  test("WASM agrees with the addon", () => {
    const [a, b] = bothBackends.map((backend) => on(backend, evolveSync)(oval, { ...scheme, time: 20 }).field);
    expectSameBoundary(a, b.data, 1e-3);
  });
});

test("the backends agree after 1,200 steps", () => {
  const star = fieldOf([84, 84], (y, x) => Math.hypot(x, y) - 30 - 6 * Math.cos(5 * Math.atan2(y, x)));
  const [a, b] = [native, wasm].map((backend) => on(backend, evolveSync)(star, { time: 300 }));
  expect([a.steps, a.backend, b.backend]).toEqual([1200, "native", "wasm"]);
  expect(largestDifference(a.field.data, b.field.data)).toBeLessThan(1e-3);
});

test("frames fall on the multiples of `every` and on the end, and the input stays as it was", async () => {
  const disk = ballField([40, 40], 14);
  const times = [];
  for await (const { time } of frames(disk, { time: 10, every: 4, timeStep: 1.5 })) times.push(time);
  expect(times).toEqual([0, 4, 8, 10]);
  expect(evolveSync(disk, { time: 10, timeStep: 1.5 }).steps).toBe(7);
  expect(disk).toEqual(ballField([40, 40], 14));
});
