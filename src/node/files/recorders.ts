/** `mcflow/render`: the files that follow the frames of a flow, on a disk. */
import type { Frame, Recorder } from "../../render/frame.js";
import * as recorders from "../../render/recorders.js";
import { checkWritable, writeAtomic } from "./atomic.js";

export type { ChartOptions, PlotOptions } from "../../render/recorders.js";
export type { Frame, Recorder };

const disk: recorders.Destination = { checkWritable, write: writeAtomic, bitmaps: () => import("./bitmap.js") };

function onDisk<Rest extends unknown[]>(open: (files: recorders.Destination, ...rest: Rest) => Recorder) {
  return (...rest: Rest): Recorder => open(disk, ...rest);
}

/** A picture of a flow (.svg, .png), an animation (.gif), or the contours of all its 2D frames (.geojson). */
export const openPlot = onDisk(recorders.openPlot);
/** The growth of the mean grain, and the distributions of the first and the last frame (.svg, .png). */
export const openCharts = onDisk(recorders.openCharts);
/** The measures of every frame, as CSV. */
export const openTable = onDisk(recorders.openTable);
/** The boundary of the last frame, in world coordinates. */
export const openMesh = onDisk(recorders.openMesh);
