import { checkLabels } from "../core/check.js";
import { type Grid, type TypedArray, withData } from "../core/grid.js";
import { likeInput } from "../core/views.js";
import type { LabelId } from "../flows/types.js";
import type { Change, MachineOptions, SmoothOptions, SurfaceOptions } from "../segmentation/types.js";
import type { Contours } from "../surface/contours.js";
import type { Mesh } from "../surface/mesh.js";
import { receivedJob, resultOnPool } from "./evolve.js";

/**
 * Smooths a mask or a map of labels, on a worker thread. By default no label moves further than the radius, each keeps
 * its volume, and its bodies, holes and gaps stay. The result has the input's values, type and place in the world.
 */
export async function smooth<T extends TypedArray>(segmentation: Grid<T>, options: SmoothOptions): Promise<Grid<T>> {
  const job = receivedJob({ kind: "segmentation", grid: segmentation, options, framed: false });
  checkLabels(job.grid, "segmentation");
  const box = withData(job.grid, new Uint8Array());
  const result = await resultOnPool(job);
  return likeInput({ ...box, ...(result.segmentation as Grid<T>) }, segmentation);
}

/**
 * The surface of each label but 0 of a 3D mask, map of labels or probabilities, in world coordinates. Each is closed and
 * manifold, and touching labels share their wall.
 */
export async function surfaces<T extends TypedArray>(
  grid: Grid<T>,
  options: SurfaceOptions = {},
): Promise<Map<LabelId<T>, Mesh>> {
  return resultOnPool(receivedJob({ kind: "surfaces", grid, options, framed: false })) as Promise<
    Map<LabelId<T>, Mesh>
  >;
}

/** As `surfaces`, in 2D. */
export async function outlines<T extends TypedArray>(
  grid: Grid<T>,
  options: SurfaceOptions = {},
): Promise<Map<LabelId<T>, Contours>> {
  return resultOnPool(receivedJob({ kind: "outlines", grid, options, framed: false })) as Promise<
    Map<LabelId<T>, Contours>
  >;
}

/** How each label but 0 differs between two masks or maps of labels of one shape. */
export async function compare<T extends TypedArray>(
  before: Grid<T>,
  after: Grid,
  options: MachineOptions = {},
): Promise<Map<LabelId<T>, Change>> {
  return resultOnPool(
    receivedJob({ kind: "comparison", grid: before, other: after, options, framed: false }),
  ) as Promise<Map<LabelId<T>, Change>>;
}
