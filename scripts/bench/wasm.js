// The fallback against the addon.
import { evolveLabelsSync } from "mcflow";
import { explicitCases } from "./brute.js";
import { describe, haveSameBits, showOutcomes, shrinking } from "./lib/balls.js";
import { compare } from "./lib/growth.js";
import { describe as describeGrains, labelsOf, TIME_STEP } from "./lib/partitions.js";
import { atMost, heading, line, show } from "./lib/report.js";
import { calling, interleave, ratios } from "./lib/timing.js";

export function benchWasm({ rounds, brief }) {
  const sphere = { axes: 3, size: 64, radius: 20, time: brief ? 5 : 50 };
  const cases = [
    ...explicitCases(brief).map((ball) => [ball, `explicit, band ${ball.band}`, { band: ball.band }, atMost(3)]),
    [sphere, "heat, steps of 5", { kernel: "heat", timeStep: 5 }, atMost(3)],
    [sphere, "tolerance 0.005", { tolerance: 0.005 }, atMost(3)],
  ];
  for (const [ball, scheme, options, target] of cases) {
    heading(`${describe(ball)}, ${scheme}`);
    const contestants = ["native", "wasm"].map((backend) => shrinking(backend, ball, { ...options, backend }));
    const [native, wasm] = interleave(contestants, rounds);
    showOutcomes(ball, [native, wasm]);
    show("times the native time", ratios(wasm, native), target);
    line("the same bits", haveSameBits(native, wasm) ? "yes" : "no");
  }
  for (const sample of [
    { axes: 2, grains: brief ? 40 : 1000, across: 20 },
    { axes: 3, grains: brief ? 4 : 100, across: 16 },
  ]) {
    heading(`${describeGrains(sample)}, 10 steps`);
    const labels = labelsOf(sample);
    const on = (backend) =>
      calling(backend, () => evolveLabelsSync(labels, { time: 10 * TIME_STEP, threads: 1, backend }));
    compare(["native", "wasm"].map(on), rounds, atMost(3));
  }
}
