// The heat kernel, against the same steps by SciPy's DCT and scikit-fmm's fast marching.
import { argumentsOf, describe, errorOf, showOutcomes, shrinking } from "./lib/balls.js";
import { peer } from "./lib/peers.js";
import { atLeast, atMost, heading, percent, show } from "./lib/report.js";
import { interleave, ratios } from "./lib/timing.js";

export function benchFmm({ rounds, brief }) {
  const cases = [
    { axes: 2, size: 144, radius: 50, time: brief ? 50 : 620, timeStep: 5 },
    { axes: 3, size: 128, radius: 48, time: brief ? 10 : 100, timeStep: 10 },
  ];
  for (const { timeStep, ...ball } of cases) {
    heading(`${describe(ball)}, heat, steps of ${timeStep}`);
    const contestants = [
      shrinking("mcflow", ball, { kernel: "heat", timeStep }),
      peer("scikit-fmm", [...argumentsOf(ball), timeStep]),
    ];
    const [ours, theirs] = interleave(contestants, rounds);
    showOutcomes(ball, [ours, theirs]);
    show("our error", Math.abs(errorOf(ball, ours)), atMost(0.015), { format: percent });
    if (theirs) show("times faster", ratios(theirs, ours), atLeast(10));
  }
}
