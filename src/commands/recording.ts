import { closedWalls, type Walls } from "../core/walls.js";
import type { Subject } from "../io/interpret/subject.js";
import type { Recorder } from "../render/frame.js";
import type { StyleOptions } from "../render/label-style.js";
import type { Files } from "./files.js";
import type { Outputs } from "./options/shared.js";

/** The outputs that follow the frames. Each is checked here, before the work starts. */
export async function openOutputs(
  files: Files,
  paths: Outputs & { charts?: string },
  subject: Subject,
  boundary?: Walls,
  style: StyleOptions = {},
): Promise<Recorder[]> {
  const { plot, csv, mesh, charts } = paths;
  const { colourBy: _, ...counted } = style;
  if ((plot ?? csv ?? mesh ?? charts) === undefined) return [];
  const { openCharts, openMesh, openPlot, openTable } = await import("../render/recorders.js");
  const recorders = [
    plot !== undefined && openPlot(files, plot, subject.grid, style),
    csv !== undefined && openTable(files, csv, subject.grid, { boundary }),
    mesh !== undefined && openMesh(files, mesh, subject.grid, { background: style.background }),
    charts !== undefined && openCharts(files, charts, subject.grid, { ...counted, boundary: closedWalls(boundary) }),
  ];
  return recorders.filter((recorder) => recorder !== false);
}
