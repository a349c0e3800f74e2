// A tolerance under forces, against front tracking and closed forms.
import { evolveSync, measure, signedDistance } from "mcflow";
import { expect, test } from "vitest";
import { maskOf } from "./shapes.js";
import { expectWithin } from "./support.js";
import { trial } from "./trial.js";

/** The seed of one whose tips are lost in short steps on the input's own cells. */
const SHARP_TRIANGLE = 10_016;

test("on random shapes under random forces a tolerance is kept, or a warning given, and mostly the first", () => {
  const cases = [...trial(12), ...trial(1, {}, SHARP_TRIANGLE)];
  expect(cases.filter(({ error, tolerance, warning }) => error > tolerance && !warning)).toEqual([]);
  expect(cases.filter(({ warning }) => warning).length).toBeLessThan(cases.length / 2);
});

test.each([1, -0.3])("a forcing of %d does not gain from the steps of a mask", (forcing) => {
  const ball = signedDistance(maskOf([50, 50, 50], (...point) => Math.hypot(...point) < 12));
  const radiusOf = (field) => Math.cbrt((3 * measure(field).volume) / (4 * Math.PI));
  let radius = radiusOf(ball);
  for (let step = 0; step < 1e4; step++) radius += 1e-3 * (forcing - 2 / radius);
  const { field, estimatedError, warning } = evolveSync(ball, { time: 10, forcing, tolerance: 0.2 });
  expect(warning).toBeUndefined();
  expectWithin(radiusOf(field), radius, estimatedError);
});
