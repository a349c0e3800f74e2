import { extname } from "node:path";
import { FlowError } from "../../core/errors.js";
import type { Progress } from "../../core/plan.js";
import { finish } from "../../core/plan.js";
import type { Label } from "../../core/region.js";
import { type Body, bodiesOf } from "../../render/bodies.js";
import { type Geometry, surfaceFiles, surfaceFormatOf } from "../../render/surface-files.js";
import { planOutlines, planSurfaces, prepareSurfaces } from "../../segmentation/plan-surfaces.js";
import type { SurfaceOptions } from "../../segmentation/types.js";
import type { Contours } from "../../surface/contours.js";
import type { Mesh } from "../../surface/mesh.js";
import { measuresOf } from "../../surface/mesh-measures.js";
import { checkWritable, writeAtomic } from "./atomic.js";
import { type InputSettings, splitSettings } from "./input.js";
import { checkDistinct } from "./outputs.js";
import { type LabelName, readSegmentation } from "./segmentation-file.js";

export interface MeshJob {
  input: string;
  output: string;
  settings: InputSettings &
    Omit<SurfaceOptions, "signal" | "onProgress" | "only"> & { only?: LabelName[]; split?: boolean };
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

/** Makes the surfaces or the outlines of a file. */
export async function meshFile(job: MeshJob, { onNote, onProgress }: WorkControls = {}): Promise<MeshSummary> {
  const [reading, { split, only, ...settings }] = splitSettings(job.settings);
  checkDistinct({ input: job.input, mesh: job.output });
  checkWritable(job.output);
  const file = await readSegmentation(job.input, reading, "mesh", onNote);
  const { grid } = file;
  surfaceFormatOf(job.output, grid);
  const options = { ...settings, only: only && file.labelsNamed("--only", only) };
  await prepareSurfaces(options);
  const plan = grid.shape.length === 3 ? planSurfaces(grid, options) : planOutlines(grid, options);
  const shapes = finish<Map<Label, Mesh | Contours>>(plan, (progress) => onProgress?.(progress, 1));
  if (shapes.size === 0) onNote?.(`${job.input} has no label but 0, so there is no surface`);

  const bodies = bodiesOf(file.withOwnLabels(shapes), file.legend);
  const stem = job.output.slice(0, -extname(job.output).length);
  const pathOf = ({ label }: Body<unknown>): string => (split ? `${stem}-${label}${extname(job.output)}` : job.output);
  const groups = split ? bodies.map((body) => [pathOf(body), [body]] as const) : [[job.output, bodies] as const];
  for (const [path] of groups) checkWritable(path);
  if (groups.some(([path]) => path === job.input))
    throw new FlowError("CONFLICTING_OPTIONS", `${job.input} would be overwritten`);
  const files: string[] = [];
  for (const [path, group] of groups) files.push(...(await writeSurfaces(path, group, grid)));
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
