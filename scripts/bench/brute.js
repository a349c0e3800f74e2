// The paper's explicit scheme, against the same scheme with its redistancing done by brute force.
import { argumentsOf, describe, radiusOf, showOutcomes, shrinking } from "./lib/balls.js";
import { peer } from "./lib/peers.js";
import { atLeast, atMost, heading, show } from "./lib/report.js";
import { interleave, ratios } from "./lib/timing.js";

export const explicitCases = (brief) => [
  { axes: 2, size: 128, radius: 50, time: brief ? 10 : 620, band: 10, target: 30, aim: 100 },
  { axes: 3, size: 64, radius: 20, time: brief ? 0.5 : 5, band: 5, target: 80, aim: 300 },
];

export function benchBrute({ rounds, brief }) {
  for (const { band, target, aim, ...ball } of explicitCases(brief)) {
    heading(`${describe(ball)}, explicit, band ${band}`);
    const contestants = [
      shrinking("mcflow", ball, { kernel: "explicit", band }),
      peer("brute force", [...argumentsOf(ball), band]),
    ];
    const [ours, theirs] = interleave(contestants, rounds);
    showOutcomes(ball, [ours, theirs]);
    if (!theirs) continue;
    show("times faster", ratios(theirs, ours), atLeast(target), { aim: atLeast(aim) });
    show("radii differ by, in cells", Math.abs(radiusOf(ours) - radiusOf(theirs)), atMost(0.02));
  }
}
