/** What a command is. The command line, a queue's worker, `mcflow/commands` and the page all hand one to `execute`. */
import type { BlockControls, BlockJob } from "../blocks/job.js";
import type { Runner } from "../blocks/tasks.js";
import type { Check } from "../core/options.js";
import type { Progress } from "../core/plan.js";
import type { Frame } from "../render/frame.js";
import { framesInline } from "../run/evolve.js";
import type { Job, Kind, ResultOf } from "../run/job.js";
import { framesOnPool } from "../run/pool/pool.js";
import type { Files } from "./files.js";
import type { Holdings } from "./holdings.js";
import type { Declarations } from "./options/option.js";

export interface Command<Options extends object = never, Summary extends object = object> {
  name: string;
  description: string;
  /** The help of each file that it is given, by what the help calls it. */
  inputs: Readonly<Record<string, string>>;
  options: Declarations;
  /** The library's checks, for the options that go to it. */
  checks: Readonly<Record<string, Check>>;
  /** Refuses options that do not go together, whatever the files hold. */
  check?(options: Options): void;
  /** All that can be refused is refused before the work, and `output` is written last. */
  whole(inputs: readonly string[], options: Options, context: Context): Promise<Summary>;
  inBlocks?: {
    /** The fewest bytes that a whole job takes for a cell, beside its input and its result. */
    leastBytes: number;
    compute(job: BlockJob, options: Options, context: Context): Promise<Summary>;
  };
  inWords(summary: Summary): string;
  /** What --json prints, if that is not the summary itself. */
  inJson?(summary: Summary): object;
}

/** What Node or a browser offers the commands. The import "#host" leads to the one or the other. */
export interface Host {
  files?: Files;
  /** What computes tasks: the workers of a Redis, or else `concurrency` threads that share `threads` cores. */
  runnerFor?(options: { redis?: string; threads?: number; concurrency?: number }): Promise<Runner>;
}

/** Where a command runs, and who watches it. */
export interface Context extends Host, Omit<BlockControls, "run"> {
  files: Files;
  /** Where there is a `maxMemory`, which then bounds the whole process. */
  holdings?: Holdings;
  /** Computes on the calling thread, and not on the pool. */
  inline?: boolean;
  /** Is also told the time at which the work ends. */
  onProgress?(progress: Progress, end: number): void;
  /** Is shown each frame of a flow, and each smoothed layer. The work waits for it. */
  onFrame?(frame: Frame, layer: number): void | Promise<void>;
}

/** The frames of a job of the library, as one of `count` equal parts of the work, each of which ends at the time `end`. */
export async function* framesOf<K extends Kind>(
  job: Job<K>,
  { inline, signal, onProgress, holdings }: Context,
  { index = 0, count = 1, end = 1 } = {},
): AsyncGenerator<ResultOf<K>, void> {
  const follow = ({ time, fraction, steps }: Required<Progress>): void =>
    onProgress?.({ steps, time: index * end + time, fraction: (index + fraction) / count }, count * end);
  const held = holdings?.heldWith(job.grid.data, job.other?.data);
  const watched = { ...job, held, options: { ...job.options, signal, onProgress: onProgress && follow } };
  yield* inline ? framesInline(watched) : framesOnPool(watched);
}

/** The result of a job that is not framed. */
export async function resultOf<K extends Kind>(
  job: Omit<Job<K>, "framed">,
  context: Context,
  part?: Parameters<typeof framesOf>[2],
): Promise<ResultOf<K>> {
  const results: ResultOf<K>[] = [];
  for await (const result of framesOf({ ...job, framed: false }, context, part)) results.push(result);
  return results[0];
}
