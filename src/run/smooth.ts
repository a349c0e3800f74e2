import { checkGrid } from "../core/check.js";
import { type Grid, type TypedArray, withData } from "../core/grid.js";
import { likeInput } from "../core/views.js";
import type { LabelId } from "../flows/types.js";
import type { Change, CompareOptions, SmoothOptions, SurfaceOptions } from "../segmentation/types.js";
import type { JointMesh } from "../surface/joint.js";
import type { Contours } from "../surface/levelset/contours.js";
import type { Mesh } from "../surface/levelset/mesh.js";
import { receivedJob, resultOnPool } from "./evolve.js";
import type { Job, Kind } from "./job.js";
import { appearanceOf } from "./pool/picture.js";

/**
 * Smooths a mask or a map of labels, on a worker thread. By default no label moves further than the radius, each keeps
 * its volume, and its bodies, holes and gaps stay. The result has the input's values, type and place in the world.
 * Floats with fractions between 0 and 1 are probabilities, which place the edge between the cells, and give 0 and 1.
 */
export async function smooth<T extends TypedArray>(segmentation: Grid<T>, options: SmoothOptions): Promise<Grid<T>> {
  const job = segmentationJob({ kind: "segmentation", grid: segmentation, options, framed: false });
  checkGrid(job.grid, "segmentation");
  const box = withData(job.grid, new Uint8Array());
  const { metadata: appearance, ...cells } = (await resultOnPool(job)).segmentation as Grid<T>;
  const entries = Object.entries({ ...box.metadata, ...appearance }).filter(([, value]) => value !== undefined);
  return likeInput({ ...box, ...cells, ...(appearance && { metadata: Object.fromEntries(entries) }) }, segmentation);
}

/**
 * The surface of each label but 0 of a 3D mask, map of labels or probabilities, in world coordinates. Each is closed and
 * manifold, and touching labels share their wall.
 */
export async function surfaces<T extends TypedArray>(
  grid: Grid<T>,
  options: SurfaceOptions = {},
): Promise<Map<LabelId<T>, Mesh>> {
  return resultOnPool(segmentationJob({ kind: "surfaces", grid, options, framed: false })) as Promise<
    Map<LabelId<T>, Mesh>
  >;
}

/** The surfaces of all labels as one mesh, in which each wall stands once and knows the labels on its two sides. */
export async function jointSurface<T extends TypedArray>(
  grid: Grid<T>,
  options: SurfaceOptions = {},
): Promise<JointMesh<LabelId<T>>> {
  const job = segmentationJob({ kind: "jointSurface", grid, options, framed: false });
  return resultOnPool(job) as Promise<JointMesh<LabelId<T>>>;
}

/** As `surfaces`, in 2D. */
export async function outlines<T extends TypedArray>(
  grid: Grid<T>,
  options: SurfaceOptions = {},
): Promise<Map<LabelId<T>, Contours>> {
  return resultOnPool(segmentationJob({ kind: "outlines", grid, options, framed: false })) as Promise<
    Map<LabelId<T>, Contours>
  >;
}

/** The greys of a picture may be the anti-aliased edges of a mask, unless the caller names labels among them. */
function segmentationJob<K extends Kind>(given: Job<K>): Job<K> {
  const job = receivedJob(given);
  const { only, lock, merge } = (job.options ?? {}) as SmoothOptions;
  const mayBeSoft = job.grid?.metadata?.format !== undefined && !only && !lock && !merge;
  return mayBeSoft ? { ...job, appearance: structuredClone(appearanceOf(job.grid)) } : job;
}

/** How each label but the background differs between two masks or maps of labels of one shape. */
export async function compare<T extends TypedArray>(
  before: Grid<T>,
  after: Grid,
  options: CompareOptions = {},
): Promise<Map<LabelId<T>, Change>> {
  return resultOnPool(
    receivedJob({ kind: "comparison", grid: before, other: after, options, framed: false }),
  ) as Promise<Map<LabelId<T>, Change>>;
}
