import type { Boundary, Grid } from "../../core/grid.js";
import { negativeCells } from "../../core/mask.js";
import type { Progress } from "../../core/plan.js";
import { closedWalls } from "../../core/walls.js";
import { checkFlowMemory } from "../../flows/shape/plan.js";
import type { FlowOptions, LabelOptions } from "../../flows/types.js";
import { about, type Stored } from "../../io/format.js";
import { markedCells } from "../../io/interpret/interpret.js";
import { lightnessOf } from "../../io/interpret/lightness.js";
import type { FieldSubject, MaskSubject, Subject } from "../../io/interpret/subject.js";
import { readStored } from "../../io/read.js";
import type { BackendName } from "../../kernels/contract.js";
import type { Frame } from "../../render/frame.js";
import type { StyleOptions } from "../../render/label-style.js";
import { framesInline } from "../../run/evolve.js";
import { type Job, type ResultOf, schemes } from "../../run/job.js";
import { framesOnPool } from "../../run/pool/pool.js";
import { measure } from "../../surface/levelset/measure.js";
import { frameNumber, NamePattern, openFrames } from "./frame-files.js";
import { GrainRun, noteDrawnLines } from "./grain-run.js";
import type { Specimen } from "./grain-settings.js";
import { type Input, nameOfInput, readLayers } from "./input.js";
import { type BeforeAndAfter, labelStatistics, totalOf } from "./label-statistics.js";
import { checkDistinct, likeResult, openOutputs, type Paths } from "./outputs.js";
import { type FileSettings, type GridOption, KERNELS, optionFiles, partSettings } from "./run-settings.js";
import { readSpecimens } from "./specimens.js";
import { withLengthsIn } from "./units.js";

export { type FileSettings, optionFiles };

/** How many frames follow the first when `every` is not given. */
const STILL_FRAMES = 10;
const MOVING_FRAMES = 40;

/** One flow from a file to files. */
export interface FileJob extends Paths, Pick<StyleOptions, "colourBy"> {
  /** Of standard output. */
  format?: string;
  /** A name for each frame, with %d or %04d for its number. */
  frames?: string;
  settings: FileSettings;
}

export interface FileControls extends Pick<FlowOptions, "signal" | "onProgress"> {
  /** Is told what the files were taken for, and what looks wrong in them. */
  onNote?: (note: string) => void;
  /** Computes on the calling thread, and not on the pool. */
  inline?: boolean;
}

export interface Summary extends Progress {
  extinct: boolean;
  backend: BackendName;
  /** Of the shape, or of all labels but the background. */
  volume: BeforeAndAfter;
  /** How many labels there are, the background among them. */
  labels?: BeforeAndAfter;
  estimatedError?: number;
  warning?: string;
  /** Of each time point or layer of segments, where there are several. The rest is then their total. */
  layers?: Summary[];
}

