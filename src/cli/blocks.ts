/** What `run`, `smooth` and `batch` share of blocks and of the queue. */
import { availableParallelism } from "node:os";
import { SingleBar } from "cli-progress";
import { type Command, InvalidArgumentError } from "commander";
import type { Runner } from "../node/batch/task.js";
import type { Divisible } from "../node/blocks/choice.js";
import type { BlockProgress } from "../node/blocks/job.js";
import { AbortError } from "../run/abort.js";
import { exitCodeOf, exitSoon, interruption } from "./interruption.js";
import { note } from "./terminal.js";

/** In a log, where a line cannot be drawn again, one is added this often and at the end of each stage. */
const LOG_MS = 10_000;

function parseBlock(text: string): number[] {
  const sides = text
    .normalize("NFKC")
    .trim()
    .replace(/^[([]\s*|\s*[)\]]$/g, "")
    .split(/\s*[,;x×*]\s*|\s+/i);
  if (sides.every((side) => /^\d+$/.test(side) && Number(side) > 0)) return sides.map(Number);
  throw new InvalidArgumentError("It must be a number of cells, or one for each axis, such as 256 or 512,512,64.");
}

export function addBlockFlag(command: Command): Command {
  return command
    .optionsGroup("Larger than memory:")
    .option("--block <x,y,z>", "compute a .zarr in blocks of so many cells (default: if it does not fit)", parseBlock);
}

export function addBlockFlags(command: Command): Command {
  return addBlockFlag(command).option("--redis <url>", "hand the blocks to the workers of this Redis");
}

/** Runs tasks on the workers of a Redis, or else here, so many at a time. */
export async function runnerOf(
  redis: string | undefined,
  concurrency = availableParallelism(),
  cores?: number,
): Promise<Runner> {
  if (redis === undefined) {
    const { runLocally } = await import("../node/batch/local.js");
    return (tasks, watcher, most = Infinity) => runLocally(tasks, Math.min(concurrency, most), watcher, cores);
  }
  const { reachRedis } = await import("../node/queue/redis.js");
  const { runOnQueue } = await import("../node/queue/submit.js");
  const server = await reachRedis(redis);
  return (tasks, watcher) => runOnQueue(tasks, server, watcher);
}

/** Shows on standard error how many blocks of each stage are done. */
export async function withBlockProgress<T>(
  quiet: boolean | undefined,
  work: (onBlocks?: (progress: BlockProgress) => void) => Promise<T>,
): Promise<T> {
  if (quiet) return work();
  const { isTTY } = process.stderr;
  const bar = new SingleBar({ format: "{bar} {words}", barsize: 24, clearOnComplete: true, linewrap: true });
  let logAt = performance.now() + LOG_MS;
  let last = "";
  try {
    return await work(({ stage, done, total, kept }) => {
      const words = `${stage}: ${done} of ${total} blocks${kept > 0 ? `, ${kept} of them done before` : ""}`;
      if (total === 0 || words === last) return;
      if (isTTY && done < total) {
        if (bar.isActive) bar.update(done / total, { words });
        else bar.start(1, done / total, { words });
      } else if (done === total || performance.now() > logAt) {
        bar.stop();
        note(words);
        [last, logAt] = [words, performance.now() + LOG_MS];
      }
    });
  } finally {
    bar.stop();
  }
}

/** Does a job whole if it can and may. Gives its summary, or nothing if it was interrupted in blocks. */
export async function dividedIfNeeded<S extends object>(
  job: Divisible,
  { redis, quiet }: { redis?: string; quiet?: boolean },
  whole: () => Promise<S>,
): Promise<S | undefined> {
  const { inBlocks, wholeOrInBlocks } = await import("../node/blocks/choice.js");
  const divided = async (): Promise<S | undefined> => {
    const { threads } = job.settings;
    const run = await runnerOf(redis, threads, threads);
    const controls = { run, signal: interruption(), onNote: quiet ? undefined : note };
    try {
      return (await withBlockProgress(quiet, (onBlocks) => inBlocks(job, { ...controls, onBlocks }))) as S;
    } catch (error) {
      if (!(error instanceof AbortError)) throw error;
      note("interrupted; the same command goes on from the blocks that are done");
      process.exitCode = exitCodeOf(error);
      return undefined;
    } finally {
      exitSoon();
    }
  };
  return redis === undefined ? wholeOrInBlocks<S | undefined>(job, whole, divided) : divided();
}
