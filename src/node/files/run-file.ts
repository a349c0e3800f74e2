import type { Grid } from "../../core/grid.js";
import { negativeCells } from "../../core/mask.js";
import type { Progress } from "../../core/plan.js";
import { checkFlowMemory } from "../../flows/shape/plan.js";
import type { FlowOptions, FrameOptions, LabelOptions } from "../../flows/types.js";
import { about } from "../../io/format.js";
import { markedCells } from "../../io/interpret/interpret.js";
import { lightnessOf } from "../../io/interpret/lightness.js";
import type { FieldSubject, LabelSubject, MaskSubject, Subject } from "../../io/interpret/subject.js";
import { readStored } from "../../io/read.js";
import { writeGrid } from "../../io/write.js";
import type { BackendName } from "../../kernels/contract.js";
import { framesInline } from "../../run/evolve.js";
import { type Job, type ResultOf, schemes } from "../../run/job.js";
import { measure } from "../../surface/measure.js";
import { framesOnPool } from "../pool/pool.js";
import { type InputSettings, readSubject, splitSettings } from "./input.js";
import { type BeforeAndAfter, labelStatistics } from "./label-statistics.js";
import { checkDistinct, openOutputs, type Paths } from "./outputs.js";

const GRID_OPTIONS = ["kernel", "forcing", "keepInside", "keepOutside"] as const;
const KERNELS = ["explicit", "implicit", "heat"];

/** How many frames follow the first when `every` is not given. */
const STILL_FRAMES = 10;
const MOVING_FRAMES = 40;

type GridOption = (typeof GRID_OPTIONS)[number];

/** The options of a flow and of its input as plain JSON, in which the name of a file stands for a grid. */
export interface FileSettings
  extends InputSettings,
    Partial<FrameOptions>,
    Omit<FlowOptions, GridOption | "signal" | "onProgress"> {
  kernel?: string;
  forcing?: number | string;
  keepInside?: string;
  keepOutside?: string;
}

/** One flow from a file to files. */
export interface FileJob extends Paths {
  settings: FileSettings;
}

export interface FileControls extends Pick<FlowOptions, "signal" | "onProgress"> {
  /** Is told what the files were taken for. */
  onNote?: (note: string) => void;
  /** Computes on the calling thread, and not on the pool. */
  inline?: boolean;
}

export interface Summary extends Progress {
  extinct: boolean;
  backend: BackendName;
  /** Of the shape, or of all labels but 0. */
  volume: BeforeAndAfter;
  /** How many labels there are, 0 among them. */
  labels?: BeforeAndAfter;
  estimatedError?: number;
  warning?: string;
}

/** The settings that name files to read, as pairs of option and path. */
export function optionFiles(settings: FileSettings): [GridOption, string][] {
  return GRID_OPTIONS.flatMap((name): [GridOption, string][] => {
    const value = settings[name];
    return typeof value === "string" && !(name === "kernel" && KERNELS.includes(value)) ? [[name, value]] : [];
  });
}

/** Reads, evolves and writes. All that can be refused is refused before the flow, and the output is written last. */
export async function runFile(job: FileJob, controls: FileControls = {}): Promise<Summary> {
  const { signal, onProgress, onNote, inline } = controls;
  const [reading, settings] = splitSettings(job.settings);
  const files = optionFiles(job.settings);
  checkDistinct(
    job,
    files.map(([, path]) => path),
    [settings.checkpoint?.path],
  );
  const subject = await readSubject(job.input, reading, onNote);
  const recorders = await openOutputs(job, subject, settings.boundary);
  const grids: Partial<Record<GridOption, Grid>> = {};
  for (const [name, path] of files) grids[name] = await readOption(name, path, reading, onNote);
  const every = settings.every ?? usualInterval(job);
  const options = { ...settings, ...grids, ...(every !== undefined && { every }), signal, onProgress } as FlowOptions;
  checkAhead(subject, options, every !== undefined);
  const flow: Flow = async (kind, grid) => {
    const task = { kind, grid, options: options as LabelOptions, framed: every !== undefined } as Job<typeof kind>;
    let last: ResultOf<typeof kind> | undefined;
    for await (last of inline ? framesInline(task) : framesOnPool(task)) {
      for (const recorder of recorders) recorder.add(last);
    }
    return last as ResultOf<typeof kind>;
  };

  const { result, summary } = await (subject.kind === "labels"
    ? evolvePartition(subject, flow)
    : evolveShape(subject, flow, options));
  for (const recorder of recorders) await recorder.finish();
  if (job.output !== undefined) await writeGrid(job.output, result);
  return summary;
}

/** A flow checks its options when it starts, but a mask's distance is computed before that. */
function checkAhead({ kind, grid }: Subject, options: FlowOptions, framed: boolean): void {
  if (kind !== "mask") return;
  schemes.field.checkOptions(options, framed);
  if (options.maxMemory !== undefined)
    checkFlowMemory({ ...grid, data: Int8Array.from(grid.data, (set) => 1 - 2 * set) }, options);
}

/** Runs the job's flow past its recorders, and gives the last frame. */
type Flow = <K extends "field" | "labels">(kind: K, grid: Job<K>["grid"]) => Promise<ResultOf<K>>;

interface Evolved {
  result: Grid;
  summary: Summary;
}

async function evolveShape(subject: MaskSubject | FieldSubject, flow: Flow, options: FlowOptions): Promise<Evolved> {
  const { boundary } = options;
  const initial = subject.kind === "mask" ? subject.distance(boundary) : subject.grid;
  const { field, time, steps, extinct, backend, estimatedError, warning } = await flow("field", initial);
  const [before, after] = [initial, field].map((state) => measure(state, { boundary }).volume);
  return {
    result: subject.kind === "mask" ? subject.restore(negativeCells(field.data)) : subject.restore(field),
    summary: { time, steps, extinct, backend, volume: { before, after }, estimatedError, warning },
  };
}

async function evolvePartition(subject: LabelSubject, flow: Flow): Promise<Evolved> {
  const { labels, time, steps, extinct, backend } = await flow("labels", subject.grid);
  return {
    result: subject.restore(labels),
    summary: { time, steps, extinct, backend, ...labelStatistics(subject.grid, labels) },
  };
}

function usualInterval({ plot, csv, settings: { time } }: FileJob): number | undefined {
  if ((plot === undefined && csv === undefined) || !(time > 0 && time < Infinity)) return undefined;
  return time / (/\.gif$/i.test(plot ?? "") ? MOVING_FRAMES : STILL_FRAMES);
}

async function readOption(
  name: GridOption,
  path: string,
  { maxBytes }: InputSettings,
  onNote: FileControls["onNote"],
): Promise<Grid> {
  const allowed = { kernel: `${KERNELS.join(", ")} or a file of weights`, forcing: "a number or a file of speeds" };
  const isMask = name === "keepInside" || name === "keepOutside";
  const stored = await about(isMask ? name : `${name} must be ${allowed[name]}`, () => readStored(path, { maxBytes }));
  if (!isMask) return { data: lightnessOf(stored).data, shape: stored.shape };
  const { grid, description } = await about(path, () => markedCells(stored));
  onNote?.(`${path}: taken as ${description}`);
  return grid;
}
