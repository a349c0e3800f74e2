import { redistance } from "mcflow";
import { describe, expect, test } from "vitest";
import { seededRandom } from "../../dist/core/random.js";
import { AWKWARD_GRIDS, ballField, fieldOf, rolled, roughShapes } from "../flows/shapes.js";
import { on } from "../flows/support.js";
import { everyBackend } from "../support/backends.js";
import { largestDifference } from "../support/shapes.js";
import { metric } from "./definitions.js";

describe.each(everyBackend)("closest points on $name", (backend) => {
  const sd = (field, options) => on(backend, redistance)(field, { redistancing: "closestPoint", ...options }).data;

  test.each([
    [[41]],
    [[47, 53]],
    [
      [31, 61],
      [1.5, 0.7],
    ],
    [[33, 35, 37]],
  ])("make the distance of |x|² − R² in %j, across periodic walls", (shape, spacing) => {
    const shifts = shape.map((length) => length >> 1);
    const field = rolled(
      fieldOf(shape, (...point) => Math.hypot(...point) ** 2 - 121, spacing),
      shifts,
    );
    const near = (distances) => distances.map((distance) => Math.max(-4, Math.min(4, distance)));
    const wanted = near(rolled(ballField(shape, 11, spacing), shifts).data);
    expect(largestDifference(near(sd(field, { band: 5, boundary: "periodic" })), wanted)).toBeLessThan(0.01);
  });

  test.each(Object.keys(roughShapes))("keep every sign, and stay near the distance to the other side: %s", (name) => {
    for (const [seed, [shape, spacing]] of AWKWARD_GRIDS.filter(([{ length }]) => length <= 3).entries()) {
      const field = fieldOf(shape, roughShapes[name](seededRandom(seed)), spacing);
      const [u, distance, found] = [field.data, metric(field), sd(field, { band: 6 })];
      expect([...found].map((value) => value < 0)).toEqual([...u].map((value) => value < 0));
      const across = u.map((own, i) => u.reduce((d, v, j) => (v < 0 === own < 0 ? d : Math.min(d, distance(i, j))), 6));
      expect(largestDifference(across, found.map(Math.abs))).toBeLessThan(Math.hypot(...field.spacing) + 0.01);
    }
  });
});
