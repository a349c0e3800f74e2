/** The unit of a batch: one file to evolve, as plain data that can cross threads and machines. */
import { basename, join, resolve } from "node:path";
import { FlowError } from "../../core/errors.js";
import { checkOptions } from "../../core/options.js";
import { readChecks } from "../../io/read-grid.js";
import { writableName } from "../../io/write.js";
import { schemes } from "../../run/job.js";
import { splitSettings } from "../files/input.js";
import { type FileSettings, optionFiles, type Summary } from "../files/run-file.js";
import { realPathOf } from "./root.js";

/** Its paths are absolute, those among its settings too. */
export interface Task {
  input: string;
  output: string;
  settings: FileSettings;
}

/** How a task ended. The notes say what its files were taken for. */
export type Verdict = { summary: Summary; notes: string[] } | { failure: string };

/** Whoever waits for a batch. */
export interface Watcher {
  signal: AbortSignal;
  onVerdict(task: Task, verdict: Verdict): void;
  onNote(text: string): void;
}

export interface Folders {
  outDir: string;
  checkpointDir?: string;
  checkpointEvery?: number;
}

/** The tasks of a batch. What is wrong with all of them, or between them, is refused before any runs. */
export function tasksOf(inputs: readonly string[], given: FileSettings, folders: Folders): Task[] {
  const { outDir, checkpointDir, checkpointEvery: everySteps } = folders;
  const files = optionFiles(given).map(([name, path]) => [name, resolve(path)]);
  const settings: FileSettings = { ...given, ...Object.fromEntries(files) };
  const tasks = Array.from(new Set(inputs.map((input) => resolve(input))), (input): Task => {
    const name = writableName(basename(input));
    const checkpoint = checkpointDir && { path: resolve(checkpointDir, `${name}.checkpoint`), everySteps };
    return { input, output: join(resolve(outDir), name), settings: { ...settings, ...(checkpoint && { checkpoint }) } };
  });
  checkSettings(tasks[0].settings);
  checkApart(tasks);
  return tasks;
}

/** Checks what can be checked without reading a file. The options of labels are among those of fields. */
export function checkSettings(settings: FileSettings): void {
  const unread = Object.fromEntries(optionFiles(settings).map(([name]) => [name, undefined]));
  const [{ spacing: _spacing, ...reading }, flow] = splitSettings({ ...settings, ...unread });
  checkOptions(reading, readChecks);
  schemes.field.checkOptions(flow, false);
}

/** No task may write what another writes or what any reads. That is what makes it harmless to run one twice. */
export function checkApart(tasks: readonly Task[]): void {
  const real = (path: string): string => realPathOf(path) ?? path;
  const read = new Set(tasks.flatMap(({ input, settings }) => [input, ...optionFiles(settings).map(([, at]) => at)]));
  const sources = new Set(Array.from(read, real));
  const writers = new Map<string, string>();
  for (const { input, output } of tasks) {
    const target = real(output);
    if (sources.has(target)) {
      throw new FlowError("CONFLICTING_OPTIONS", `the output ${output} would replace an input; use another --out-dir`);
    }
    if (writers.has(target)) {
      const clash = `${writers.get(target)} and ${input} would both be written to ${output}`;
      throw new FlowError("CONFLICTING_OPTIONS", `${clash}; rename one, or run them in separate batches`);
    }
    writers.set(target, input);
  }
}
