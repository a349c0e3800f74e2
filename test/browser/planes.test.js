import { expect, test } from "vitest";
import { planesOf } from "../../src/browser/page/planes.ts";

const PERMUTATIONS = ["012", "021", "102", "120", "201", "210"].map((order) => [...order].map(Number));

test.each([
  ["RAS", [1, 1, 1]],
  ["LPS", [-1, -1, 1]],
])("the slices of a scan in %s stand upright, in whichever order its cells are stored", (space, toRas) => {
  for (const [order, flips] of PERMUTATIONS.flatMap((order) =>
    Array.from({ length: 8 }, (_, flips) => [order, flips]),
  )) {
    const directions = order.map((world, axis) =>
      [0, 1, 2].map((k) => (k === world ? 1 - 2 * ((flips >> axis) & 1) : 0.2)),
    );
    const inRas = ({ axis, isReversed }) =>
      directions[2 - axis].map((x, k) => Math.round(x * toRas[k] * (isReversed ? -1 : 1)) + 0);
    const planes = planesOf({ shape: [4, 5, 6], orientation: { origin: [0, 0, 0], directions, space } });
    expect(planes.map(({ name, across, down }) => `${name} ${inRas(across)} ${inRas(down)}`)).toEqual([
      "Axial -1,0,0 0,-1,0",
      "Coronal -1,0,0 0,0,-1",
      "Sagittal 0,-1,0 0,0,-1",
    ]);
  }
});
