import { existsSync, realpathSync } from "node:fs";
import { resolve } from "node:path";
import { FlowError } from "../../core/errors.js";
import type { Boundary, Grid } from "../../core/grid.js";
import type { Subject } from "../../io/interpret/subject.js";
import type { Recorder } from "../../render/frame.js";
import type { StyleOptions } from "../../render/label-style.js";
import { isInputStream, isStandardOutput } from "./streams.js";

/** The files of a job. */
export interface Paths {
  input: string;
  /** The result, in the terms of the input. It may replace the input. */
  output?: string;
  plot?: string;
  csv?: string;
  mesh?: string;
  charts?: string;
}

/** Refuses a job in which one file would overwrite another. `read` are further inputs, `written` further outputs. */
export function checkDistinct(
  paths: Paths,
  read: readonly string[] = [],
  written: readonly (string | undefined)[] = [],
) {
  const real = (path: string): string =>
    existsSync(path) && !isInputStream(path) ? realpathSync.native(path) : resolve(path);
  const taken = new Set(read.map(real));
  const claim = (path: string | undefined): void => {
    if (path === undefined) return;
    if (isStandardOutput(path)) {
      throw new FlowError("INVALID_OPTION", "only `output` can go to standard output; give the other files names");
    }
    if (taken.has(real(path))) {
      throw new FlowError("CONFLICTING_OPTIONS", `${path} would be overwritten: the job names it for two of its files`);
    }
    taken.add(real(path));
  };
  if (!isStandardOutput(paths.output)) claim(paths.output);
  taken.add(real(paths.input));
  for (const path of [paths.plot, paths.csv, paths.mesh, paths.charts, ...written]) claim(path);
}

/** The outputs that follow the frames. Each is checked here, before the work starts. */
export async function openOutputs(
  paths: Paths,
  subject: Subject,
  boundary?: Boundary,
  style: StyleOptions = {},
): Promise<Recorder[]> {
  const { plot, csv, mesh, charts } = paths;
  const { colourBy: _, ...counted } = style;
  if ((plot ?? csv ?? mesh ?? charts) === undefined) return [];
  const { openCharts, openMesh, openPlot, openTable } = await import("./recorders.js");
  const recorders = [
    plot !== undefined && openPlot(plot, subject.grid, style),
    csv !== undefined && openTable(csv, subject.grid, { boundary }),
    mesh !== undefined && openMesh(mesh, subject.grid, { background: style.background }),
    charts !== undefined && openCharts(charts, subject.grid, { ...counted, boundary }),
  ];
  return recorders.filter((recorder) => recorder !== false);
}

/** A grid that a format can hold just if it can hold the result. Only PNG minds the values. */
export function likeResult(subject: Subject, path: string): Grid {
  const withValues = /\.png(\.gz)?$/i.test(path);
  if (subject.kind === "field") {
    return withValues ? { ...subject.grid, data: new Float32Array(subject.grid.data.length).fill(-0.5) } : subject.grid;
  }
  if (!withValues) return subject.grid;
  return subject.kind === "mask" ? subject.restore(subject.grid.data) : subject.restore(subject.grid);
}
