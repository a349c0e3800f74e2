// Two threads against one, on a large shape and on small ones.
import { availableParallelism } from "node:os";
import { describe, haveSameBits, shrinking } from "./lib/balls.js";
import { atLeast, heading, line, noteMissing, show, showTime } from "./lib/report.js";
import { interleave, ratios } from "./lib/timing.js";

/** Threads must not slow a small grid. Two timings of the same work differ by about this much. */
const NOISE = 0.05;

export function benchThreads({ rounds, brief }) {
  if (availableParallelism() < 2) return noteMissing("threads: this machine has one core");
  const large = { axes: 3, size: 144, radius: 56 };
  const cases = [
    [{ ...large, time: brief ? 0.5 : 10 }, { kernel: "explicit" }, 1.6],
    [{ ...large, time: brief ? 5 : 100 }, { kernel: "heat", timeStep: 5 }, 1.6],
    [{ axes: 2, size: 64, radius: 20, time: 50 }, { kernel: "explicit" }, 1 - NOISE],
    [{ axes: 3, size: 24, radius: 8, time: 5 }, { kernel: "explicit" }, 1 - NOISE],
  ];
  for (const [ball, options, target] of cases) {
    heading(`${describe(ball)}, ${options.kernel}`);
    const on = (name, threads) => shrinking(name, ball, { ...options, backend: "native", threads });
    const [one, two] = interleave([on("one thread", 1), on("two threads", 2)], rounds);
    for (const outcome of [one, two]) showTime(outcome);
    show("times faster", ratios(one, two), atLeast(target));
    line("the same bits", haveSameBits(one, two) ? "yes" : "no");
  }
}
