// What boundaries that differ cost: Read and Shockley's tensions against equal ones.
import { evolveLabelsSync } from "mcflow";
import { seededRandom } from "../../dist/core/random.js";
import { compare } from "./lib/growth.js";
import { isolated } from "./lib/isolated.js";
import { describe, labelsOf, TIME_STEP } from "./lib/partitions.js";
import { atMost, heading, show } from "./lib/report.js";
import { calling } from "./lib/timing.js";

/** Bunge's angles from three uniform numbers. At random 2% of all pairs are under the cutoff, and in the texture nearly all. */
const TEXTURES = {
  "random orientations": (u, v, w) => [360 * u, (Math.acos(2 * v - 1) * 180) / Math.PI, 360 * w],
  "a sharp texture": (u, v, w) => [360 * u, 8 * Math.sqrt(v), 10 * w - 360 * u],
};

function optionsOf({ grains }, steps, texture) {
  const options = { time: steps * TIME_STEP, threads: 1 };
  if (!texture) return options;
  const random = seededRandom(1);
  const angles = Array.from({ length: grains }, (_, k) => [k + 1, TEXTURES[texture](random(), random(), random())]);
  return { ...options, orientations: { euler: new Map(angles), symmetry: "cubic" } };
}

export function growSample(sample, steps, texture) {
  return { steps: evolveLabelsSync(labelsOf(sample), optionsOf(sample, steps, texture)).steps };
}

export function benchMaterials({ rounds, brief }) {
  const steps = brief ? 2 : 20;
  for (const sample of [
    { axes: 2, grains: brief ? 40 : 10_000, across: 20 },
    { axes: 3, grains: brief ? 8 : 1000, across: 16 },
  ]) {
    const labels = labelsOf(sample);
    const growing = (texture) => {
      const options = optionsOf(sample, steps, texture);
      return calling(texture ?? "equal tensions", () => evolveLabelsSync(labels, options));
    };
    const bytesOf = (texture) => {
      const { before, peak } = isolated(import.meta.url, "growSample", sample, Math.min(steps, 3), texture);
      return peak - before;
    };
    const equal = bytesOf();
    for (const texture of Object.keys(TEXTURES)) {
      heading(`${describe(sample)} with ${texture}, t = ${steps * TIME_STEP}`);
      compare([growing(), growing(texture)], rounds, atMost(2.5));
      show("times the memory", bytesOf(texture) / equal, atMost(1.5));
    }
  }
}