/** Reads, evolves and writes. All that can be refused is refused before the flow, and the output is written last. */
export async function runFile(job: FileJob, controls: FileControls = {}): Promise<Summary> {
  const { signal, onProgress, onNote } = controls;
  const ofLabels = (["charts", "colourBy"] as const).filter((name) => job[name] !== undefined);
  const { reading, grains, flow: given } = partSettings(job.settings, ofLabels);
  const every = given.every ?? usualInterval(job);
  checkPaths(job, every);
  const input = await readLayers(job.input, reading, onNote);
  const { subjects } = input;
  const settings = withLengthsIn(subjects[0].grid, given);
  const context = {
    input: nameOfInput(job.input),
    boundary: closedWalls(settings.boundary),
    maxBytes: reading.maxBytes,
    onNote,
  };
  const maps = subjects.filter((subject) => subject.kind === "labels");
  const specimens = maps.length > 0 ? await readSpecimens(maps, grains, context) : [];
  const specimenAt = (index: number): Specimen | undefined => specimens[(maps as Subject[]).indexOf(subjects[index])];
  const prepared = subjects.map((subject, index) => specimenAt(index)?.subject ?? subject);
  if (reading.as === undefined) noteDrawnLines(subjects[0], onNote);
  await input.checkOutput(job.output, job.format, prepared);

  const flows: (() => Promise<Evolved>)[] = [];
  const said = new Set<string>();
  const noteOnce = (note: string): void => {
    if (!said.has(note)) onNote?.(note);
    said.add(note);
  };
  for (const [index, subject] of prepared.entries()) {
    const own = jobOfLayer(job, input, index);
    if (subjects.length > 1) checkPaths(own, every);
    const grids: Partial<Record<GridOption, Grid>> = {};
    for (const [name, path] of optionFiles(settings) as [GridOption, string][]) {
      const read = () =>
        name === "kernel" ? readStored(path, { maxBytes: reading.maxBytes }) : input.readOnto(path, index);
      grids[name] = await readOption(name, path, read, noteOnce);
    }
    const follow = (progress: Required<Progress>): void =>
      onProgress?.({ ...progress, time: (index * settings.time + progress.time) / subjects.length });
    const { checkpoint } = own.settings;
    const options = {
      ...settings,
      ...grids,
      ...(every !== undefined && { every }),
      checkpoint,
      signal,
      onProgress: onProgress && follow,
    };
    flows.push(
      await prepare(own, subject, specimenAt(index), options as FlowOptions, { ...controls, onNote: noteOnce }),
    );
  }
  const done: Evolved[] = [];
  for (const evolve of flows) done.push(await evolve());
  if (job.output !== undefined)
    await input.write(
      job.output,
      done.map(({ result }) => result),
      job.format,
    );
  return done.length === 1 ? done[0].summary : summaryOfAll(done.map(({ summary }) => summary));
}

/** Each time point or layer has its own pictures, tables and checkpoint. The first checkpoint is the one that was named. */
function jobOfLayer(job: FileJob, { pathFor }: Input, index: number): FileJob {
  const named = [job.plot, job.csv, job.mesh, job.charts, job.frames];
  const [plot, csv, mesh, charts, frames] = named.map((path) => path && pathFor(path, index));
  const first = job.settings.checkpoint;
  const checkpoint = first && index > 0 ? { ...first, path: `${first.path}.${index}` } : first;
  return { ...job, plot, csv, mesh, charts, frames, settings: { ...job.settings, checkpoint } };
}

export function summaryOfAll(layers: Summary[]): Summary {
  const errors = layers.flatMap(({ estimatedError }) => estimatedError ?? []);
  const warnings = layers.flatMap(({ warning }, index) => (warning ? `in layer ${index}, ${warning}` : []));
  return {
    time: Math.max(...layers.map(({ time }) => time)),
    steps: layers.reduce((sum, { steps }) => sum + steps, 0),
    extinct: layers.every(({ extinct }) => extinct),
    backend: layers[0].backend,
    volume: totalOf(layers.map(({ volume }) => volume)),
    estimatedError: errors.length > 0 ? Math.max(...errors) : undefined,
    warning: warnings[0] && warnings[0] + (warnings.length > 1 ? ` (and so in ${warnings.length - 1} more)` : ""),
    layers,
  };
}

function checkPaths(job: FileJob, every = Infinity): void {
  const { checkpoint, time, orientations } = job.settings;
  const read = optionFiles(job.settings).flatMap(([, path]) =>
    path === orientations && path === job.input ? [] : path,
  );
  const others = [job.input, job.output, job.plot, job.csv, job.mesh, job.charts, checkpoint?.path, ...read];
  const pattern = job.frames === undefined ? undefined : new NamePattern(job.frames);
  const frames =
    pattern?.namesLike(
      others.flatMap((path) => path ?? []),
      frameNumber(time, every),
    ) ?? [];
  checkDistinct(job, read, [checkpoint?.path, pattern?.collection, ...frames]);
}

interface Evolved {
  result: Grid;
  summary: Summary;
}

