import { SingleBar } from "cli-progress";
import type { Progress } from "../scheme/types.js";
import { figure } from "./terminal.js";

/** A run that is over sooner shows no bar. */
const QUIET_MS = 1000;

/** In a log, where a line cannot be drawn again, one is added this often. */
const LOG_MS = 10_000;

/** Shows on standard error how far `work` is on its way to the time `end`. */
export async function withProgress<T>(
  end: number,
  work: (onProgress: (progress: Progress) => void) => Promise<T>,
): Promise<T> {
  const { isTTY } = process.stderr;
  const bar = new SingleBar({
    format: "{bar} {percentage}%  t = {time}, step {steps}, {eta_formatted} left",
    barsize: 24,
    etaBuffer: 200,
    clearOnComplete: isTTY,
    // Otherwise wrapping is switched off, and stays so if the process is killed.
    linewrap: true,
    noTTYOutput: true,
    notTTYSchedule: LOG_MS,
  });
  const showAt = performance.now() + (isTTY ? QUIET_MS : LOG_MS);
  let shown = false;
  try {
    return await work(({ time, steps }) => {
      const payload = { time: figure(Number(time.toPrecision(4))), steps };
      if (shown) bar.update(time / end, payload);
      else if (performance.now() >= showAt) {
        bar.start(1, time / end, payload);
        shown = true;
      }
    });
  } finally {
    if (shown) bar.stop();
  }
}
