/** The tasks of a batch, and their checks. */
import { basename, join, resolve } from "node:path";
import type { Task } from "../../blocks/tasks.js";
import type { Command } from "../../commands/command.js";
import { checkCommand } from "../../commands/execute.js";
import { filesAmong } from "../../commands/options/option.js";
import { FlowError } from "../../core/errors.js";
import { writableName } from "../../io/encode.js";
import { realPathOf } from "./root.js";

export interface Destinations {
  outDir: string;
  /** The ending of meshes. */
  format?: string;
  checkpointDir?: string;
  checkpointEvery?: number;
}

/** The tasks of a batch. What is wrong with all of them, or between them, is refused before any runs. */
export function tasksOf(
  command: Command,
  inputs: readonly string[],
  given: Task["settings"],
  { outDir, format, checkpointDir, checkpointEvery: everySteps }: Destinations,
): Task[] {
  const files = filesAmong(given, command.options, "input").map(([name, path]) => [name, resolve(path)]);
  const tasks = Array.from(new Set(inputs.map((input) => resolve(input))), (input) => {
    const name = command.name === "mesh" ? meshName(basename(input), format) : writableName(basename(input));
    const checkpoint = checkpointDir && { path: resolve(checkpointDir, `${name}.checkpoint`), everySteps };
    const settings = { ...given, ...Object.fromEntries(files), ...(checkpoint && { checkpoint }) };
    return { command: command.name, input, output: join(resolve(outDir), name), settings };
  });
  checkCommand(command, optionsOf(tasks[0]));
  checkApart(
    tasks,
    files.map(([, path]) => path),
  );
  return tasks;
}

/** A name without its ending: "scan" of "scan.nii.gz". */
export function stemOf(name: string): string {
  return name.replace(/(?<=.)\.[^.]*?(\.gz)?$/i, "");
}

function meshName(name: string, format = /\.(png|jpe?g)$/i.test(name) ? "geojson" : "glb"): string {
  return `${stemOf(name)}.${format}`;
}

export function checkpointOf({ settings: { checkpoint } }: Task): { path: string } | undefined {
  return typeof checkpoint === "string" ? { path: checkpoint } : (checkpoint as { path: string } | undefined);
}

export function optionsOf({ settings, output }: Task): never {
  return { ...settings, output } as never;
}

/** No task may write what another writes or what any reads. That is what makes it harmless to run one twice. */
export function checkApart(tasks: readonly Task[], alsoRead: readonly string[]): void {
  const real = (path: string): string => realPathOf(path) ?? path;
  const sources = new Set([...tasks.map(({ input }) => input), ...alsoRead].map(real));
  const writers = new Map<string, string>();
  const clash = (one: string, other: string, output: string): FlowError =>
    new FlowError(
      "CONFLICTING_OPTIONS",
      `${one} and ${other} would both be written to ${output}; rename one, or run them in separate batches`,
    );
  for (const { input, output } of tasks) {
    const target = real(output);
    if (sources.has(target)) {
      throw new FlowError("CONFLICTING_OPTIONS", `the output ${output} would replace an input; use another --out-dir`);
    }
    const rival = writers.get(target);
    if (rival) throw clash(rival, input, output);
    writers.set(target, input);
  }
}
