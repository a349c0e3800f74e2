// The high-order scheme, against OpenVDB's curvature filter and scikit-fmm.
import { argumentsOf, describe, errorOf, showOutcomes, shrinking } from "./lib/balls.js";
import { peer } from "./lib/peers.js";
import { atLeast, atMost, heading, percent, show } from "./lib/report.js";
import { interleave, ratios } from "./lib/timing.js";

const tolerance = 0.005;

export const openvdb = ({ radius, time }) => peer("OpenVDB", [radius, time, 1]);

export function race(ball, rounds, peersOf) {
  heading(`${describe(ball)}, tolerance ${tolerance}`);
  const outcomes = interleave([shrinking("mcflow", ball, { tolerance }), ...peersOf(ball)], rounds);
  showOutcomes(ball, outcomes);
  return outcomes;
}

export function benchTolerance({ rounds, brief }) {
  const disk = { axes: 2, size: 144, radius: 50, time: brief ? 50 : 620 };
  const sphere = { axes: 3, size: 64, radius: 20, time: brief ? 5 : 50 };
  const fmm = (ball) => peer("scikit-fmm", [...argumentsOf(ball), 5]);
  const showError = (ball, outcome, bound) =>
    show("our error", Math.abs(errorOf(ball, outcome)), atMost(bound), { format: percent });

  showError(disk, race(disk, rounds, (ball) => [fmm(ball)])[0], 0.0005);
  const [ours, filter, marching] = race(sphere, rounds, (ball) => [openvdb(ball), fmm(ball)]);
  showError(sphere, ours, 0.001);
  if (filter) show("times faster than OpenVDB", ratios(filter, ours), atLeast(40));
  if (marching) show("times faster than scikit-fmm", ratios(marching, ours), atLeast(2));
}
