// The narrow profile on a large sphere, which takes OpenVDB minutes.
import { atLeast, show } from "./lib/report.js";
import { ratios } from "./lib/timing.js";
import { openvdb, race } from "./tolerance.js";

export function benchOpenvdb({ rounds, brief }) {
  const sphere = { axes: 3, size: 128, radius: 48, time: brief ? 0.5 : 100 };
  const [ours, theirs] = race(sphere, rounds, (ball) => [openvdb(ball)]);
  if (theirs) show("times faster", ratios(theirs, ours), atLeast(250));
}
