/** `npm run fit-smoothing` fits these. Scores and gains are lengths in cells of the finest spacing. */
export const FITTED = {
  /** What the widest blur has beyond its share of the radius, against the noise of the cells themselves. */
  extraWidth: 0.4,
  /** The standard deviation of the local means, in those of a narrow blur. */
  meanWidth: 0.55,
  /** A thick slice stands for a slab, so the blur across slices gets up to this much more variance, in cells². */
  slabVariance: 0.2,
  /** How much of the other labels' blur a label counts as its own, where it faces the background. */
  union: 0.7,
  /** The mean slope below which a blur is not trusted at all, and how much steeper it must be to be trusted fully. */
  shallow: 0.55,
  slopeRange: 0.35,
  /** What is added to a slope before it is divided by. */
  leastSlope: 0.24,
  /** Noise of this depth flattens the slope without making a part thin. */
  noise: 1.2,
  /** What a boundary beyond `maxShift` takes from the mean slope. */
  farWeight: 4.5,
  /** The gain that a cell needs to change, and what each face that it smooths away adds to its gain. */
  threshold: 0.018,
  cohesion: 0.06,
};
