import { join } from "node:path";
import { evolveLabelsSync, voronoi } from "mcflow";
import { readGrid } from "mcflow/io";
import { expect, test } from "vitest";
import { arrhenius, avramiExponent, shareAgainstBalls } from "./annealing.js";
import {
  cellsApart,
  contactAngle,
  grownRadius,
  isPinned,
  meniscusAngle,
  nucleusError,
  SLOPES,
  twinChange,
  wrongAt,
} from "./features.js";
import { fieldOf } from "./shapes.js";
import { expectWithin } from "./support.js";

const corpus = process.env.MCFLOW_CORPUS;

test.skipIf(!corpus)("of the cells that change in the measured map of MCFLOW_CORPUS, under 4% are wrong", async () => {
  const map = await readGrid(join(corpus, "labels2d", "ebsd_grains_5deg_0.npy"), { as: "labels" });
  expect(wrongAt(map, 40)).toBeLessThan(0.04);
});

test("among grains of 1,000 cells in 3D, under 8% are wrong", () => {
  expect(wrongAt(voronoi({ shape: [20, 20, 20], grains: 8, seed: 7 }), 12)).toBeLessThan(0.08);
});

test.each([2, 3])("nuclei of radius 3 to 10 grow within a twentieth in %iD", (axes) => {
  for (const radius of [3, 5, 10])
    for (const times of [4, 12]) expectWithin(nucleusError(radius, axes, times), 0, 0.05);
});

test.each([
  [[200, 200], 20, 0.5, 20],
  [[64, 64, 64], 8, 2, 4.5],
])("nuclei of radius 4 in %j take the share that balls would", (shape, count, energy, time) => {
  const radius = grownRadius(4, shape.length, energy, time);
  const [share, exact] = shareAgainstBalls(
    shape,
    { count, radius: 4 },
    { time, energy: new Map([[1, energy]]) },
    radius,
  );
  expect(exact).toBeGreaterThan(0.15);
  expectWithin(share, exact, 0.01);
});

test.each(SLOPES)("a twin of 5 cells that rises by %i in %i keeps its width", (...slope) => {
  expectWithin(twinChange(5, slope), 0, 0.5);
});

test.each([
  [3, 0.8],
  [5, 0.9],
])("particles %i cells wide pin with over %d of the exact force, and not with more than all", (width, share) => {
  expect([isPinned(width, share), isPinned(width, 1.05)]).toEqual([true, false]);
});

test.each([45, 60, 120, 135])("a meniscus has Young's angle of %i° on frozen walls", (angle) => {
  for (const turn of [0, 0.4]) expectWithin(meniscusAngle(angle, turn), angle, 3);
});

test.each([60, 135])("a drop comes to rest at Young's angle of %i°", (angle) => {
  expectWithin(contactAngle(angle, { radius: 30, time: 1500 }), angle, 3);
});

test.each([
  [2, { count: 400 }, 22],
  [3, { rate: 1e-4 }, 28],
])("recrystallisation in 2D has Avrami's exponent %i with %j", async (exponent, nucleation, time) => {
  expectWithin(await avramiExponent([512, 512], nucleation, time), exponent, 0.1);
});

test("in a gradient of temperature, each strip coarsens as if all were at its temperature", () => {
  const map = voronoi({ shape: [96, 480], grains: 460, seed: 5 });
  const kelvinAt = (column) => 800 + (200 * column) / 480;
  const material = { time: 100, activationEnergy: 100e3, mobility: 1 / arrhenius(100e3, 1000) };
  const temperature = fieldOf(map.shape, (_, x) => kelvinAt(x + 240));
  const heated = evolveLabelsSync(map, { ...material, temperature }).labels;
  for (const middle of [80, 240, 400]) {
    const strip = ({ data }) => ({ data: data.filter((_, cell) => Math.abs((cell % 480) - middle + 0.5) < 16) });
    const uniform = strip(evolveLabelsSync(map, { ...material, temperature: kelvinAt(middle) }).labels);
    expectWithin(cellsApart(strip(map), strip(heated)) / cellsApart(strip(map), uniform), 1, 0.04);
    // Across a strip the mobility changes by a tenth to either side.
    expect(cellsApart(strip(heated), uniform)).toBeLessThan(0.1 * cellsApart(strip(map), uniform));
  }
});
