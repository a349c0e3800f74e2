/** The files that follow the frames of a flow. */
import { boundaryCheck } from "../core/box.js";
import { checkBox } from "../core/check.js";
import { FlowError, mustBe } from "../core/errors.js";
import { checkOptions, expecting } from "../core/options.js";
import { finish } from "../core/plan.js";
import { type Walls, wallsCheck } from "../core/walls.js";
import { legendOf } from "../io/interpret/legend.js";
import { type Background, backgroundCheck } from "../segmentation/background.js";
import { planOutlines, planSurfaces } from "../segmentation/plan-surfaces.js";
import { type Contours, contours } from "../surface/levelset/contours.js";
import { type Mesh, mesh } from "../surface/levelset/mesh.js";
import { checkAxes } from "../surface/world.js";
import { type Body, bodiesOf } from "./bodies.js";
import { type Content, utf8 } from "./bytes.js";
import { checkFrame, type Frame, type Recorder } from "./frame.js";
import { featureCollection, featuresOf } from "./geojson.js";
import { GrainCharts, type StatisticsOptions } from "./grain-charts.js";
import { LabelStyle, type StyleOptions, styleChecks } from "./label-style.js";
import { placementOf } from "./meshes/placement.js";
import { Plot } from "./plot.js";
import { formatOf, type Geometry, surfaceFiles, surfaceFormatOf } from "./surface-files.js";
import { type Drawing, toDocument } from "./svg.js";
import { headerOf, rowsOf } from "./table.js";

/** Where outputs go. */
export interface Destination {
  /** Refuses, before any work is spent on its content, a path that could not be written. */
  checkWritable(path: string): void;
  write(path: string, content: Content): Promise<void>;
  /** Loads what turns drawings into pixels. */
  bitmaps(): Promise<{
    encodePng(drawing: Drawing): Promise<Uint8Array>;
    encodeGif(drawings: readonly Drawing[]): Promise<Uint8Array>;
  }>;
}

export interface PlotOptions extends StyleOptions {
  title?: string;
}

export interface ChartOptions extends StatisticsOptions {
  title?: string;
}

const titleCheck = expecting("a string", (title) => typeof title === "string");

/**
 * A picture of a 2D or 3D flow (.svg, .png), an animation (.gif), or the contours of all its 2D frames (.geojson).
 * A still shows the successive boundaries of a 2D shape, and otherwise the first, the middle and the last frame.
 */
export function openPlot(files: Destination, path: string, grid: Geometry, options: PlotOptions = {}): Recorder {
  checkBox(grid, "grid");
  checkOptions(options, { title: titleCheck, ...styleChecks });
  files.checkWritable(path);
  const format = formatOf(path, "a plot", [".svg", ".png", ".gif", ".geojson"]);
  checkAxes(grid, format === ".geojson" ? [2] : [2, 3], `the plot ${path}`);
  if (format === ".geojson") {
    const features: Uint8Array[][] = [];
    const add = (frame: Frame): void =>
      void features.push(featuresOf(boundariesOf(frame, grid, options.background) as Body<Contours>[], frame.time));
    return recorder(files, path, grid, add, () => featureCollection(features.flat()));
  }
  const plot = new Plot(grid, format === ".gif", options.title, new LabelStyle(options));
  const encode = async (): Promise<Content> => {
    const pictures = plot.pictures();
    if (format === ".svg") return toDocument(pictures[0]);
    const { encodeGif, encodePng } = await files.bitmaps();
    return format === ".gif" ? encodeGif(pictures) : encodePng(pictures[0]);
  };
  return recorder(files, path, grid, (frame) => plot.add(frame), encode);
}

/** The growth of the mean grain, and the distributions of the first and the last frame (.svg, .png). */
export function openCharts(files: Destination, path: string, grid: Geometry, options: ChartOptions = {}): Recorder {
  checkBox(grid, "grid");
  const { colourBy: _, ...shared } = styleChecks;
  checkOptions(options, { title: titleCheck, boundary: boundaryCheck, ...shared });
  files.checkWritable(path);
  const format = formatOf(path, "a page of charts", [".svg", ".png"]);
  checkAxes(grid, [2, 3], `the charts ${path}`);
  const charts = new GrainCharts(grid, options);
  const add = (frame: Frame): void => {
    if ("field" in frame) throw mustBe("INVALID_GRID", "frame", "{ time, labels }, as charts are of grains", frame);
    charts.add(frame);
  };
  const encode = async (): Promise<Content> => {
    const page = charts.page(options.title);
    return format === ".svg" ? toDocument(page) : (await files.bitmaps()).encodePng(page);
  };
  return recorder(files, path, grid, add, encode);
}

/** The measures of every frame, as CSV. */
export function openTable(
  files: Destination,
  path: string,
  grid: Geometry,
  options: { boundary?: Walls } = {},
): Recorder {
  checkBox(grid, "grid");
  checkOptions(options, { boundary: wallsCheck });
  files.checkWritable(path);
  const rows: Uint8Array[] = [];
  const add = (frame: Frame): void => void rows.push(utf8(rowsOf(frame, options.boundary)));
  return recorder(files, path, grid, add, (last) => [utf8(headerOf(last)), ...rows]);
}

/** The boundary of the last frame, in world coordinates, as a mesh in 3D and as outlines in 2D. */
export function openMesh(
  files: Destination,
  path: string,
  grid: Geometry,
  options: { background?: Background } = {},
): Recorder {
  checkBox(grid, "grid");
  checkOptions(options, { background: backgroundCheck });
  files.checkWritable(path);
  surfaceFormatOf(path, grid);
  const placement = placementOf(grid);
  return recorder(
    files,
    path,
    grid,
    () => {},
    (last) => surfaceFiles(path, boundariesOf(last, placement.grid, options.background), grid, last.time, placement),
  );
}

/** The shape of a field, or each label but the background, where `grid` places it. */
function boundariesOf(frame: Frame, grid: Geometry, background?: Background): Body<Mesh | Contours>[] {
  const isFlat = grid.shape.length === 2;
  if ("field" in frame) return [{ shape: (isFlat ? contours : mesh)({ ...grid, data: frame.field.data }) }];
  const labels = { ...grid, data: frame.labels.data };
  const shapes = isFlat ? finish(planOutlines(labels, { background })) : finish(planSurfaces(labels, { background }));
  return bodiesOf<Mesh | Contours>(shapes, legendOf(grid));
}

function recorder(
  files: Destination,
  path: string,
  grid: Geometry,
  take: (frame: Frame) => void,
  encode: (last: Frame) => Content | Promise<Content | Map<string, Content>>,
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
      const content = await encode(last);
      for (const [name, bytes] of content instanceof Map ? content : [[path, content] as const])
        await files.write(name, bytes);
    },
  };
}
