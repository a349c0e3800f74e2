// How a cost grows: the same work on a small input and on a large one.
import { describe, fieldOf } from "./balls.js";
import { heading, show, showTime } from "./report.js";
import { interleave, ratios, stepping } from "./timing.js";

/** Times two contestants, and prints how many times as long the second takes. */
export function compare(contestants, rounds, target) {
  const [small, large] = interleave(contestants, rounds);
  for (const outcome of [small, large]) showTime(outcome);
  show("times as long", ratios(large, small), target);
}

/** Compares a step on two balls, for each of the kernels whose cost follows the boundary. */
export function compareSteps(title, balls, { rounds, brief }, target) {
  const fields = balls.map(fieldOf);
  const steps = brief ? 2 : 10;
  for (const [kernel, timeStep] of [
    ["explicit", 1 / (2 * balls[0].axes)],
    ["heat", 2],
  ]) {
    heading(`a step of the ${kernel} kernel, ${title}`);
    const options = { kernel, timeStep, time: steps * timeStep };
    const contestants = balls.map((ball, index) => stepping(describe(ball), fields[index], options));
    compare(contestants, rounds, target);
  }
}
