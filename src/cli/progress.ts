import { SingleBar } from "cli-progress";
import type { Context } from "../commands/command.js";
import { note } from "./terminal.js";

/** A run that is over sooner shows no bar. */
const QUIET_MS = 1000;

/** In a log, where a line cannot be drawn again, one is added this often, and at the end of each stage of blocks. */
const LOG_MS = 10_000;

type Shown = Pick<Context, "onProgress" | "onBlocks">;

/** Shows on standard error how far `work` is: on its way to some time, or through the blocks of a stage. */
export async function withProgress<T>(
  quiet: boolean | undefined,
  work: (shown: Shown) => Promise<T>,
  isFlow = true,
): Promise<T> {
  if (quiet) return work({});
  const bar = new SingleBar({
    format: "{bar} {words}",
    barsize: 24,
    clearOnComplete: process.stderr.isTTY,
    // Otherwise wrapping is switched off, and stays so if the process is killed.
    linewrap: true,
    noTTYOutput: true,
    notTTYSchedule: LOG_MS,
  });
  const stop = (): void => void (bar.isActive && bar.stop());
  const show: Show = (fraction, words) =>
    bar.isActive ? bar.update(fraction, { words }) : bar.start(1, fraction, { words });
  try {
    return await work({ onProgress: overTime(show, isFlow), onBlocks: overBlocks(show, stop) });
  } finally {
    stop();
  }
}

type Show = (fraction: number, words: string) => void;

function overTime(show: Show, isFlow: boolean): Shown["onProgress"] {
  const showAt = performance.now() + (process.stderr.isTTY ? QUIET_MS : LOG_MS);
  // A run that goes on from a checkpoint does not start at time 0.
  let first: { now: number; time: number } | undefined;
  return ({ time, steps }, end) => {
    const now = performance.now();
    first ??= { now, time };
    if (now < showAt || time <= first.time) return;
    const left = duration(((now - first.now) / 1000) * ((end - time) / (time - first.time)));
    const place = isFlow ? `t = ${Number(time.toPrecision(4))}, step ${steps}, ` : "";
    show(time / end, `${Math.floor((100 * time) / end)}%  ${place}${left} left`);
  };
}

function overBlocks(show: Show, stop: () => void): Shown["onBlocks"] {
  let [last, logAt] = ["", performance.now() + LOG_MS];
  return ({ stage, done, total, kept }) => {
    const words = `${stage}: ${done} of ${total} blocks${kept > 0 ? `, ${kept} of them done before` : ""}`;
    if (total === 0 || words === last) return;
    if (process.stderr.isTTY && done < total) show(done / total, words);
    else if (done === total || performance.now() > logAt) {
      stop();
      note(words);
      [last, logAt] = [words, performance.now() + LOG_MS];
    }
  };
}

function duration(seconds: number): string {
  if (seconds < 100) return `${Math.round(seconds)} s`;
  return seconds < 6000 ? `${Math.round(seconds / 60)} min` : `${(seconds / 3600).toFixed(1)} h`;
}
