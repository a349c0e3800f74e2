// What a step of each scheme costs for each cell of its band.
import { describe, fieldOf } from "./lib/balls.js";
import { count, figure, heading, showTime } from "./lib/report.js";
import { interleave, median, stepping } from "./lib/timing.js";

/** The cells whose distance is not clamped. */
function bandCells({ data }) {
  const band = data.reduce((largest, value) => Math.max(largest, Math.abs(value)), 0);
  return data.reduce((cells, value) => cells + (Math.abs(value) < band), 0);
}

export function benchCells({ rounds, brief }) {
  const steps = brief ? 2 : 8;
  const long = { time: 5 * steps, timeStep: 5 };
  for (const ball of [
    { axes: 2, size: 512, radius: 200 },
    brief ? { axes: 3, size: 64, radius: 20 } : { axes: 3, size: 160, radius: 48 },
  ]) {
    heading(`a step on a ${describe(ball)}`);
    const field = fieldOf(ball);
    const schemes = {
      explicit: { kernel: "explicit", time: steps / (2 * ball.axes) },
      "heat, steps of 5": { kernel: "heat", ...long },
      "implicit, steps of 5": { kernel: "implicit", ...long },
      "heat and closest point, steps of 5": { kernel: "heat", redistancing: "closestPoint", ...long },
    };
    const contestants = Object.entries(schemes).map(([name, options]) => stepping(name, field, options));
    for (const outcome of interleave(contestants, rounds)) {
      const cells = bandCells(outcome.result.field);
      showTime(outcome, `${figure((1e9 * median(outcome.times)) / cells)} ns for each of ${count(cells)} band cells`);
    }
  }
}
