// The cost of a step must not follow the box.
import { compareSteps } from "./lib/growth.js";
import { atMost } from "./lib/report.js";

export function benchBox(settings) {
  const balls = [64, 200].map((size) => ({ axes: 3, size, radius: 20 }));
  compareSteps("in a larger box", balls, settings, atMost(1.3));
}
