import { evolveSync } from "mcflow";
import { describe, expect, test } from "vitest";
import { edgeWeights, missOf, SHAPES } from "../../../scripts/bench/lib/images.js";
import { boundaryError } from "../fronts.js";
import { ballField } from "../shapes.js";
import { expectWithin } from "../support.js";
import { areaLawError, crystalOf, settling, shrinking } from "./cases.js";

const { hypot, sqrt, PI } = Math;
const square = { vertices: crystalOf("square", 1).vertices };

describe("a crystal", () => {
  test.each(["square", "hexagon"])("the %s shrinks into itself, and an ellipse loses area at its rate", (name) => {
    const { rate, gap } = shrinking(name, 2, [24, 14]);
    expectWithin(rate, 0, 0.01);
    expect(gap).toBeLessThan(0.3);
    expectWithin(areaLawError(name, 2), 0, 0.01);
  });

  test("so does a cube, and a hexagon on unequal spacing", () => {
    expectWithin(shrinking("cube", 2, [14, 9]).rate, 0, 0.01);
    expectWithin(shrinking("hexagon", 1, [24, 14], { spacing: [1.4, 0.7] }).rate, 0, 0.01);
  });

  test("a blob that keeps its volume becomes a cube", () => expect(settling("cube", 1, 10, 120).gap).toBeLessThan(0.5));

  test("a blob that keeps its area becomes the Wulff shape", () => {
    const { gap, volume } = settling("hexagon", 1, 16, 600);
    expect(gap).toBeLessThan(0.5);
    expectWithin(volume, 0, 1e-3);
  });

  test("x runs along the last axis, and the vertices need not lie around their middle", () => {
    const box = [2, -0.5].flatMap((x) => [0.5, -1].map((y) => [x, y]));
    const options = { time: 500, anisotropy: { vertices: box.flat() }, keepVolume: "total" };
    const { data } = evolveSync(ballField([48, 64], 12), options).field;
    const inside = [...data.keys()].filter((cell) => data[cell] < 0);
    const [width, height] = [(cell) => cell % 64, (cell) => cell >> 6].map((at) => new Set(inside.map(at)).size);
    const size = sqrt((144 * PI) / (2.5 * 1.5));
    expectWithin(width, 2.5 * size, 1.5);
    expectWithin(height, 1.5 * size, 1.5);
  });

  test("a rounding of 1 leaves a ball with the mean tension", () => {
    const { field } = evolveSync(ballField([48, 48], 18), { time: 60, anisotropy: { ...square, rounding: 1 } });
    expect(boundaryError(field, (y, x) => hypot(y, x) - sqrt(324 - (120 * 4) / PI))).toBeLessThan(0.05);
  });
});

test("a seed finds a shape in a noisy image", () => {
  const [shape, inside] = [[128, 128], SHAPES.flower(128)];
  const tension = edgeWeights(shape, inside, { noise: 0.3 });
  const forcing = { ...tension, data: tension.data.map((g) => 0.5 * g) };
  const grown = evolveSync(ballField(shape, 10), { time: 160, tension, forcing });
  const { field, warning } = evolveSync(grown.field, { time: 40, tension });
  const { mean, largest } = missOf(field, inside);
  expect(mean).toBeLessThan(0.25);
  expect(largest).toBeLessThan(1);
  expect([grown.warning, warning]).toEqual([undefined, undefined]);
});
