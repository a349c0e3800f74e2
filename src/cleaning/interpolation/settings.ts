/** The judgements of interpolation. They are round numbers from the geometry, and none was fitted to data. */

/** Which slices a label skips because it was not drawn there. */
export const SKIPS = {
  /** A label is drawn sparsely if this share of its cells lies on slices that have no drawn neighbour. */
  loneShare: 0.1,
  /** Labels were drawn together if at most this share of their gaps hold another label's slice. */
  crossedShare: 0.25,
  /** In a label's own steps: the longest gap that is taken as it is, and the longest that two tapering parts may bridge. */
  usual: 1.75,
  long: 3,
};

/** Which sections of two slices are one part. */
export const LINKS = {
  /** The share of the smaller section that must lie over the larger. */
  overlap: 0.5,
  /** Over the distance between the slices: how far a section may move sideways, and how far a branch may miss its trunk. */
  slope: 2,
  branch: 1,
  /** A trunk with at most so many times the area of its branch forks as a whole. */
  fork: 3,
  /** The Dice coefficient of two sections that are one part although the slices between them seem left empty on purpose. */
  same: 0.6,
};

/** The motion from one contour to the next. */
export const MOTION = {
  /** Its lattice has a step of this share of the distance between the slices, and of at least so many cells. */
  step: 0.5,
  cells: 2,
  /** Rounds of least squares on each lattice. */
  rounds: 2,
  /** A point has half its weight if it misses the other contour by this share of the distance between the slices. */
  outlier: 1,
  /** The share of the weight that keeps a contour from sliding along itself, and the weight of a node without points. */
  damping: 0.2,
  floor: 0.02,
};

/** The rounded ends. */
export const CAPS = {
  /** A part that would reach the next drawn slice by its shape, but is not on it, ends after at least this share of the way. */
  room: 0.7,
  /** The last slice of a cap has at least this share of the section's area, so that no single cell stands on its tip. */
  tip: 0.05,
};
