// The errors of each scheme on balls, over the whole run, and how they fall as the cells shrink.
import { evolveSync } from "mcflow";
import { expect, test, vi } from "vitest";
import { AdmissibleOffsets } from "../../dist/operators/offsets/admissible.js";
import { largestDifference } from "../support/shapes.js";
import { slopeOf } from "./grains.js";
import { ballField, radiusOf } from "./shapes.js";

/** The largest error of a ball's radius at four times of a run, as a share of how far it moves in all. */
function worstError(axes, radius, options) {
  const time = (0.5 * radius ** 2) / (2 * (axes - 1));
  const exact = (moment) => Math.sqrt(radius ** 2 - 2 * (axes - 1) * moment);
  let field = ballField(Array(axes).fill(2 * radius + (axes === 2 ? 48 : 20)), radius);
  const errors = [1, 2, 3, 4].map((quarter) => {
    ({ field } = evolveSync(field, { ...options, time: time / 4 }));
    return Math.abs(radiusOf(field) - exact((quarter * time) / 4));
  });
  return Math.max(...errors) / (radius - exact(time));
}

test.each([
  [{}, 0.1],
  [{ kernel: "heat" }, 0.035],
  [{ redistancing: "profile" }, 0.0001],
])("a sphere of radius 20 has, with %j, an error under %d", (options, bound) => {
  expect(worstError(3, 20, options)).toBeLessThan(bound);
});

// A step is a fixed number of squared cells, so an order in space is half as high in time.
test.each([
  [{}, 0.85],
  [{ kernel: "heat" }, 0.7],
  [{ kernel: "implicit", timeStep: 4 }, 1.5],
  [{ redistancing: "closestPoint", timeStep: 4 }, 1.8],
  [{ redistancing: "profile", timeStep: 16 }, 3.8],
])("on disks, %j has an order of at least %d", (options, order) => {
  const radii = order > 2 ? [16, 24, 32] : [20, 40, 80];
  const points = radii.map((radius) => [Math.log(radius), -Math.log(worstError(2, radius, options))]);
  expect(slopeOf(points)).toBeGreaterThan(order);
});

test("a long step is the same operator whether or not its offsets fit a table", () => {
  const step = () => evolveSync(ballField([50, 50, 50], 16), { time: 8, kernel: "heat", timeStep: 8 }).field.data;
  const tabled = step();
  const bytes = vi.spyOn(AdmissibleOffsets, "bytes").mockReturnValue(Infinity);
  expect(largestDifference(step(), tabled)).toBe(0);
  expect(bytes).toHaveBeenCalled();
  bytes.mockRestore();
});
