// The narrow profile, against OpenVDB's curvature filter and scikit-fmm.
import { argumentsOf, describe, showOutcomes, shrinking } from "./lib/balls.js";
import { peer } from "./lib/peers.js";
import { atLeast, atMost, heading, percent, show } from "./lib/report.js";
import { interleave, ratios } from "./lib/timing.js";

const tolerance = 0.005;

export const openvdb = ({ radius, time }) => peer("OpenVDB", [radius, time, 1]);

export function race(ball, rounds, peersOf) {
  heading(`${describe(ball)}, tolerance ${tolerance}`);
  const outcomes = interleave([shrinking("mcflow", ball, { tolerance }), ...peersOf(ball)], rounds);
  showOutcomes(ball, outcomes);
  show("our error", Math.abs(outcomes[0].worstError), atMost(0.0003), { format: percent });
  return outcomes;
}

export function benchTolerance({ rounds, brief }) {
  const disk = { axes: 2, size: 144, radius: 50, time: brief ? 50 : 620 };
  const sphere = { axes: 3, size: 64, radius: 20, time: brief ? 5 : 50 };
  const fmm = (ball) => peer("scikit-fmm", [...argumentsOf(ball), 5]);

  race(disk, rounds, (ball) => [fmm(ball)]);
  const [ours, filter, marching] = race(sphere, rounds, (ball) => [openvdb(ball), fmm(ball)]);
  if (filter) show("times faster than OpenVDB", ratios(filter, ours), atLeast(250));
  if (marching) show("times faster than scikit-fmm", ratios(marching, ours), atLeast(2));
}