/** Checks the options and the outputs of the flow of one grid, and returns what runs it. */
async function prepare(
  job: FileJob,
  subject: Subject,
  specimen: Specimen | undefined,
  options: FlowOptions & { every?: number },
  { inline, onNote }: FileControls,
): Promise<() => Promise<Evolved>> {
  const { boundary, every } = options;
  const { background, material = {} } = specimen ?? {};
  const style = { background, frozen: material.frozen, orientations: material.orientations, colourBy: job.colourBy };
  const recorders = await openOutputs(job, subject, boundary as Boundary, style);
  const restore = (frame: Frame): Grid => restored(subject, frame);
  const writeFrame =
    job.frames === undefined
      ? undefined
      : await openFrames(new NamePattern(job.frames), likeResult(subject, job.frames), {
          every: every ?? 1,
          background,
          restore,
        });
  const grains = specimen && new GrainRun(specimen, options as LabelOptions);
  checkAhead(subject, grains?.options ?? options, every !== undefined);
  const isDrawn = [job.plot, job.mesh, job.charts].some((path) => path !== undefined);
  const thinParts = grains?.inspect(isDrawn, onNote);

  const flow: Flow = async (kind, grid) => {
    const task = { kind, grid, options: grains?.options ?? options, framed: every !== undefined } as Job<typeof kind>;
    let last: ResultOf<typeof kind> | undefined;
    for await (last of inline ? framesInline(task) : framesOnPool(task)) {
      if (grains) last = grains.onInput(last as ResultOf<"labels">) as typeof last;
      for (const recorder of recorders) recorder.add(last);
      await writeFrame?.(last);
    }
    for (const recorder of recorders) await recorder.finish();
    return last as ResultOf<typeof kind>;
  };
  if (subject.kind !== "labels") return () => evolveShape(subject, flow, options);
  return async () => {
    const last = await flow("labels", grains?.start() ?? subject.grid);
    const { labels, time, steps, extinct, backend } = last;
    const warning = [thinParts, last.warning].filter(Boolean).join("; and ") || undefined;
    const statistics = labelStatistics(subject.grid, labels, background);
    return { result: restore(last), summary: { time, steps, extinct, backend, ...statistics, warning } };
  };
}

/** A flow checks its options when it starts, but a mask's distance is computed before that, and a map is inspected. */
function checkAhead({ kind, grid }: Subject, options: FlowOptions, framed: boolean): void {
  schemes[kind === "labels" ? kind : "field"].checkOptions(options, framed);
  if (kind === "mask" && options.maxMemory !== undefined)
    checkFlowMemory({ ...grid, data: Int8Array.from(grid.data, (set) => 1 - 2 * set) }, options);
}

/** Runs the job's flow past its recorders, and gives the last frame. */
type Flow = <K extends "field" | "labels">(kind: K, grid: Job<K>["grid"]) => Promise<ResultOf<K>>;

async function evolveShape(subject: MaskSubject | FieldSubject, flow: Flow, options: FlowOptions): Promise<Evolved> {
  const { boundary } = options;
  const initial = subject.kind === "mask" ? subject.distance(boundary as Boundary) : subject.grid;
  const last = await flow("field", initial);
  const { field, time, steps, extinct, backend, estimatedError, warning } = last;
  const [before, after] = [initial, field].map((state) => measure(state, { boundary }).volume);
  const summary = { time, steps, extinct, backend, volume: { before, after }, estimatedError, warning };
  return { result: restored(subject, last), summary };
}

/** A frame in the terms of the input. */
function restored(subject: Subject, frame: Frame): Grid {
  const { field, labels } = frame as ResultOf<"field"> & ResultOf<"labels">;
  if (subject.kind === "labels") return subject.restore(labels);
  return subject.kind === "mask" ? subject.restore(negativeCells(field.data)) : subject.restore(field);
}

function usualInterval({ plot, csv, charts, frames, settings: { time } }: FileJob): number | undefined {
  if ((plot ?? csv ?? charts ?? frames) === undefined || !(time > 0 && time < Infinity)) return undefined;
  return time / (/\.gif$/i.test(plot ?? "") ? MOVING_FRAMES : STILL_FRAMES);
}

async function readOption(
  name: GridOption,
  path: string,
  read: () => Promise<Stored>,
  onNote: FileControls["onNote"],
): Promise<Grid> {
  const allowed = { kernel: `${KERNELS.join(", ")} or a file of weights`, forcing: "a number or a file of speeds" };
  const isMask = name === "keepInside" || name === "keepOutside";
  const stored = await about(isMask ? `\`${name}\`` : `\`${name}\` must be ${allowed[name]}`, read);
  if (!isMask) return { data: lightnessOf(stored).data, shape: stored.shape };
  const { grid, description } = await about(path, () => markedCells(stored));
  onNote?.(`${path}: taken as ${description}`);
  return grid;
}
