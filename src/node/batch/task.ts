/** The unit of a batch: a file or a block to compute, as plain data that can cross threads and machines. */
import { basename, join, resolve } from "node:path";
import { FlowError } from "../../core/errors.js";
import { checkOptions, expecting, isObject, oneOf } from "../../core/options.js";
import { writableName } from "../../io/encode.js";
import { readChecks } from "../../io/read-grid.js";
import { operatorChecks } from "../../operators/checks.js";
import type { OperatorOptions } from "../../operators/types.js";
import { checkSmoothOptions } from "../../segmentation/plan-smoothing.js";
import { checkSurfaceOptions } from "../../segmentation/plan-surfaces.js";
import { type BlockOption, blockCheck } from "../blocks/choice.js";
import { splitSettings } from "../files/input.js";
import type { MeshJob } from "../files/mesh-file.js";
import { checkFileSettings, type FileSettings, optionFiles } from "../files/run-settings.js";
import type { SmoothJob } from "../files/smooth-file.js";
import { withoutUnits } from "../files/units.js";
import { realPathOf } from "./root.js";

interface Settings {
  run: FileSettings & BlockOption;
  smooth: SmoothJob["settings"] & BlockOption;
  mesh: MeshJob["settings"];
  block: Pick<OperatorOptions, "backend" | "threads"> & { order: { stage: string; block?: number } };
}

/** Its paths are absolute, those among its settings too. */
export type Task<C extends keyof Settings = keyof Settings> = {
  [K in C]: { command: K; input: string; output: string; settings: Settings[K] };
}[C];

export type FileTask = Task<"run" | "smooth" | "mesh">;

/** How a task ended. The notes say what its files were taken for. */
export type Verdict = { summary: object; notes: string[] } | { failure: string };

/** Whoever waits for a batch. */
export interface Watcher<T extends Task = Task> {
  signal: AbortSignal;
  onVerdict(task: T, verdict: Verdict): void;
  onNote(text: string): void;
}

/** Runs tasks somewhere. `most` of them fit in memory at once, should that be here. */
export type Runner = <T extends Task>(tasks: readonly T[], watcher: Watcher<T>, most?: number) => Promise<void>;

export interface Destinations {
  outDir: string;
  /** The ending of meshes. */
  format?: string;
  checkpointDir?: string;
  checkpointEvery?: number;
}

/** The tasks of a batch. What is wrong with all of them, or between them, is refused before any runs. */
export function tasksOf(
  command: FileTask["command"],
  inputs: readonly string[],
  given: FileTask["settings"],
  { outDir, format, checkpointDir, checkpointEvery: everySteps }: Destinations,
): FileTask[] {
  const files = filesOf({ settings: given }).map(([name, path]) => [name, resolve(path)]);
  const tasks = Array.from(new Set(inputs.map((input) => resolve(input))), (input) => {
    const name = command === "mesh" ? meshName(basename(input), format) : writableName(basename(input));
    const checkpoint = checkpointDir && { path: resolve(checkpointDir, `${name}.checkpoint`), everySteps };
    const settings = { ...given, ...Object.fromEntries(files), ...(checkpoint && { checkpoint }) };
    return { command, input, output: join(resolve(outDir), name), settings } as FileTask;
  });
  checkSettings(tasks[0]);
  checkApart(tasks);
  return tasks;
}

/** A name without its ending: "scan" of "scan.nii.gz". */
export function stemOf(name: string): string {
  return name.replace(/(?<=.)\.[^.]*?(\.gz)?$/i, "");
}

function meshName(name: string, format = /\.(png|jpe?g)$/i.test(name) ? "geojson" : "glb"): string {
  return `${stemOf(name)}.${format}`;
}

/** The settings that name files to read, as pairs of option and path. */
export function filesOf({ settings }: Pick<Task, "settings">): [string, string][] {
  return optionFiles(settings as FileSettings);
}

const labelNames = expecting("a list of labels", Array.isArray);

/** Checks what can be checked without reading a file. */
export function checkSettings({ command, settings }: Task): void {
  if (command === "block") {
    const { backend, threads } = operatorChecks;
    checkOptions(settings, { backend, threads, order: expecting("an object", isObject) }, ["order"]);
    return;
  }
  const { block, ...whole } = settings as typeof settings & BlockOption;
  if (block !== undefined) (command === "mesh" ? oneOf(undefined) : blockCheck)(block, "`block`");
  if (command === "run") {
    checkFileSettings(whole as FileSettings);
    return;
  }
  const [{ spacing: _spacing, ...reading }, { only, ...options }] = splitSettings(
    withoutUnits(whole) as MeshJob["settings"],
  );
  checkOptions(reading, readChecks);
  if (command === "mesh") {
    const { split, background: _background, ...rest } = options;
    checkOptions({ only, split }, { only: labelNames, split: oneOf(true, false) });
    checkSurfaceOptions(rest);
  } else {
    const { lock, radius = 0, ...rest } = options as SmoothJob["settings"];
    checkOptions({ only, lock }, { only: labelNames, lock: labelNames });
    checkSmoothOptions({ ...rest, radius });
  }
}

/** No task may write what another writes or what any reads. That is what makes it harmless to run one twice. */
export function checkApart(tasks: readonly Task[]): void {
  const real = (path: string): string => realPathOf(path) ?? path;
  const read = new Set(tasks.flatMap((task) => [task.input, ...filesOf(task).map(([, path]) => path)]));
  const sources = new Set(Array.from(read, real));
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
