// The high-order scheme on a large sphere, which takes OpenVDB minutes.
import { errorOf } from "./lib/balls.js";
import { atLeast, show } from "./lib/report.js";
import { ratios } from "./lib/timing.js";
import { openvdb, race } from "./tolerance.js";

export function benchOpenvdb({ rounds, brief }) {
  const sphere = { axes: 3, size: 128, radius: 48, time: brief ? 0.5 : 100 };
  const [ours, theirs] = race(sphere, rounds, (ball) => [openvdb(ball)]);
  if (!theirs) return;
  const closer = Math.abs(errorOf(sphere, theirs) / errorOf(sphere, ours));
  show("times faster", ratios(theirs, ours), undefined, { aim: atLeast(300) });
  show("times more accurate", closer, undefined, { aim: atLeast(10) });
}
