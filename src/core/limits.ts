/** Sizes past which a job is refused before it allocates. */
export const limits = Object.freeze({
  axes: 8,
  /** Cell indices fit a 32-bit integer, with room for the padding of tiles: about 1024³. */
  cells: 2 ** 30,
  /** Positions along an axis, in half cells, stay exact in float32. */
  axisLength: 2 ** 22,
  steps: 1e9,
  threads: 256,
});
