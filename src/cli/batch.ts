import { dirname } from "node:path";
import type { Command as Program } from "commander";
import type { Runner, Task, Verdict, Watcher } from "../blocks/tasks.js";
import type { Command } from "../commands/command.js";
import { execute, needsBlocks } from "../commands/execute.js";
import { isForBatches } from "../commands/options/option.js";
import { parseNumber, parseWord } from "../commands/options/text.js";
import { BATCHED, COMMANDS } from "../commands/table.js";
import { FlowError } from "../core/errors.js";
import { expecting, oneOf, positiveInteger } from "../core/options.js";
import { chooseBackend } from "../kernels/choose.js";
import { type Destinations, optionsOf, tasksOf } from "../node/batch/task.js";
import { makeFolder } from "../node/files/atomic.js";
import { expandInputs } from "../node/files/folder.js";
import { host } from "../node/host.js";
import { AbortError } from "../run/abort.js";
import { addFlags, forFlag } from "./flags.js";
import { exitCodeOf, exitSoon, interruption } from "./interruption.js";
import { withProgress } from "./progress.js";
import { note, print, refuse, withFlags } from "./terminal.js";

interface Flags extends Destinations {
  redis?: string;
  concurrency?: number;
  json?: boolean;
  quiet?: boolean;
  backend?: Parameters<typeof chooseBackend>[0];
}

const MESH_FORMATS = ["stl", "ply", "obj", "glb", "geojson", "svg"];
const folder = expecting("the name of a folder", (value) => value !== "");

export async function addBatch(program: Program): Promise<void> {
  const parent = program
    .command("batch")
    .description("do run, smooth, mesh or grains for many files, on this machine or on the workers of a queue")
    .helpCommand(false);
  for (const name of BATCHED) {
    const command: Command = await COMMANDS[name]();
    const added = parent
      .command(name, { isDefault: name === "run" })
      .description(
        name === "run" ? "evolve each file; the word may be left out" : `do what mcflow ${name} does for each file`,
      )
      .argument("<inputs...>", `files, as for mcflow ${name}`)
      .action((inputs, flags) => batch(command, inputs, flags))
      .optionsGroup("Batch:")
      .requiredOption("--out-dir <folder>", "where the results go, under the names of the inputs (required)")
      .option("--redis <url>", "hand the files to the workers of this Redis")
      .option("--concurrency <count>", "how many files to run here at once (default: one a core)", forFlag(parseNumber))
      .option("--json", "print each file's summary as a line of JSON")
      .option("-q, --quiet", "print no notes");
    if (name === "run") {
      added
        .option("--checkpoint-dir <folder>", "save each run there as it goes, and go on from there")
        .option(
          "--checkpoint-every <steps>",
          "the steps between checkpoints (default: 5 seconds)",
          forFlag(parseNumber),
        );
      parent.addHelpText("after", () => `\n${added.helpInformation()}`);
    }
    const formats = `${MESH_FORMATS.join(", ")} (default: glb, and geojson for PNG and JPEG)`;
    if (name === "mesh") added.option("--format <ending>", formats, (ending) => parseWord(ending).replace(/^\./, ""));
    addFlags(
      added,
      Object.entries(command.options).filter((entry) => isForBatches(...entry)),
    );
  }
}

async function batch(command: Command, inputs: string[], flags: Flags): Promise<void> {
  checkFlags(flags);
  if (inputs.some((input) => /^rediss?:/i.test(input))) {
    throw new FlowError("INVALID_OPTION", "an input is the URL of a Redis; put --redis before it");
  }
  const { outDir, format, checkpointDir, checkpointEvery, redis, concurrency, json, quiet, ...settings } = flags;
  const tasks = tasksOf(command, expandInputs(inputs), settings, { outDir, format, checkpointDir, checkpointEvery });
  if (redis === undefined) {
    // What would fail every file is refused once.
    chooseBackend(settings.backend);
    makeFolder(outDir);
  }
  const run = await host.runnerFor({ redis, concurrency });

  const verdicts = new Map<Task, Verdict>();
  // With nothing to save or to withdraw, a signal ends the process at once.
  const signal = (redis ?? checkpointDir) ? interruption() : new AbortController().signal;
  const onVerdict = (task: Task, verdict: Verdict): void => {
    verdicts.set(task, verdict);
    report(command, task, verdict, flags);
  };
  await runAll(command, tasks, run, { signal, onVerdict, onNote: (text) => quiet || note(text) }, quiet)
    .catch((error) => {
      if (!(error instanceof AbortError)) throw error;
      note(`interrupted, with ${tasks.length - verdicts.size} of ${tasks.length} files not done`);
      process.exitCode = exitCodeOf(error);
    })
    .finally(exitSoon);

  const failures = tasks.flatMap((task) => {
    const verdict = verdicts.get(task);
    return verdict && "failure" in verdict ? `\n  ${naming(task.input, verdict.failure)}` : [];
  });
  if (failures.length === 0) return;
  refuse(`${failures.length} of ${tasks.length} files failed:${failures.join("")}`);
  process.exitCode ??= 2;
}

/** The whole files run side by side. Then each store that goes in blocks has all the cores or workers. */
async function runAll(command: Command, tasks: Task[], run: Runner, watcher: Watcher, quiet?: boolean): Promise<void> {
  const { files } = host;
  const [whole, divided]: Task[][] = [[], []];
  for (const task of tasks) {
    // A store that cannot be opened fails as a task of its own.
    const isDivided = await needsBlocks(command, task.input, optionsOf(task), files.stores).catch(() => false);
    (isDivided ? divided : whole).push(task);
  }
  if (whole.length > 0) await run(whole, watcher);
  const { signal, onNote } = watcher;
  for (const task of divided) {
    try {
      makeFolder(dirname(task.output));
      const summary = await withProgress(quiet, ({ onBlocks }) =>
        execute(command, [task.input], optionsOf(task), {
          files,
          runnerFor: async () => run,
          signal,
          onNote,
          onBlocks,
        }),
      );
      watcher.onVerdict(task, { summary, notes: [] });
    } catch (error) {
      if (!(error instanceof FlowError)) throw error;
      watcher.onVerdict(task, { failure: error.message });
    }
  }
}

function checkFlags({ outDir, format, checkpointDir, checkpointEvery, redis, concurrency }: Flags): void {
  folder(outDir, "--out-dir");
  folder(checkpointDir, "--checkpoint-dir");
  if (format !== undefined) oneOf(...MESH_FORMATS)(format, "--format");
  if (checkpointEvery !== undefined && checkpointDir === undefined) {
    throw new FlowError("INVALID_OPTION", "--checkpoint-every needs --checkpoint-dir FOLDER");
  }
  if (concurrency === undefined) return;
  positiveInteger(concurrency, "--concurrency");
  if (redis !== undefined)
    throw new FlowError("CONFLICTING_OPTIONS", "with --redis, give --concurrency to each worker");
}

function report(command: Command, { input, output }: Task, verdict: Verdict, { json, quiet }: Flags): void {
  if ("failure" in verdict) {
    if (json) print(JSON.stringify({ input, error: withFlags(verdict.failure) }));
    return;
  }
  const { summary, notes } = verdict;
  for (const text of quiet ? [] : notes) note(text);
  if ("warning" in summary && summary.warning) note(`warning: ${input}: ${summary.warning}`);
  print(json ? JSON.stringify({ input, output, ...summary }) : `${output}: ${command.inWords(summary)}`);
}

function naming(input: string, failure: string): string {
  return failure.includes(input) ? failure : `${input}: ${failure}`;
}
