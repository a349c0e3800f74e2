// The cost of a step must follow the boundary.
import { compareSteps } from "./lib/growth.js";
import { atMost } from "./lib/report.js";

export function benchBoundary(settings) {
  for (const [axes, radii] of [
    [2, [100, 1000]],
    [3, settings.brief ? [12, 38] : [30, 95]],
  ]) {
    const balls = radii.map((radius) => ({ axes, size: 2 * radius + 32, radius }));
    compareSteps(`on ten times the boundary in ${axes}D`, balls, settings, atMost(13));
  }
}
