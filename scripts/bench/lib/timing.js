// A contestant is { name, run }, where run() returns { seconds } and whatever else it found.
import { planFlow } from "../../../dist/flows/shape/plan.js";

/** A contestant that takes longer than this, in seconds, runs in the first round alone. */
const PATIENCE = 20;
/** Our calls are repeated until they fill this many seconds, and their mean is taken. */
const SHORTEST = 1;

export function stopwatch(work) {
  const start = performance.now();
  const result = work();
  return { seconds: (performance.now() - start) / 1000, result };
}

function repeat(measure) {
  let [total, count, last] = [0, 0];
  for (const end = performance.now() + 1000 * SHORTEST; count === 0 || performance.now() < end; count++) {
    last = measure();
    total += last.seconds;
  }
  return { ...last, seconds: total / count };
}

/** A contestant from a measurement in this process. The first is thrown away: it pays for compiling the JavaScript. */
function warmed(name, measure) {
  let warm = false;
  const run = () => {
    if (!warm) repeat(measure);
    warm = true;
    return repeat(measure);
  };
  return { name, run };
}

/** Times a whole call, with its checks, its tables and its result. */
export const calling = (name, call) => warmed(name, () => stopwatch(call));

/** Times one step of a flow on one thread: the mean of all but the first, which builds the tables. */
export function stepping(name, field, options) {
  return warmed(name, () => {
    const run = planFlow(field, { threads: 1, ...options }).start();
    try {
      run.step();
      const { seconds } = stopwatch(() => {
        while (!run.finished) run.step();
      });
      return { seconds: seconds / (run.steps - 1), result: run.result() };
    } finally {
      run.dispose();
    }
  });
}

/**
 * Runs the contestants in turn, round after round, so that a change in the machine's pace falls on all alike.
 * Each comes back with its name, its `times`, and the findings of its last run. One that is undefined stays so.
 */
export function interleave(contestants, rounds) {
  const outcomes = contestants.map((contestant) => contestant && { name: contestant.name, times: [] });
  for (let round = 0; round < rounds; round++) {
    for (const [index, outcome] of outcomes.entries()) {
      if (!outcome || outcome.times[0] > PATIENCE) continue;
      const { seconds, ...found } = contestants[index].run();
      Object.assign(outcome, found).times.push(seconds);
    }
  }
  return outcomes;
}

/** The times of one outcome over those of another, round by round. */
export function ratios(above, below) {
  const inRound = ({ times }, round) => times[round] ?? times[0];
  const rounds = Math.max(above.times.length, below.times.length);
  return Array.from({ length: rounds }, (_, round) => inRound(above, round) / inRound(below, round));
}

export function median(values) {
  const sorted = values.toSorted((a, b) => a - b);
  return (sorted[(sorted.length - 1) >> 1] + sorted[sorted.length >> 1]) / 2;
}
