import { extname } from "node:path";
import { FlowError } from "../../core/errors.js";
import type { Progress } from "../../core/plan.js";
import { finish } from "../../core/plan.js";
import type { Label } from "../../core/region.js";
import { Inspection } from "../../grains/inspect.js";
import { type LabelName, labelsInEach, segmentationOf } from "../../io/interpret/segmentation.js";
import { idOf } from "../../labels/table.js";
import { type Body, bodiesOf } from "../../render/bodies.js";
import { type Geometry, surfaceFiles, surfaceFormatOf } from "../../render/surface-files.js";
import { planOutlines, planSurfaces } from "../../segmentation/plan-surfaces.js";
import type { SurfaceOptions } from "../../segmentation/types.js";
import type { Contours } from "../../surface/levelset/contours.js";
import type { Mesh } from "../../surface/levelset/mesh.js";
import { measuresOf } from "../../surface/mesh-measures.js";
import { checkWritable, writeAtomic } from "./atomic.js";
import { checkFormatFlag, type InputSettings, nameOfInput, onlySubject, readLayers, splitSettings } from "./input.js";
import { checkDistinct } from "./outputs.js";
import { isStandardOutput, writeStandardOutput } from "./streams.js";
import { withLengthsIn } from "./units.js";

export interface MeshJob {
  input: string;
  output: string;
  /** Of standard output. */
  format?: string;
  settings: InputSettings &
    Omit<SurfaceOptions, "signal" | "onProgress" | "only" | "background"> & {
      only?: LabelName[];
      background?: LabelName;
      split?: boolean;
    };
}

export interface WorkControls {
  onNote?: (note: string) => void;
  /** Is also told the time at which the work ends. */
  onProgress?: (progress: Progress, end: number) => void;
}

export interface MeshSummary {
  /** By id. In 2D a label has points for triangles, and its volume and surface are an area and a length. */
  labels: Record<string, { name?: string; file: string } & ReturnType<typeof measuresOf>>;
  files: string[];
}

/** The progress of one of several equal pieces of work, each of which ends at `end`, as that of them all. */
export function partOfProgress(progress: Progress, end: number, index: number, count: number): Progress {
  const { time, fraction } = progress;
  return {
    ...progress,
    time: index * end + time,
    fraction: fraction === undefined ? undefined : (index + fraction) / count,
  };
}

/** The surfaces or the outlines of all segments, in whatever layer they lie. */
async function bodiesIn(job: MeshJob, name: string, { onNote, onProgress }: WorkControls) {
  const [reading, { split: _split, only, background, ...given }] = splitSettings(job.settings);
  const input = await readLayers(job.input, reading, onNote);
  const subjects = input.along === "L" ? input.subjects : [onlySubject(input, job.input)];
  const files = subjects.map((subject) => segmentationOf(subject, nameOfInput(job.input), "mesh"));
  const [{ grid, subject }] = files;
  surfaceFormatOf(name, grid);
  const settings = withLengthsIn(grid, given);
  const onlyIn = labelsInEach(files, "only", only);
  const backgroundIn = labelsInEach(
    files,
    "background",
    background === undefined || background === "none" ? undefined : [background],
  );
  if (background === undefined && subject.kind === "labels" && grid.shape.length <= 3) {
    const note = new Inspection(subject.grid, {}).backgroundNote();
    if (note) onNote?.(`${nameOfInput(job.input)}: ${note}`);
  }
  const bodies: Body<Mesh | Contours>[] = [];
  for (const [index, file] of files.entries()) {
    const options = {
      ...settings,
      only: onlyIn[index],
      background: background === "none" ? null : backgroundIn[index]?.[0],
    };
    const plan = grid.shape.length === 3 ? planSurfaces(file.grid, options) : planOutlines(file.grid, options);
    const shapes = finish<Map<Label, Mesh | Contours>>(plan, (progress) =>
      onProgress?.(partOfProgress(progress, 1, index, files.length), files.length),
    );
    bodies.push(...bodiesOf(file.withOwnLabels(shapes), file.legend));
  }
  if (bodies.length === 0) onNote?.(`${nameOfInput(job.input)} has no label but 0, so there is no surface`);
  return { grid, bodies: withDistinctLabels(bodies, onNote) };
}

/** Layers may each use a value. A segment whose value is taken gets one above all others. */
function withDistinctLabels<Shape>(bodies: readonly Body<Shape>[], onNote: WorkControls["onNote"]): Body<Shape>[] {
  let highest = bodies.reduce((most, { label = 0 }) => (label > most ? BigInt(label) : most), 0n);
  const taken = new Set<Label | undefined>();
  return bodies.map((body) => {
    const label = taken.has(body.label) ? idOf(++highest) : body.label;
    if (label !== body.label)
      onNote?.(`${body.name ?? "a segment"} gets the label ${label}, as another layer has ${body.label} too`);
    taken.add(label);
    return { ...body, label };
  });
}

/** Makes the surfaces or the outlines of a file. */
export async function meshFile(job: MeshJob, controls: WorkControls = {}): Promise<MeshSummary> {
  const { split } = job.settings;
  const isPiped = isStandardOutput(job.output);
  checkFormatFlag(job.output, job.format);
  if (isPiped && (split || !job.format)) {
    throw new FlowError(
      "INVALID_OPTION",
      'standard output takes one mesh, and needs its format, such as `format: "stl"`',
    );
  }
  checkDistinct({ input: job.input, mesh: isPiped ? undefined : job.output });
  if (!isPiped) checkWritable(job.output);
  const name = isPiped ? `output.${job.format?.replace(/^\./, "")}` : job.output;
  const { grid, bodies } = await bodiesIn(job, name, controls);

  const stem = job.output.slice(0, -extname(job.output).length);
  const pathOf = ({ label }: Body<unknown>): string => (split ? `${stem}-${label}${extname(job.output)}` : job.output);
  const groups = split ? bodies.map((body) => [pathOf(body), [body]] as const) : [[job.output, bodies] as const];
  const files = isPiped ? [job.output] : [];
  if (isPiped) {
    // Colours would need a second file in OBJ.
    const plain = /obj$/i.test(name) ? bodies.map((body) => ({ ...body, colour: undefined })) : bodies;
    await writeStandardOutput((await surfaceFiles(name, plain, grid)).get(name) ?? "");
  } else {
    for (const [path] of groups) checkWritable(path);
    if (groups.some(([path]) => path === job.input)) {
      throw new FlowError("CONFLICTING_OPTIONS", `${job.input} would be overwritten`);
    }
    for (const [path, group] of groups) files.push(...(await writeSurfaces(path, group, grid)));
  }
  const entries = bodies.map((body) => [
    body.label,
    { name: body.name, file: pathOf(body), ...measuresOf(body.shape) },
  ]);
  return { labels: Object.fromEntries(entries), files };
}

export async function writeSurfaces(
  path: string,
  bodies: readonly Body<Mesh | Contours>[],
  grid: Geometry,
  time?: number,
): Promise<string[]> {
  const files = await surfaceFiles(path, bodies, grid, time);
  for (const [name, content] of files) await writeAtomic(name, content);
  return [...files.keys()];
}
