/** Thin parts and gaps, as the ridges of a distance at which two nearly parallel boundaries face away from each other. */
import type { LevelSet } from "../../band/fields.js";
import { CELLS } from "../../band/lattice.js";
import { Neighbours } from "../../band/neighbours.js";
import { FIRST_SLOT } from "../../band/tiles.js";

/** A cell on the mid-surface of a thin part, or of a gap. */
export interface Sheet {
  readonly cell: number;
  /** The axis that is nearest to its normal. */
  readonly axis: number;
  readonly halfWidth: number;
  /** Of the mid-surface, for which this cell stands. */
  readonly area: number;
  /** The slope of the sheet against the nearest axis or diagonal of the cells, from 0 to ½. */
  readonly tilt: number;
}

/** The cosine of the angle between the two sides' normals is below this. A blunter wedge is a corner, and is meant to go. */
const PARALLEL = -0.8;
/** Across a sheet the slope along the steepest of three axes changes by 1 / √3 at least. */
const KINK = 0.5;
/** Two cells from the axis of a tube the level sets have a curvature of ½, in cells. Beside a sheet they have less than this. */
const FLAT = 0.2;

export function forEachSheet({ tiles, values, width }: LevelSet, visit: (sheet: Sheet) => void): void {
  const { axes, spacing, cellVolume } = tiles.lattice;
  const u = values.view;
  const neighbours = new Neighbours(tiles);
  const kinks = Float64Array.from(spacing, (step) => KINK * step);
  const [first, second] = [0, 1].map(() => new Float64Array(axes));

  let bend = 0;

  /** The gradient two cells away, where the stencil does not cross the ridge. A wall mirrors the field. It adds to `bend`. */
  const gradientBeside = (cell: number, axis: number, way: number, gradient: Float64Array): number => {
    const near = tiles.neighbour(cell, axis, way);
    const far = near < FIRST_SLOT * CELLS ? near : tiles.neighbour(near, axis, near === cell ? -way : way);
    if (far < FIRST_SLOT * CELLS) return 0;
    let squared = 0;
    for (let k = 0; k < axes; k++) {
      const [before, after] = [u[tiles.neighbour(far, k, -1)], u[tiles.neighbour(far, k, 1)]];
      gradient[k] = (k === axis ? way * (u[far] - u[near]) : (after - before) / 2) / spacing[k];
      if (k !== axis) bend += (before + after - 2 * u[far]) / spacing[k] ** 2;
      squared += gradient[k] ** 2;
    }
    return Math.sqrt(squared);
  };

  const inspect = (cell: number, axis: number, before: number, after: number): void => {
    bend = 0;
    const sizes = gradientBeside(cell, axis, -1, first) * gradientBeside(cell, axis, 1, second);
    let [cosine, squared, tilt] = [0, 0, 0];
    const steepest = Math.abs(first[axis] - second[axis]);
    for (let k = 0; sizes > 0 && k < axes; k++) {
      const part = Math.abs(first[k] - second[k]);
      // One axis speaks for the sheet. Along a diagonal that is the first.
      if (k < axis ? part > 0.999 * steepest : k > axis && 0.999 * part > steepest) return;
      const inCells = (part * spacing[k]) / (steepest * spacing[axis]);
      tilt = Math.max(tilt, Math.abs(inCells - Math.round(inCells)));
      cosine += (first[k] * second[k]) / sizes;
      squared += part * part;
    }
    if (!(cosine < PARALLEL) || (Math.abs(bend) * spacing[axis]) / 2 > FLAT) return;
    const [here, normal] = [Math.abs(u[cell]), steepest / Math.sqrt(squared)];
    // Two equal cells share a ridge that runs between them.
    const share = here === before || here === after ? 0.5 : 1;
    const halfWidth = here + Math.max(0, normal * spacing[axis] - (here - Math.max(before, after))) / 2;
    visit({ cell, axis, halfWidth, area: (share * cellVolume) / (spacing[axis] * normal), tilt });
  };

  for (let cell = FIRST_SLOT * CELLS, end = tiles.count * CELLS; cell < end; cell++) {
    if ((cell & 63) === 0) neighbours.enter(cell >> 6);
    const side = u[cell] < 0 ? -1 : 1;
    const here = side * u[cell];
    if (here >= width) continue;
    for (let axis = 0; axis < axes; axis++) {
      const before = side * u[neighbours.before(cell, axis)];
      const after = side * u[neighbours.after(cell, axis)];
      if (2 * here - before - after < kinks[axis] || here < before || here < after) continue;
      if (tiles.isInBox(cell)) inspect(cell, axis, before, after);
    }
  }
}
