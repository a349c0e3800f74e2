import { extname } from "node:path";
import { FlowError } from "../errors.js";
import { boundaryCheck } from "../grid/box.js";
import { checkBox } from "../grid/check.js";
import type { Boundary, Grid } from "../grid/grid.js";
import { type Content, checkWritable, writeAtomic } from "../io/atomic.js";
import { checkOptions, expecting } from "../options.js";
import { checkFrame, type Frame, type Recorder } from "./frame.js";
import { featureCollection, featuresOf } from "./geojson.js";
import { surfaceOf } from "./mesh.js";
import { encodeObj, encodePly, encodeStl } from "./mesh-files.js";
import { partsOf } from "./parts.js";
import { Plot } from "./plot.js";
import { toDocument } from "./svg.js";
import { headerOf, rowsOf } from "./table.js";
import { checkAxes } from "./world.js";

export type { Frame, Recorder };

/** The box of a flow, and its place in the world. */
type Geometry = Omit<Grid, "data">;

const MESH_ENCODERS = { ".stl": encodeStl, ".ply": encodePly, ".obj": encodeObj };

/**
 * A picture of a 2D or 3D flow (.svg, .png), an animation (.gif), or the contours of all its 2D frames (.geojson).
 * A still shows the successive boundaries of a 2D shape, and otherwise the first, the middle and the last frame.
 */
export function openPlot(path: string, grid: Geometry, options: { title?: string } = {}): Recorder {
  checkBox(grid, "grid");
  checkOptions(options, { title: expecting("a string", (title) => typeof title === "string") });
  const format = formatOf(path, "a plot", [".svg", ".png", ".gif", ".geojson"]);
  checkAxes(grid, format === ".geojson" ? [2] : [2, 3], `the plot ${path}`);
  if (format === ".geojson") {
    const features: Buffer[][] = [];
    const add = (frame: Frame): void => void features.push(featuresOf(frame, grid));
    return recorder(path, grid, add, () => featureCollection(features.flat()));
  }
  const plot = new Plot(grid, format === ".gif", options.title);
  const encode = async (): Promise<Content> => {
    const pictures = plot.pictures();
    if (format === ".svg") return toDocument(pictures[0]);
    const { encodeGif, encodePng } = await import("./bitmap.js");
    return format === ".gif" ? encodeGif(pictures) : encodePng(pictures[0]);
  };
  return recorder(path, grid, (frame) => plot.add(frame), encode);
}

/** The measures of every frame, as CSV. */
export function openTable(path: string, grid: Geometry, options: { boundary?: Boundary } = {}): Recorder {
  checkBox(grid, "grid");
  checkOptions(options, { boundary: boundaryCheck });
  checkWritable(path);
  const rows: Buffer[] = [];
  const add = (frame: Frame): void => void rows.push(Buffer.from(rowsOf(frame, options.boundary)));
  return recorder(path, grid, add, (last) => [Buffer.from(headerOf(last)), ...rows]);
}

/** The boundary of the last frame, in world coordinates: .stl, .ply or .obj in 3D, and .geojson in 2D. */
export function openMesh(path: string, grid: Geometry): Recorder {
  checkBox(grid, "grid");
  const format = formatOf(path, "a mesh", [".stl", ".ply", ".obj", ".geojson"]);
  checkAxes(grid, [format === ".geojson" ? 2 : 3], `the mesh ${path}`);
  const encode = (last: Frame): Content => {
    if (format === ".geojson") return featureCollection(featuresOf(last, grid));
    const bodies = Array.from(partsOf(last, grid), ({ label, field, world }) => ({
      label,
      ...surfaceOf(field, world),
    }));
    // 3D Slicer reads this word from a header, and takes a mesh without it for LPS.
    const space = grid.orientation?.space;
    return MESH_ENCODERS[format](bodies, space === "RAS" || space === "LPS" ? `mcflow SPACE=${space}` : "mcflow");
  };
  return recorder(path, grid, () => {}, encode);
}

function formatOf<Format extends string>(path: string, what: string, formats: readonly Format[]): Format {
  checkWritable(path);
  const format = formats.find((extension) => extension === extname(path).toLowerCase());
  if (format) return format;
  throw new FlowError(
    "UNSUPPORTED_FILE",
    `cannot write ${path}: the name of ${what} must end in ${formats.join(", ")}`,
  );
}

function recorder(
  path: string,
  grid: Geometry,
  take: (frame: Frame) => void,
  encode: (last: Frame) => Content | Promise<Content>,
): Recorder {
  let last: Frame | undefined;
  return {
    add(frame) {
      checkFrame(frame, grid.shape, last);
      last = frame;
      take(frame);
    },
    async finish() {
      if (!last) throw new FlowError("UNWRITABLE_FILE", `cannot write ${path}: no frame was added`);
      await writeAtomic(path, await encode(last));
    },
  };
}
