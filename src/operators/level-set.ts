import type { Band } from "../band/band.js";
import { asDistance, clamp, type LevelSet } from "../band/fields.js";
import { CELLS } from "../band/lattice.js";
import { Neighbours } from "../band/neighbours.js";
import type { Survey } from "../band/survey.js";
import { FIRST_SLOT, type Tiles } from "../band/tiles.js";
import type { ClosestPoint } from "./closest-point.js";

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
  let found: Character = { lipschitz: true, distance: true };
  band.update(() => {
    const { u, character } = loadLevelSet(band, data, survey, width);
    found = character;
    return asDistance(clamp(character.distance ? u : closestPoint.reinitialise(u, width, character.lipschitz), width));
  });
  return found;
}

/** Loads the tiles within `width` of the boundary, rescaled if float32 could not hold their squares. */
export function loadLevelSet(
  band: Band,
  data: Float32Array | Float64Array,
  survey: Survey,
  width: number,
): { u: LevelSet; character: Character } {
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
  const u = band.load(values, width, survey, Math.max(width, 3 * lattice.coarsest));
  const character = characterOf(u);
  return { u, character: extreme && !character.distance ? { lipschitz: false, distance: false } : character };
}

function characterOf({ tiles, values: channel, width }: LevelSet): Character {
  const { lattice } = tiles;
  const u = channel.view;
  const neighbours = new Neighbours(tiles);
  const steepest = Float64Array.from(lattice.spacing, (step) => step * 1.001 + 1e-6 * width);
  // A sample of the tiles is enough for a mean.
  const every = 2 * Math.floor(tiles.count / 1000) + 1;
  const mean = { slopes: 0, samples: 0 };
  for (let slot = FIRST_SLOT; slot < tiles.count; slot++) {
    neighbours.enter(slot);
    if (isSteep(u, slot, tiles, neighbours, steepest, width)) return { lipschitz: false, distance: false };
    for (let cell = slot * CELLS; slot % every === 0 && cell < (slot + 1) * CELLS; cell++) {
      if (Math.abs(u[cell]) >= width || !tiles.isInBox(cell)) continue;
      mean.slopes += upwindSlope(u, cell, neighbours, lattice.spacing);
      mean.samples++;
    }
  }
  return { lipschitz: true, distance: Math.abs(mean.slopes - mean.samples) <= 0.05 * mean.samples };
}

/** Whether a cell of a tile differs from the next by more than `steepest`, once both are clamped. */
function isSteep(
  u: Float32Array,
  slot: number,
  tiles: Tiles,
  neighbours: Neighbours,
  steepest: Float64Array,
  width: number,
): boolean {
  for (let axis = 0; axis < steepest.length; axis++) {
    const most = steepest[axis];
    for (let cell = slot * CELLS, end = cell + CELLS; cell < end; cell++) {
      const there = u[neighbours.after(cell, axis)];
      if (Math.abs(there - u[cell]) <= most || !tiles.isInBox(cell)) continue;
      const rise = Math.max(-width, Math.min(width, there)) - Math.max(-width, Math.min(width, u[cell]));
      if (Math.abs(rise) > most) return true;
    }
  }
  return false;
}

/** The slope toward the boundary, which for a distance is 1 on a ridge too. */
function upwindSlope(u: Float32Array, cell: number, neighbours: Neighbours, spacing: readonly number[]): number {
  const here = u[cell];
  let squared = 0;
  for (let axis = 0; axis < spacing.length; axis++) {
    const before = u[neighbours.before(cell, axis)];
    const after = u[neighbours.after(cell, axis)];
    const fall = here < 0 ? Math.max(before, after) - here : here - Math.min(before, after);
    if (fall > 0) squared += (fall * fall) / (spacing[axis] * spacing[axis]);
  }
  return Math.sqrt(squared);
}
