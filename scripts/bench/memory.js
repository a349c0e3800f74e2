// The peak memory of a whole process that runs one flow on a large grid, its input and result included.
import { evolveSync } from "mcflow";
import { describe, fieldOf } from "./lib/balls.js";
import { isolated } from "./lib/isolated.js";
import { atMost, heading, megabytes, show } from "./lib/report.js";

export function flow(ball, options) {
  return { steps: evolveSync(fieldOf(ball), { threads: 1, ...options }).steps };
}

export function benchMemory({ brief }) {
  const ball = brief ? { axes: 3, size: 64, radius: 20 } : { axes: 3, size: 384, radius: 120 };
  heading(`peak memory on a ${describe(ball)}`);
  const threeCopies = 3 * 4 * ball.size ** 3;
  const schemes = {
    explicit: { kernel: "explicit", time: 0.5 },
    "heat, steps of 5": { kernel: "heat", timeStep: 5, time: 10 },
    "implicit, steps of 5": { kernel: "implicit", timeStep: 5, time: 10 },
    "tolerance 0.05": { tolerance: 0.05, time: 10 },
  };
  for (const [name, options] of Object.entries(schemes)) {
    const { peak } = isolated(import.meta.url, "flow", ball, options);
    show(name, peak, atMost(threeCopies + 100e6), { format: megabytes });
  }
}
