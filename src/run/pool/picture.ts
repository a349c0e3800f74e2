/** The greys of a picture may be the anti-aliased edges of a mask. That is decided on the worker, as it reads every cell. */
import type { Grid } from "../../core/grid.js";
import type { Label } from "../../core/region.js";
import type { Job, Kind, ResultOf } from "../job.js";

/** A picture that was taken for the probabilities of one shape, with the way back to its own tones and label. */
export interface SoftPicture {
  grid: Grid;
  restore(smoothed: Grid): Grid;
  withOwnLabels<T>(byLabel: ReadonlyMap<Label, T>): Map<Label, T>;
}

export type PictureReader = (grid: Grid) => SoftPicture | undefined;

/** The entries of a grid's metadata that say how its values look. */
const APPEARANCE = ["format", "bits", "palette", "whiteIsZero", "scale", "isLabels"];

export function appearanceOf({ metadata }: Pick<Grid, "metadata">): Grid["metadata"] {
  return Object.fromEntries(APPEARANCE.map((name) => [name, metadata?.[name]]));
}

const RESTORERS: { [K in Kind]?: (result: ResultOf<K>, picture: SoftPicture) => ResultOf<K> } = {
  segmentation(result, picture) {
    const restored = picture.restore({
      ...result.segmentation,
      data: new Uint8Array(result.segmentation.data as Float32Array),
    });
    return { ...result, segmentation: { ...restored, metadata: appearanceOf(restored) } };
  },
  surfaces: (meshes, picture) => picture.withOwnLabels(meshes),
  outlines: (polygons, picture) => picture.withOwnLabels(polygons),
  jointSurface: (joint, picture) => ({
    ...joint,
    labels: [...picture.withOwnLabels(new Map(joint.labels.map((label) => [label, label]))).keys()],
  }),
};

/** The job to compute in place of the given one, and what makes its result that of the given one. */
export function interpreted<K extends Kind>(
  job: Job<K>,
  read: PictureReader,
): { job: Job<K>; restore(result: ResultOf<K>): ResultOf<K> } {
  const restorer = RESTORERS[job.kind];
  const picture = job.appearance && read({ ...job.grid, metadata: job.appearance });
  if (!restorer || !picture) return { job, restore: (result) => result };
  return { job: { ...job, grid: picture.grid }, restore: (result) => restorer(result, picture) };
}
