import type { Band } from "./band.js";

/** The error that one step added to the boundary's position, where that is largest. */
export interface LocalError {
  /** From the length of the step. */
  readonly temporal: number;
  /** From the size of the cells. A shorter step does not lessen it. */
  readonly spatial: number;
}

/**
 * Estimates the error of an extrapolated step from its two terms: "whole", after one step of h, and "u", after two of
 * h / 2, both read where the field "start" changes sign.
 *
 * On a smooth boundary with principal curvatures κ, moved by a further `push`, the terms differ by
 * (h² Σκ³ − push · h Σκ²) / 2 + O(h³). The extrapolation removes just that part, and the rest is the estimate.
 * A thin part or a narrow gap, which the kernel reaches across, goes to the rest in full.
 * The sums come from the same data: the boundary moves by h Σκ, and diffusion lessens the slope by h Σκ².
 *
 * The flow itself spreads an error along the boundary, so the estimate is averaged over patches of side `patch`.
 */
export function estimateError(band: Band, h: number, push: number, patch: number, extrapolated: boolean): LocalError {
  const { tiles, lattice } = band;
  const { axes, spacing, shape, coarsest } = lattice;
  const [start, whole, halves] = ["start", "whole", "u"].map((name) => tiles.channel(name).view);
  const patches = new Map<number, { edges: number; difference: number; rest: number; spatial: number }>();
  const side = spacing.map((step) => Math.max(2, Math.round(patch / step)));

  tiles.eachCell(tiles.mask("start edge"), (cell) => {
    let key = 0;
    for (let axis = 0; axis < axes; axis++)
      key = key * shape[axis] + Math.floor(tiles.position(cell, axis) / side[axis]);
    let sums = patches.get(key);
    if (!sums) {
      sums = { edges: 0, difference: 0, rest: 0, spatial: 0 };
      patches.set(key, sums);
    }
    for (let k = 0; k < 2 * axes; k++) {
      const other = tiles.neighbour(cell, k >> 1, 2 * (k & 1) - 1);
      const rise = start[other] - start[cell];
      if (start[other] < 0 || rise < 0.3 * spacing[k >> 1]) continue;
      const share = -start[cell] / rise;
      const moved = halves[cell] + share * (halves[other] - halves[cell]);
      const near = extrapolated ? whole[cell] - halves[cell] : 0;
      const slope = extrapolated ? (whole[other] - halves[other] - near) / rise : 0;
      const difference = near + slope * (share * rise - moved);
      const [sum, squares] = [moved + push, -2 * slope];
      const smooth = (sum * (3 * squares - sum ** 2 / h) - push * squares) / 4;
      // The interpolant errs by about (spacing × κ)³ cells each time, and the explicit kernel by (spacing × κ)² of the move.
      const bend = Math.min(1, (coarsest * Math.abs(sum)) / h);
      sums.spatial += extrapolated ? INTERPOLATION * coarsest * bend ** 3 : LATTICE * Math.abs(sum) * bend ** 2;
      sums.difference += difference;
      sums.rest += extrapolated ? difference - smooth : 0;
      sums.edges++;
    }
  });

  // A patch that the boundary only grazes must not count as much as one that it crosses.
  const fewest =
    (0.5 * side.reduce((cells, length, axis) => cells * Math.min(length, shape[axis]), 1)) / Math.max(...side);
  let all = 0;
  for (const { edges } of patches.values()) all += edges;
  let [temporal, spatial] = [0, 0];
  for (const sums of patches.values()) {
    const weight = Math.max(sums.edges, Math.min(fewest, all), 1);
    temporal = Math.max(temporal, Math.min(Math.abs(sums.difference), Math.abs(sums.rest)) / weight);
    spatial = Math.max(spatial, sums.spatial / weight);
  }
  return { temporal, spatial };
}

const INTERPOLATION = 0.03;
const LATTICE = 0.5;
