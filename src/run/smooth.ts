import { checkGrid, checkLabels } from "../core/check.js";
import { type Grid, type TypedArray, withData } from "../core/grid.js";
import { isObject } from "../core/options.js";
import { arrayLike, type Label } from "../core/region.js";
import { likeInput } from "../core/views.js";
import type { LabelId } from "../flows/types.js";
import { isPicture } from "../io/format.js";
import type { SegmentationFile } from "../io/interpret/segmentation.js";
import type { Change, MachineOptions, SmoothOptions, SurfaceOptions } from "../segmentation/types.js";
import type { JointMesh } from "../surface/joint.js";
import type { Contours } from "../surface/levelset/contours.js";
import type { Mesh } from "../surface/levelset/mesh.js";
import { receivedJob, resultOnPool } from "./evolve.js";
import type { Job } from "./job.js";

/**
 * Smooths a mask or a map of labels, on a worker thread. By default no label moves further than the radius, each keeps
 * its volume, and its bodies, holes and gaps stay. The result has the input's values, type and place in the world.
 */
export async function smooth<T extends TypedArray>(segmentation: Grid<T>, options: SmoothOptions): Promise<Grid<T>> {
  const job = receivedJob({ kind: "segmentation", grid: segmentation, options, framed: false });
  const picture = mayBeSoft(job) ? await softPictureIn(job) : undefined;
  if (picture) {
    const result = await resultOnPool({ ...job, grid: picture.grid });
    return likeInput(picture.restore(result.segmentation) as Grid<T>, segmentation);
  }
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
  return traced({ kind: "surfaces", grid, options, framed: false }) as Promise<Map<LabelId<T>, Mesh>>;
}

/** The surfaces of all labels as one mesh, in which each wall stands once and knows the labels on its two sides. */
export async function jointSurface<T extends TypedArray>(
  grid: Grid<T>,
  options: SurfaceOptions = {},
): Promise<JointMesh<LabelId<T>>> {
  const job = receivedJob({ kind: "jointSurface", grid, options, framed: false });
  const picture = mayBeSoft(job) ? await softPictureIn(job) : undefined;
  const joint = await resultOnPool({ ...job, grid: picture?.grid ?? job.grid });
  const own = picture?.withOwnLabels(new Map(joint.labels.map((label) => [label, label]))).keys() ?? joint.labels;
  return { ...joint, labels: [...own] as LabelId<T>[] };
}

/** As `surfaces`, in 2D. */
export async function outlines<T extends TypedArray>(
  grid: Grid<T>,
  options: SurfaceOptions = {},
): Promise<Map<LabelId<T>, Contours>> {
  return traced({ kind: "outlines", grid, options, framed: false }) as Promise<Map<LabelId<T>, Contours>>;
}

async function traced(given: Job<"surfaces" | "outlines">): Promise<Map<Label, Mesh | Contours>> {
  const job = receivedJob(given);
  const picture = mayBeSoft(job) ? await softPictureIn(job) : undefined;
  const shapes: Map<Label, Mesh | Contours> = await resultOnPool({ ...job, grid: picture?.grid ?? job.grid });
  return picture?.withOwnLabels(shapes) ?? shapes;
}

/** The greys of a picture may be the anti-aliased edges of a mask, unless the caller names labels among them. */
function mayBeSoft({ grid, options }: Job): boolean {
  const { only, lock } = (options ?? {}) as SmoothOptions;
  return isObject(grid) && isPicture(grid) && !only && !lock;
}

/** The picture as the command line takes it. The job gets a copy of its cells first, as the caller is free to go on. */
async function softPictureIn(job: Job): Promise<SegmentationFile | undefined> {
  checkGrid(job.grid, "segmentation");
  const data = arrayLike(job.grid.data, job.grid.data.length);
  data.set(job.grid.data as never);
  job.grid = withData(job.grid, data);
  return (await import("../io/interpret/picture.js")).softPictureOf(job.grid);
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
