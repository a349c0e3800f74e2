import type { Band } from "./band.js";
import type { ClosestPoint } from "./closest-point.js";
import { CELLS } from "./tiles/lattice.js";
import type { Survey } from "./tiles/survey.js";
import { FIRST_SLOT } from "./tiles/tiles.js";

/** What a loaded field turned out to be, within the band. */
export interface Character {
  /** No two adjacent cells differ by more than their distance. */
  readonly lipschitz: boolean;
  /** And on average the slope toward the boundary is 1. */
  readonly distance: boolean;
}

/** Loads any level-set function as a distance, clamped to ±width, with the same zero set. A distance stays as it is. */
export function loadDistance(
  band: Band,
  closestPoint: ClosestPoint,
  data: Float32Array | Float64Array,
  survey: Survey,
  width: number,
): Character {
  const character = loadLevelSet(band, data, survey, width);
  if (!character.distance) closestPoint.reinitialise(width, character.lipschitz);
  band.clamp(width);
  return character;
}

/** Loads the tiles within `width` of the boundary, rescaled if float32 could not hold their squares. */
export function loadLevelSet(band: Band, data: Float32Array | Float64Array, survey: Survey, width: number): Character {
  const { lattice } = band;
  const tile = new Float64Array(CELLS);
  let largest = 0;
  for (const crossed of survey.crossed) {
    lattice.gather(data, crossed, tile, 0);
    for (let lane = 0; lane < CELLS; lane++) largest = Math.max(largest, Math.abs(tile[lane]));
  }
  const size = largest / lattice.cell;
  const extreme = size > 0 && (size < 1e-6 || size > 1e6);
  // The floor keeps a negative value negative, however small it is beside the largest.
  const rescaled = (value: number): number =>
    Math.sign(value) * Math.min(1e12, Math.max(1e-12, (Math.abs(value) / largest) * 1e3)) * lattice.cell;
  const values = extreme ? data.map(rescaled) : data;
  band.load(() => values, survey, Math.max(width, 3 * lattice.coarsest));
  band.width = width;
  const character = characterOf(band);
  return extreme && !character.distance ? { lipschitz: false, distance: false } : character;
}

function characterOf({ tiles, lattice, u: channel, width }: Band): Character {
  const { axes, spacing } = lattice;
  const u = channel.view;
  const clamped = (cell: number): number => Math.max(-width, Math.min(width, u[cell]));
  const steepest = spacing.map((step) => step * 1.001 + 1e-6 * width);
  let slopes = 0;
  let samples = 0;
  for (let cell = FIRST_SLOT * CELLS; cell < tiles.count * CELLS; cell++) {
    if (!tiles.isInBox(cell)) continue;
    const here = clamped(cell);
    for (let axis = 0; axis < axes; axis++) {
      const rise = Math.abs(clamped(tiles.neighbour(cell, axis, 1)) - here);
      if (rise > steepest[axis]) return { lipschitz: false, distance: false };
    }
    // The upwind slope, which is 1 on a ridge too. A sample of the cells is enough for a mean.
    if (Math.abs(here) >= width || (samples > 1000 && cell % 7 !== 0)) continue;
    let squared = 0;
    for (let axis = 0; axis < axes; axis++) {
      const [before, after] = [u[tiles.neighbour(cell, axis, -1)], u[tiles.neighbour(cell, axis, 1)]];
      const fall = here < 0 ? Math.max(before, after) - here : here - Math.min(before, after);
      if (fall > 0) squared += (fall / spacing[axis]) ** 2;
    }
    slopes += Math.sqrt(squared);
    samples++;
  }
  return { lipschitz: true, distance: Math.abs(slopes - samples) <= 0.05 * samples };
}
