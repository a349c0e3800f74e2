import type { LevelSet } from "../../band/fields.js";
import { liveCellsOf } from "../../band/fields.js";
import { Neighbours } from "../../band/neighbours.js";
import { calibration } from "../../calibration/flows.js";
import type { Forces } from "../forces/forces.js";
import { Patches } from "./patches.js";
import type { Terms } from "./step.js";

/** What a step did to the boundary. Errors are those of its position at the end of the run, where they are largest. */
export interface LocalError {
  /** From the curvature, in the time τ of the terms. It falls as τ³, but a short τ needs fine cells. */
  readonly curving: number;
  /** From taking turns between the curvature and the forcing, in the time h of the step. */
  readonly splitting: number;
  /** From meeting an obstacle only once a step. It does not add up over steps. */
  readonly contact: number;
  /** Σκ² of a ball with the boundary's mean curvature: the rate at which errors grow, unless volumes are kept. */
  readonly growth: number;
}

/** Where the boundary was, a field with less than this slope shows a part that the step has erased. */
const FLATTENED = 0.6;

/**
 * Estimates the error of an extrapolated step, on the cells at its boundary.
 *
 * whole − halves has a slope that gives Σκ², and the move m of the step gives Σκ. So its value is known beforehand
 * (expansion.ts), and the extrapolation removes just that. What is left is the estimate. A thin part or a narrow gap, which
 * the kernel reaches across, goes into it in full. Since its signs can cancel, the size τ³κ⁵ of the third order is added.
 */
export function errorOf(
  terms: Terms,
  { barriers, volume }: Forces,
  h: number,
  timeLeft: number,
): Omit<LocalError, "splitting"> {
  const { tau, extrapolation } = terms;
  const { tiles } = terms.start;
  const { axes: all, shape, spacing } = tiles.lattice;
  const axes = shape.filter((cells) => cells > 1).length;
  const curving = new Patches(tiles, timeLeft - h, h);
  const neighbours = new Neighbours(tiles);
  const perSquare = Float64Array.from(spacing, (step) => step ** -2);
  const [edge, firstEdge] = [terms.halves, terms.start].map(boundaryOf);
  const bounds = barriers?.bounds();
  const [start, half, halves, whole] = [terms.start, terms.half, terms.halves, terms.whole].map((u) => u.values.view);
  const tangents = Math.max(1, axes - 1);
  const t = h / tau;
  const found = { contact: 0, moves: 0, cells: 0 };
  let slot = -1;

  /** ∇u · ∇v / |∇v|² */
  const slopeOf = (u: Float32Array, v: Float32Array, cell: number): number => {
    if (cell >> 6 !== slot) neighbours.enter(cell >> 6);
    slot = cell >> 6;
    let rise = 0;
    let squared = 1e-30;
    for (let axis = 0; axis < all; axis++) {
      const before = neighbours.before(cell, axis);
      const after = neighbours.after(cell, axis);
      const normal = perSquare[axis] * (v[after] - v[before]);
      rise += normal * (u[after] - u[before]);
      squared += normal * (v[after] - v[before]);
    }
    return rise / squared;
  };

  tiles.eachCell(edge, (cell) => {
    if (bounds) {
      const now = start[cell] + t * (halves[cell] - start[cell]);
      const stopped = Math.max(bounds.floor[cell] - now, now - bounds.ceiling[cell]);
      found.contact = Math.max(found.contact, Math.min(stopped, Math.abs(now - start[cell])));
      if (stopped > 0) return;
    }
    const slope = Math.max(-1, Math.min(1, slopeOf(whole, halves, cell) - 1));
    const m = 2 * (halves[cell] - half[cell]);
    const q = (-slope * tau) / extrapolation.flattening;
    // With m = τ Σκ and q = τ Σκ², these are 2τ κ₁κ₂, τ² Σκ³, and τ × the larger of |κ₁| and |κ₂|.
    const product = axes < 3 ? 0 : (m * m) / tau - q;
    const cubes = m * (q - product / 2);
    const largest = (Math.abs(m) + Math.sqrt(Math.max(0, axes < 3 ? m * m : tau * (q - product)))) / 2;
    const difference = whole[cell] - halves[cell] - slope * halves[cell];
    const rest = difference - (extrapolation.ahead * cubes) / (tau * tau) + calibration.sphere * m * q * product;
    const unexplained = extrapolation.lambda * Math.sign(rest) * Math.min(Math.abs(rest), Math.abs(difference));
    const bend = Math.min(1, (largest * largest) / tau);
    const third = largest * bend * bend;
    curving.add(
      cell,
      calibration.unexplained * unexplained,
      calibration.thirdOrder * third + calibration.shortStep * (1 - t) * Math.abs(m * q),
    );
    found.moves += m;
    found.cells++;
  });
  // A part that the step erases has no cells at the new boundary.
  tiles.eachCell(firstEdge, (cell) => {
    const move = Math.abs(halves[cell] - start[cell]);
    if (move * move > tau / 16 && slopeOf(halves, start, cell) < FLATTENED) curving.add(cell, 0, move / 2);
  });
  return {
    curving: curving.worst(),
    contact: calibration.contact * found.contact,
    growth: volume ? 0 : (found.moves / Math.max(1, found.cells) / tau) ** 2 / tangents,
  };
}

/**
 * The error of splitting a step, from its ends in Strang's two orders. No curvature comes after the last step to spread its
 * error, so there the largest counts. Within `reach` of an obstacle the error is one of contact.
 */
export function splittingErrorOf(
  ends: readonly LevelSet[],
  { barriers }: Forces,
  reach: number,
  timeLeft: number,
): number {
  const { tiles } = ends[0];
  const edges = ends.map(boundaryOf);
  const bounds = barriers?.bounds();
  const [first, second] = ends.map((u) => u.values.view);
  const errors = edges.map((edge) => {
    const patches = new Patches(tiles, timeLeft, 0);
    let largest = 0;
    tiles.eachCell(edge, (cell) => {
      if (bounds && Math.min(-bounds.floor[cell], bounds.ceiling[cell]) < reach) return;
      patches.add(cell, first[cell] - second[cell], 0);
      largest = Math.max(largest, Math.abs(first[cell] - second[cell]));
    });
    return timeLeft > 0 ? patches.worst() : largest;
  });
  return calibration.splitting * Math.max(...errors);
}

/** The error of a field that was interpolated, from its difference with another interpolant. */
export function interpolationErrorOf(u: LevelSet, other: LevelSet, timeLeft: number, scatter = 0): number {
  const { tiles } = u;
  const patches = new Patches(tiles, timeLeft, 0);
  const edge = boundaryOf(u);
  const [first, second] = [u.values.view, other.values.view];
  tiles.eachCell(edge, (cell) => patches.add(cell, first[cell] - second[cell], 0));
  return patches.worst(scatter);
}

function boundaryOf(u: LevelSet): ReturnType<typeof liveCellsOf> {
  return liveCellsOf({ ...u, width: 0.501 * u.tiles.lattice.coarsest });
}
