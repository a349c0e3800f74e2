import type { Grid } from "../../core/grid.js";
import { negativeCells } from "../../core/mask.js";
import { closedWalls } from "../../core/walls.js";
import { checkFlowMemory, flowChecks } from "../../flows/shape/plan.js";
import type { FlowOptions, LabelOptions } from "../../flows/types.js";
import { about, metadataOf, type Stored } from "../../io/format.js";
import { markedCells } from "../../io/interpret/interpret.js";
import { lightnessOf } from "../../io/interpret/lightness.js";
import type { FieldSubject, MaskSubject, Subject } from "../../io/interpret/subject.js";
import { rangeOf } from "../../io/interpret/tones.js";
import { readChecks } from "../../io/read-grid.js";
import type { Frame } from "../../render/frame.js";
import { type Job, type ResultOf, schemes } from "../../run/job.js";
import { volumeOf } from "../../surface/levelset/measure.js";
import { type Command, type Context, framesOf } from "../command.js";
import { type Files, nameOfInput, readOneGrid } from "../files.js";
import { noteDrawnLines, noteMap } from "../grains/grain-run.js";
import type { Specimen } from "../grains/grain-settings.js";
import { checkCrystalOutputs, checkMaterialFlag, writeResults, writeTable } from "../grains/outputs.js";
import { readSpecimens } from "../grains/specimens.js";
import { type Input, likeResult, readLayers } from "../input.js";
import { labelStatistics } from "../label-statistics.js";
import { checkDistinct } from "../losses.js";
import { filesAmong, withLengthsIn, withoutFilesAndUnits } from "../options/option.js";
import { INPUT_HELP } from "../options/shared.js";
import { openOutputs } from "../recording.js";
import { figure } from "../words.js";
import { frameNumber, NamePattern, openFrames } from "./frames.js";
import { readAnisotropy, refuseForLabels } from "./medium.js";
import {
  flowOptions,
  type GridOption,
  KERNELS,
  partSettings,
  type RunOutputs,
  type RunSettings,
  type RunSummary,
  runOptions,
} from "./options.js";
import { inWords, summaryOfAll } from "./summary.js";

/** How many frames follow the first when `every` is not given. */
const STILL_FRAMES = 10;
const MOVING_FRAMES = 40;

/** For each cell of a shape, while its distance is made and while its volume is measured. */
const MEASURING_BYTES = 6;

export const runCommand: Command<RunSettings, RunSummary> = {
  name: "run",
  description: "evolve a mask, a field or labels by mean curvature",
  inputs: { input: INPUT_HELP },
  options: runOptions,
  // What a flow of labels refuses beyond these is refused once the file is known to hold labels.
  checks: { ...readChecks, ...flowChecks },
  check(settings) {
    checkMaterialFlag(settings);
    schemes.field.checkOptions(withoutFilesAndUnits(partSettings(settings).flow, flowOptions), false);
  },
  whole: runFile,
  inBlocks: {
    leastBytes: 8,
    compute: async (job, settings, { files }) =>
      (await import("./blocks.js")).flowStore(job, partSettings(settings), files),
  },
  inWords,
};

