import { SingleBar } from "cli-progress";
import type { Progress } from "../core/plan.js";

/** A run that is over sooner shows no bar. */
const QUIET_MS = 1000;

/** In a log, where a line cannot be drawn again, one is added this often. */
const LOG_MS = 10_000;

/** Shows on standard error how far `work` is on its way to the time `end`. */
export async function withProgress<T>(
  work: (onProgress: (progress: Progress, end: number) => void) => Promise<T>,
): Promise<T> {
  const { isTTY } = process.stderr;
  const bar = new SingleBar({
    format: "{bar} {percentage}%  t = {time}, step {steps}, {left} left",
    barsize: 24,
    clearOnComplete: isTTY,
    // Otherwise wrapping is switched off, and stays so if the process is killed.
    linewrap: true,
    noTTYOutput: true,
    notTTYSchedule: LOG_MS,
  });
  const showAt = performance.now() + (isTTY ? QUIET_MS : LOG_MS);
  let shown = false;
  // A run that goes on from a checkpoint does not start at time 0.
  let first: { now: number; time: number } | undefined;
  try {
    return await work(({ time, steps }, end) => {
      const now = performance.now();
      first ??= { now, time };
      const seconds = ((now - first.now) / 1000) * ((end - time) / (time - first.time));
      const payload = { time: Number(time.toPrecision(4)), steps, left: duration(seconds) };
      if (shown) bar.update(time / end, payload);
      else if (now >= showAt && time > first.time) {
        bar.start(1, time / end, payload);
        shown = true;
      }
    });
  } finally {
    if (shown) bar.stop();
  }
}

function duration(seconds: number): string {
  if (seconds < 100) return `${Math.round(seconds)} s`;
  return seconds < 6000 ? `${Math.round(seconds / 60)} min` : `${(seconds / 3600).toFixed(1)} h`;
}
