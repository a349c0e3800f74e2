// Fits the constants of src/calibration/smoothing.ts by a coordinate search, and prints them. It takes about half a minute.
import "mcflow";
import { FITTED } from "../../dist/calibration/smoothing.js";
import { boxOf } from "../../dist/core/box.js";
import { finish } from "../../dist/core/plan.js";
import { Runs } from "../../dist/labels/runs.js";
import { planSmoothing } from "../../dist/segmentation/plan-smoothing.js";
import { differences, nearestOf, noisyPair } from "../bench/lib/noisy.js";

const { abs, hypot } = Math;

// Other shapes than those which the benchmark and the tests score.
const bulky = [
  ([z, y, x]) => hypot(x / 1.2, y, (z - 0.3 * x) / 0.8) < 9.5,
  ([z, y, x]) => hypot(x, y, z) < 11 && hypot(x - 9, y - 3, z) > 7,
  ([z, y, x]) => hypot(y, 0.8 * z + 0.6 * x) < 7.5 && abs(0.8 * x - 0.6 * z) < 8,
  ([z, y, x]) => hypot(x, y, z) < 11 && 1 + (z + 0.4 * x > 2) + 2 * (y - 0.2 * x > 1),
  nearestOf(
    [
      [1, -2, 5],
      [-1, 2, -5],
    ],
    7,
  ),
  nearestOf([
    [6, 5, -4],
    [-6, 4, 5],
    [1, -7, 1],
    [-5, 1, -8],
  ]),
];
const thin = [
  ([z, y, x]) => hypot(hypot(x, y) - 9, z - 0.3 * y) < 1.8,
  ([z, y, x]) => abs(hypot(x, y, z + 10) - 14) < 1.3 && z > -3,
  ([z, y, x]) => abs(y - 0.4 * z + 0.15 * x) < 1.1 && Math.max(abs(x), abs(z)) < 10,
];
const ofBulky = [
  ["jitter", 1.5, 1, 1.5],
  ["waves", 1.5, 1, 2],
  ["jitter", 1.3, 3, 2],
  ["waves", 1.5, 2, 3],
];
const ofThin = [
  ["jitter", 0, 1, 2],
  ["waves", 0.7, 1, 1.5],
  ["jitter", 0.7, 2, 3],
];
let seed = 100;
const cases = [
  [bulky, ofBulky],
  [thin, ofThin],
].flatMap(([shapes, settings]) =>
  shapes.flatMap((label) =>
    settings.map(([noise, depth, thickness, radius]) => ({
      ...noisyPair(label, noise, { depth, thickness, side: 28, seed: seed++ }),
      radius,
    })),
  ),
);

const facesOf = (grid) => new Runs(grid.data, boxOf(grid)).countFaces();

/** The geometric mean of the wrong cells and the faces to spare, for each face of the truth. A floor keeps 0 from ruling it. */
function loss() {
  const logarithms = cases.map(({ clean, noisy, radius }) => {
    const found = finish(planSmoothing(noisy, { radius, threads: 1 })).segmentation;
    return Math.log(0.03 + (differences(clean, found) + Math.max(0, facesOf(found) - facesOf(clean))) / facesOf(clean));
  });
  return Math.exp(logarithms.reduce((sum, one) => sum + one) / cases.length);
}

let least = loss();
for (const factor of [1.4, 1.15]) {
  for (const [name, value] of Object.entries(FITTED)) {
    for (const tried of [value * factor, value / factor]) {
      FITTED[name] = Number(tried.toPrecision(2));
      const found = loss();
      // A smaller gain than this is chance.
      if (found < 0.995 * least) {
        least = found;
        break;
      }
      FITTED[name] = value;
    }
  }
  console.log(`loss ${least.toFixed(4)}`, JSON.stringify(FITTED));
}