async function runFile([path]: readonly string[], settings: RunSettings, context: Context): Promise<RunSummary> {
  const { files, onNote } = context;
  const { reading, grains, crystal, mayBeShape, machine, checkpoint, ...parts } = partSettings(settings);
  const { output, format, every = usualInterval(settings) } = settings;
  checkPaths(files, path, { ...settings, every, checkpoint });
  if (checkpoint && files.exists(checkpoint.path)) onNote?.(`going on from ${checkpoint.path}`);
  const input = await readLayers(path, reading, context, mayBeShape ? { ...reading, as: undefined } : undefined);
  const { subjects } = input;
  const maps = subjects.filter((subject) => subject.kind === "labels");
  const flow = mayBeShape && maps.length === 0 ? { ...parts.flow, ...grains } : parts.flow;
  if (maps.length > 0) refuseForLabels(settings, nameOfInput(path));
  const anisotropy = await readAnisotropy(crystal, subjects[0].grid.shape, files);
  // A flow of labels has no outside.
  const boundary = maps.length > 0 ? flow.boundary : input.walls(flow.boundary);
  if (maps.length > 0 && boundary === undefined && metadataOf(maps[0].grid).cropped?.includes(true))
    onNote?.(
      `${nameOfInput(path)}: it is cropped to its content, but the walls of a flow of labels reflect; smooth allows for that`,
    );
  const measured = { ...withLengthsIn(subjects[0].grid, flow, flowOptions), ...(boundary && { boundary }) };
  const { maxBytes } = reading;
  const how = { files, input: nameOfInput(path), boundary: closedWalls(flow.boundary), maxBytes, onNote };
  const heating = { time: flow.time, readOnto: input.readAllOnto };
  const specimens = maps.length > 0 ? await readSpecimens(maps, grains, { ...how, ...heating }) : [];
  const specimenAt = (index: number): Specimen | undefined => specimens[(maps as Subject[]).indexOf(subjects[index])];
  const prepared = subjects.map((subject, index) => specimenAt(index)?.subject ?? subject);
  if (reading.as === undefined) noteDrawnLines(subjects[0], onNote);
  await input.checkOutput(output, format, prepared);

  const flows: (() => Promise<Evolved>)[] = [];
  const said = new Set<string>();
  const noteOnce = (note: string): void => {
    if (!said.has(note)) onNote?.(note);
    said.add(note);
  };
  for (const [index, subject] of prepared.entries()) {
    const own = outputsOfLayer({ ...settings, every, checkpoint }, input, index);
    if (subjects.length > 1) checkPaths(files, path, own);
    const grids: Partial<Record<GridOption, Grid>> = {};
    for (const [name, file] of filesAmong(flow, flowOptions, "input") as [GridOption, string][]) {
      const read = () => (name === "kernel" ? readOneGrid(files, file, { maxBytes }) : input.readOnto(file, index));
      grids[name] = await readOption(name, file, read, noteOnce);
    }
    const options = {
      ...measured,
      ...machine,
      ...grids,
      ...(anisotropy && { anisotropy }),
      ...(every !== undefined && { every }),
      checkpoint: own.checkpoint,
    };
    const layer = { subject, specimen: specimenAt(index), index, count: subjects.length };
    flows.push(await prepare(layer, own, options as FlowOptions, { ...context, onNote: noteOnce }));
  }
  const done: Evolved[] = [];
  for (const evolve of flows) done.push(await evolve());
  await writeResults(
    input,
    settings,
    done.map(({ result }) => result),
    context,
  );
  return summaryOfAll(done.map(({ summary }) => summary));
}

type LayerSettings = Omit<RunSettings, "checkpoint"> & Pick<FlowOptions, "checkpoint">;

/** Each time point or layer has its own pictures, tables and checkpoint. The first checkpoint is the one that was named. */
function outputsOfLayer(settings: LayerSettings, { pathFor }: Input, index: number): LayerSettings {
  const { output: _, checkpoint: first, ...others } = settings;
  const own = filesAmong(others, runOptions, "output").map(([name, path]) => [name, pathFor(path, index)]);
  const checkpoint = first && index > 0 ? { ...first, path: `${first.path}.${index}` } : first;
  return { ...settings, ...Object.fromEntries(own), checkpoint };
}

function checkPaths(files: Files, input: string, { output, frames, ...settings }: LayerSettings): void {
  const { checkpoint, time, every = Infinity } = settings;
  const read = filesAmong(settings, runOptions, "input").flatMap(([name, path]) =>
    name === "orientations" && path === input ? [] : path,
  );
  const written = [...filesAmong(settings, runOptions, "output").map(([, path]) => path), checkpoint?.path];
  const pattern = frames === undefined ? undefined : new NamePattern(frames);
  const others = [input, output, ...read, ...written].flatMap((path) => path ?? []);
  const numbered = pattern?.namesLike(others, frameNumber(time, every)) ?? [];
  checkDistinct(files, [input, ...read], output, [...written, pattern?.collection, ...numbered]);
}

interface Evolved {
  result: Grid;
  summary: RunSummary;
}

