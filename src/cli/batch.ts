import { dirname } from "node:path";
import type { Command } from "commander";
import { FlowError } from "../core/errors.js";
import { expecting, oneOf, positiveInteger } from "../core/options.js";
import type { Destinations, FileTask, Runner, Verdict, Watcher } from "../node/batch/task.js";
import { AbortError } from "../run/abort.js";
import { addBlockFlag, runnerOf, withBlockProgress } from "./blocks.js";
import { addFlowFlags, parseNumber, parseWord } from "./flags.js";
import { addGrainFlags } from "./grain-flags.js";
import { exitCodeOf, exitSoon, interruption } from "./interruption.js";
import { addMeshFlags, meshInWords } from "./mesh.js";
import { inWords } from "./run.js";
import { addSmoothFlags, smoothingInWords } from "./smooth.js";
import { note, print, refuse, withFlags } from "./terminal.js";

type Flags = FileTask["settings"] &
  Destinations & { redis?: string; concurrency?: number; json?: boolean; quiet?: boolean };

const MESH_FORMATS = ["stl", "ply", "obj", "glb", "geojson", "svg"];
const folder = expecting("the name of a folder", (value) => value !== "");

export function addBatch(program: Command): void {
  const parent = program
    .command("batch")
    .description("run, smooth or mesh many files, on this machine or on the workers of a queue")
    .helpCommand(false);
  const add = (name: FileTask["command"], description: string): Command =>
    parent
      .command(name, { isDefault: name === "run" })
      .description(description)
      .argument("<inputs...>", `files, as for mcflow ${name}`)
      .action((inputs, flags) => batch(name, inputs, flags))
      .optionsGroup("Batch:")
      .requiredOption("--out-dir <folder>", "where the results go, under the names of the inputs (required)")
      .option("--redis <url>", "hand the files to the workers of this Redis")
      .option("--concurrency <count>", "how many files to run here at once (default: one a core)", parseNumber)
      .option("--json", "print each file's summary as a line of JSON")
      .option("-q, --quiet", "print no notes");
  const run = add("run", "evolve each file; the word may be left out")
    .option("--checkpoint-dir <folder>", "save each run there as it goes, and go on from there")
    .option("--checkpoint-every <steps>", "the steps between checkpoints (default: 5 seconds)", parseNumber);
  addBlockFlag(addGrainFlags(addFlowFlags(run)));
  addBlockFlag(addSmoothFlags(add("smooth", "smooth each file")));
  const formats = `${MESH_FORMATS.join(", ")} (default: glb, and geojson for PNG and JPEG)`;
  const mesh = add("mesh", "make the surfaces or outlines of each file");
  addMeshFlags(mesh.option("--format <ending>", formats, (ending) => parseWord(ending).replace(/^\./, "")));
  parent.addHelpText("after", () => `\n${run.helpInformation()}`);
}

async function batch(command: FileTask["command"], inputs: string[], flags: Flags): Promise<void> {
  checkFlags(flags);
  if (inputs.some((input) => /^rediss?:/i.test(input))) {
    throw new FlowError("INVALID_OPTION", "an input is the URL of a Redis; put --redis before it");
  }
  const { outDir, format, checkpointDir, checkpointEvery, redis, concurrency, json, quiet, ...settings } = flags;
  const { tasksOf } = await import("../node/batch/task.js");
  const { expandInputs } = await import("../node/files/folder.js");
  const tasks = tasksOf(command, expandInputs(inputs), settings, { outDir, format, checkpointDir, checkpointEvery });
  if (redis === undefined) {
    // What would fail every file is refused once.
    (await import("../kernels/choose.js")).chooseBackend(settings.backend);
    (await import("../node/files/atomic.js")).makeFolder(outDir);
  }
  const run = await runnerOf(redis, concurrency);

  const verdicts = new Map<FileTask, Verdict>();
  // With nothing to save or to withdraw, a signal ends the process at once.
  const signal = (redis ?? checkpointDir) ? interruption() : new AbortController().signal;
  const onVerdict = (task: FileTask, verdict: Verdict): void => {
    verdicts.set(task, verdict);
    report(task, verdict, flags);
  };
  await runAll(tasks, run, { signal, onVerdict, onNote: (text) => quiet || note(text) }, quiet)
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
async function runAll(tasks: FileTask[], run: Runner, watcher: Watcher<FileTask>, quiet?: boolean): Promise<void> {
  const { inBlocks, needsBlocks } = await import("../node/blocks/choice.js");
  const { makeFolder } = await import("../node/files/atomic.js");
  const [whole, divided]: [FileTask[], Exclude<FileTask, { command: "mesh" }>[]] = [[], []];
  for (const task of tasks) {
    // A store that cannot be opened fails as a task of its own.
    if (task.command !== "mesh" && (await needsBlocks(task).catch(() => false))) divided.push(task);
    else whole.push(task);
  }
  if (whole.length > 0) await run(whole, watcher);
  const { signal, onNote } = watcher;
  for (const task of divided) {
    try {
      makeFolder(dirname(task.output));
      const summary = await withBlockProgress(quiet, (onBlocks) => inBlocks(task, { run, signal, onNote, onBlocks }));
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

function report({ command, input, output }: FileTask, verdict: Verdict, { json, quiet }: Flags): void {
  if ("failure" in verdict) {
    if (json) print(JSON.stringify({ input, error: withFlags(verdict.failure) }));
    return;
  }
  const { summary, notes } = verdict;
  for (const text of quiet ? [] : notes) note(text);
  if ("warning" in summary && summary.warning) note(`warning: ${input}: ${summary.warning}`);
  const words = { run: inWords, smooth: smoothingInWords, mesh: meshInWords }[command];
  print(json ? JSON.stringify({ input, output, ...summary }) : `${output}: ${words(summary as never)}`);
}

function naming(input: string, failure: string): string {
  return failure.includes(input) ? failure : `${input}: ${failure}`;
}
