import { expect, test } from "vitest";
import { crop, surveyLabels } from "../../dist/core/region.js";
import { diffuse, evolveLabelsSync, evolveSync, measure, redistance, signedDistance } from "../../dist/index.js";
import { largestDifference } from "../support/shapes.js";
import { ballField, fieldOf, maskOf } from "./shapes.js";
import { expectRefusal, expectWithin } from "./support.js";

const open = { boundary: "open" };
const contentOf = (mask) => surveyLabels(mask).get(1);
const blob = (y, x) => Math.hypot(y / 0.7, x) < 16 + 3 * Math.cos(3 * Math.atan2(y, x));

/** The largest difference of two fields near the boundary of the first. */
const gapOf = (a, b) =>
  a.data.reduce((most, u, cell) => (Math.abs(u) < 1 ? Math.max(most, Math.abs(u - b.data[cell])) : most), 0);

test("the distance of a cropped mask is that of the whole one", () => {
  const whole = maskOf([20, 30, 34], (z, y, x) => Math.hypot(z, y, x) < 11, [2, 1, 0.8]);
  const region = contentOf(whole);
  const wanted = crop(signedDistance(whole), region);
  expect(largestDifference(signedDistance(crop(whole, region), open).data, wanted.data)).toBeLessThan(1e-5);
});

test("a list opens only its axes", () => {
  const full = { data: new Uint8Array(5 * 40).fill(1), shape: [5, 40] };
  const field = signedDistance(full, { boundary: ["open", "neumann"] });
  expect([0, 1, 2, 3, 4].map((row) => field.data[40 * row])).toEqual([-0.5, -1.5, -2.5, -1.5, -0.5]);
  const { volume, surface } = measure(field, { boundary: ["open", "neumann"] });
  expect([volume, surface]).toEqual([expect.closeTo(200, 5), expect.closeTo(80, 5)]);
});

test.each([
  ["the default scheme", {}],
  ["the heat kernel", { kernel: "heat" }],
  ["a tolerance", { tolerance: 0.1 }],
  ["a force that drives it out of its box", { forcing: 0.2 }],
  ["a kept volume", { keepVolume: "total" }],
  ["a bound on the shift", { maxShift: 1 }],
  ["a grid of speeds", { forcing: fieldOf([60, 64], () => 0.1) }],
  ["an obstacle", { keepInside: maskOf([60, 64], (y, x) => Math.hypot(y, x - 15) < 2) }],
])("a cropped mask flows as the whole one, with %s", (_, options) => {
  const whole = maskOf([60, 64], blob);
  const region = contentOf(whole);
  const cut = Object.entries(options).map(([name, value]) => [name, value.data ? crop(value, region) : value]);
  const wanted = crop(evolveSync(signedDistance(whole), { time: 30, ...options }).field, region);
  const start = signedDistance(crop(whole, region), open);
  const { field, warning } = evolveSync(start, { time: 30, ...Object.fromEntries(cut), ...open });
  expect(field.shape).toEqual(wanted.shape);
  expect(gapOf(wanted, field)).toBeLessThan(options.tolerance ? 0.01 : 0.002);
  expect(/grown beyond the open walls/.test(warning)).toBe("forcing" in options || "keepVolume" in options);
});

test("a smooth field that nearly touches the walls is measured, and flows, as in a larger box", () => {
  const whole = ballField([36, 36, 36], 10.2);
  const region = contentOf({ ...whole, data: Uint8Array.from(whole.data, (u) => u < 0.4) });
  const cropped = crop(whole, region);
  for (const name of ["volume", "surface"]) expectWithin(measure(cropped, open)[name] / measure(whole)[name], 1, 1e-3);
  const options = { time: 8, tolerance: 0.05 };
  expect(
    gapOf(crop(evolveSync(whole, options).field, region), evolveSync(cropped, { ...options, ...open }).field),
  ).toBeLessThan(0.005);
});

test("a shape that the walls cut ends there", () => {
  const half = fieldOf([20, 60], (y, x) => Math.hypot(y + 10.2, x) - 15);
  const { volume, surface } = measure(half, open);
  expectWithin(surface, measure(half).surface + 30, 1);
  // A closed curve loses 2π of area in each unit of time, and one between mirrors half of that.
  const { field } = evolveSync(half, { time: 20, tolerance: 0.1, ...open });
  expectWithin(volume - measure(field, open).volume, 40 * Math.PI, 1.5);
});

test("what cannot take open walls refuses them by name", () => {
  const field = ballField([12, 12], 3);
  const labels = maskOf([12, 12], blob);
  expectRefusal(() => redistance(field, open), "INVALID_OPTION", /boundary.*"open"/);
  expectRefusal(() => diffuse(field, { kernel: "heat", ...open }), "INVALID_OPTION", /boundary.*"open"/);
  expectRefusal(() => evolveLabelsSync(labels, { time: 1, ...open }), "INVALID_OPTION", /boundary "open"/);
  expectRefusal(
    () => measure(field, { boundary: ["open"] }),
    "INVALID_OPTION",
    /one wall for each of the grid's 2 axes/,
  );
  expectRefusal(() => measure(field, { boundary: ["open", "periodic"] }), "INVALID_OPTION", /boundary must be/);
});

test.each([
  [[56, 56, 56], [1, 1, 1], 4 * Math.PI * 144],
  [[24, 56, 56], [1.5, 0.8, 0.8], 4 * Math.PI * 144],
  [[40, 40], [1, 1], 2 * Math.PI * 12],
])("the surface of a round mask in a box of %j does not count the steps of its cells", (shape, spacing, exact) => {
  const ball = maskOf(shape, (...point) => Math.hypot(...point) < 12, spacing);
  expectWithin(measure(signedDistance(ball)).surface / exact, 1, 0.01);
});