/** Checks the options and the outputs of the flow of one grid, and returns what runs it. */
async function prepare(
  { subject, specimen, ...part }: { subject: Subject; specimen?: Specimen; index: number; count: number },
  job: RunOutputs & Pick<RunSettings, "units">,
  options: FlowOptions & { every?: number },
  context: Context,
): Promise<() => Promise<Evolved>> {
  const [{ boundary, every }, { files, onNote }] = [options, context];
  const { background, material: { frozen, twins, orientations } = {}, lineage } = specimen ?? {};
  const [{ colourBy }, timeUnit] = [job, job.units === "si" ? "s" : undefined];
  const style = {
    background,
    frozen,
    twins,
    orientations: (orientations ?? colourBy) && lineage?.crystals,
    colourBy,
    timeUnit,
  };
  await checkCrystalOutputs(files, job, subject.grid);
  const recorders = await openOutputs(files, job, subject, boundary, style);
  const restore = (frame: Frame): Grid => restored(subject, frame);
  const writeFrame =
    job.frames === undefined
      ? undefined
      : await openFrames(files, new NamePattern(job.frames), likeResult(subject, job.frames), {
          every: every ?? 1,
          background,
          restore,
        });
  const all = { ...options, ...specimen?.material };
  checkAhead(subject, all as FlowOptions, every !== undefined, context);
  const isDrawn = [job.plot, job.mesh, job.charts].some((path) => path !== undefined);
  if (specimen) noteMap(specimen, all as LabelOptions, isDrawn, onNote);

  const flow: Flow = async (kind, grid) => {
    const task = { kind, grid, options: all, framed: every !== undefined } as Job<typeof kind>;
    let last: ResultOf<typeof kind> | undefined;
    for await (last of framesOf(task, context, { ...part, end: options.time })) {
      lineage?.addNuclei((last as ResultOf<"labels">).nuclei);
      for (const recorder of recorders) recorder.add(last);
      await writeFrame?.(last);
      await context.onFrame?.(last, part.index);
    }
    for (const recorder of recorders) await recorder.finish();
    return last as ResultOf<typeof kind>;
  };
  if (subject.kind !== "labels") return () => evolveShape(subject, flow, options);
  return async () => {
    const last = await flow("labels", subject.grid);
    const { labels, time, steps, extinct, backend, nuclei, warning } = last;
    if (lineage) await writeTable(files, job, labels, lineage);
    const statistics = labelStatistics(subject.grid, labels, background);
    return {
      result: restore(last),
      summary: { time, steps, extinct, backend, ...statistics, nuclei: nuclei?.size, warning },
    };
  };
}

/** A flow checks its options when it starts, but a mask's distance is computed before that, and a map is inspected. */
function checkAhead({ kind, grid }: Subject, options: FlowOptions, framed: boolean, { holdings }: Context): void {
  schemes[kind === "labels" ? kind : "field"].checkOptions(options, framed);
  if (kind === "labels" || !holdings) return;
  holdings.reserve(MEASURING_BYTES * grid.data.length);
  if (kind === "field") return;
  const signs = { ...grid, data: new Int8Array(grid.data).map((set) => 1 - 2 * set) };
  // The distance is not made yet.
  holdings.admit(Float32Array.BYTES_PER_ELEMENT * grid.data.length, (maxMemory) =>
    checkFlowMemory(signs, { ...options, maxMemory }),
  );
}

/** Runs the job's flow past its recorders, and gives the last frame. */
type Flow = <K extends "field" | "labels">(kind: K, grid: Job<K>["grid"]) => Promise<ResultOf<K>>;

async function evolveShape(subject: MaskSubject | FieldSubject, flow: Flow, options: FlowOptions): Promise<Evolved> {
  const { boundary } = options;
  const initial = subject.kind === "mask" ? subject.distance(boundary) : subject.grid;
  const last = await flow("field", initial);
  const { field, time, steps, extinct, backend, estimatedError, warning } = last;
  const [before, after] = [initial, field].map((state) => volumeOf(state, { boundary }));
  const summary = { time, steps, extinct, backend, volume: { before, after }, estimatedError, warning };
  return { result: restored(subject, last), summary };
}

/** A frame in the terms of the input. */
function restored(subject: Subject, frame: Frame): Grid {
  const { field, labels } = frame as ResultOf<"field"> & ResultOf<"labels">;
  if (subject.kind === "labels") return subject.restore(labels);
  return subject.kind === "mask" ? subject.restore(negativeCells(field.data)) : subject.restore(field);
}

function usualInterval({ plot, csv, charts, frames, time }: RunSettings): number | undefined {
  if ((plot ?? csv ?? charts ?? frames) === undefined || time === 0) return undefined;
  return time / (/\.gif$/i.test(plot ?? "") ? MOVING_FRAMES : STILL_FRAMES);
}

async function readOption(
  name: GridOption,
  path: string,
  read: () => Promise<Stored>,
  onNote: Context["onNote"],
): Promise<Grid> {
  const allowed = {
    kernel: `${KERNELS.join(", ")} or a file of weights`,
    forcing: "a number or a file of speeds",
    tension: "a number or an image",
    mobility: "a number or an image",
  };
  const isMask = name === "keepInside" || name === "keepOutside";
  const stored = await about(isMask ? `\`${name}\`` : `\`${name}\` must be ${allowed[name]}`, read);
  if (!isMask) {
    const { data } = lightnessOf(stored);
    if (name === "tension" || name === "mobility") {
      // The greys of a picture run to 255, and so does the speed.
      const { low, high } = rangeOf(data);
      onNote?.(`${path}: taken as a ${name} from ${figure(low)} to ${figure(high)}`);
    }
    return { data, shape: stored.shape };
  }
  const { grid, description } = await about(path, () => markedCells(stored));
  onNote?.(`${path}: taken as ${description}`);
  return grid;
}
