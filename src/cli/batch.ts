import { availableParallelism } from "node:os";
import type { Command } from "commander";
import { FlowError } from "../core/errors.js";
import { expecting, positiveInteger } from "../core/options.js";
import type { Folders, Task, Verdict, Watcher } from "../node/batch/task.js";
import type { FileSettings } from "../node/files/run-file.js";
import { AbortError } from "../run/abort.js";
import { addFlowFlags, parseNumber } from "./flags.js";
import { exitCodeOf, exitSoon, interruption } from "./interruption.js";
import { inWords } from "./run.js";
import { note, print, refuse } from "./terminal.js";

interface Flags extends FileSettings, Folders {
  redis?: string;
  concurrency?: number;
  json?: boolean;
  quiet?: boolean;
}

const folder = expecting("the name of a folder", (value) => value !== "");

export function addBatch(program: Command): void {
  const command = program
    .command("batch")
    .description("evolve many files, on this machine or on the workers of a queue")
    .argument("<inputs...>", "files, as for mcflow run")
    .optionsGroup("Batch:")
    .requiredOption("--out-dir <folder>", "where the results go, under the names of the inputs (required)")
    .option("--redis <url>", "hand the files to the workers of this Redis")
    .option("--concurrency <count>", "how many files to run here at once (default: one a core)", parseNumber)
    .option("--checkpoint-dir <folder>", "save each run there as it goes, and go on from there")
    .option("--checkpoint-every <steps>", "the steps between checkpoints (default: 5 seconds)", parseNumber)
    .option("--json", "print each file's summary as a line of JSON")
    .option("-q, --quiet", "print no notes");
  addFlowFlags(command).action(batch);
}

async function batch(inputs: string[], flags: Flags): Promise<void> {
  checkFlags(flags);
  if (inputs.some((input) => /^rediss?:/i.test(input))) {
    throw new FlowError("INVALID_OPTION", "an input is the URL of a Redis; put --redis before it");
  }
  const { outDir, checkpointDir, checkpointEvery, redis, concurrency, json, quiet, ...settings } = flags;
  const { tasksOf } = await import("../node/batch/task.js");
  const { expandInputs } = await import("../node/files/folder.js");
  const tasks = tasksOf(expandInputs(inputs), settings, { outDir, checkpointDir, checkpointEvery });
  const run = await (redis === undefined ? localRunner(tasks, flags) : queueRunner(tasks, redis));

  const verdicts = new Map<Task, Verdict>();
  // With nothing to save or to withdraw, a signal ends the process at once.
  const signal = (redis ?? checkpointDir) ? interruption() : new AbortController().signal;
  const onVerdict = (task: Task, verdict: Verdict): void => {
    verdicts.set(task, verdict);
    report(task, verdict, flags);
  };
  await run({ signal, onVerdict, onNote: (text) => quiet || note(text) }).catch((error) => {
    if (!(error instanceof AbortError)) throw error;
    note(`interrupted, with ${tasks.length - verdicts.size} of ${tasks.length} files not done`);
    process.exitCode = exitCodeOf(error);
  });

  const failures = tasks.flatMap((task) => {
    const verdict = verdicts.get(task);
    return verdict && "failure" in verdict ? `\n  ${naming(task.input, verdict.failure)}` : [];
  });
  if (failures.length === 0) return;
  refuse(`${failures.length} of ${tasks.length} files failed:${failures.join("")}`);
  process.exitCode ??= 2;
}

function checkFlags({ outDir, checkpointDir, checkpointEvery, redis, concurrency }: Flags): void {
  folder(outDir, "--out-dir");
  folder(checkpointDir, "--checkpoint-dir");
  if (checkpointEvery !== undefined && checkpointDir === undefined) {
    throw new FlowError("INVALID_OPTION", "--checkpoint-every needs --checkpoint-dir FOLDER");
  }
  if (concurrency === undefined) return;
  positiveInteger(concurrency, "--concurrency");
  if (redis !== undefined)
    throw new FlowError("CONFLICTING_OPTIONS", "with --redis, give --concurrency to each worker");
}

type Runner = (watcher: Watcher) => Promise<void>;

async function localRunner(tasks: Task[], { backend, outDir, concurrency }: Flags): Promise<Runner> {
  const { chooseBackend } = await import("../kernels/choose.js");
  const { makeFolder } = await import("../node/files/atomic.js");
  const { runLocally } = await import("../node/batch/local.js");
  // What would fail every file is refused once.
  chooseBackend(backend);
  makeFolder(outDir);
  return (watcher) => runLocally(tasks, concurrency ?? availableParallelism(), watcher);
}

async function queueRunner(tasks: Task[], url: string): Promise<Runner> {
  const { reachRedis } = await import("../node/queue/redis.js");
  const { runOnQueue } = await import("../node/queue/submit.js");
  const server = await reachRedis(url);
  return (watcher) => runOnQueue(tasks, server, watcher).finally(exitSoon);
}

function report({ input, output }: Task, verdict: Verdict, { json, quiet }: Flags): void {
  if ("failure" in verdict) {
    if (json) print(JSON.stringify({ input, error: verdict.failure }));
    return;
  }
  const { summary, notes } = verdict;
  for (const text of quiet ? [] : notes) note(text);
  if (summary.warning) note(`warning: ${input}: ${summary.warning}`);
  print(json ? JSON.stringify({ input, output, ...summary }) : `${output}: ${inWords(summary)}`);
}

function naming(input: string, failure: string): string {
  return failure.includes(input) ? failure : `${input}: ${failure}`;
}
