import type { Band } from "../../band/band.js";
import { type Distance, type LevelSet, sidesOf, stripOf, unionOf } from "../../band/fields.js";
import { Neighbours } from "../../band/neighbours.js";
import { FIRST_SLOT } from "../../band/tiles.js";
import type { Forces } from "../forces/forces.js";
import type { Speed } from "../forces/forcing.js";

export interface Terms {
  readonly start: Distance;
  readonly half: LevelSet;
  readonly whole: LevelSet;
  readonly halves: LevelSet;
  readonly speeds: readonly [Speed, Speed];
}

/** What a step did to the boundary. Errors are those of its position, where they are largest. */
export interface LocalError {
  /** From the length of the step. */
  temporal: number;
  /** From the size of the cells. A shorter step does not lessen it. */
  spatial: number;
  /** From meeting an obstacle only twice a step. It does not add up over steps. */
  contact: number;
  /** The rate at which the boundary loses area, were it round: mean curvature × mean inward speed. */
  shrinking: number;
  /** The cells within half a cell of the boundary. */
  cells: number;
}

/** The errors of a step in space, in units of (spacing × curvature)³ cells, as measured on balls. */
const INTERPOLATION = 0.07;
const EXPLICIT = 0.04;
/** The error beside an obstacle, as a share of the move that it stops in half a step. */
const CONTACT = 0.5;
/** The error of high orders, in units of A q⁴, as measured on the corners of a square. */
const HIGHER = 400;
/** In a time t the flow spreads an error over 3.5 √t of the boundary. A patch is narrower, as it may cut a peak in two. */
const SPREAD = 2.5;

/** Sums over the cells along a piece of the boundary. */
class Patch {
  cells = 0;
  /** The moves in half a step: by curvature, and in all. */
  bent = 0;
  moved = 0;
  /** (spacing × curvature)³ */
  coarseness = 0;
  /** The difference of the terms where the boundary ends up. It bounds the error where an obstacle upsets the rest. */
  difference = 0;
  rest = 0;
  /** The size of the higher orders, in case the signs in the rest cancel, as they can at a corner. */
  higher = 0;
  /** The rest, and what an obstacle stops, without their signs. */
  ripple = 0;
  blocked = 0;

  add(other: Patch): void {
    this.cells += other.cells;
    this.bent += other.bent;
    this.moved += other.moved;
    this.coarseness += other.coarseness;
    this.difference += other.difference;
    this.rest += other.rest;
    this.higher += other.higher;
    this.ripple += other.ripple;
  }
}

/**
 * Estimates the error of a step of h = 2a from its terms, read where the distance "start" is zero: "half" after half the
 * step, "whole" after diffusing that again, and "u" after redistancing it first.
 *
 * On a smooth boundary with principal curvatures κ, half a step moves by A = a Σκ and lessens the slope by q = a Σκ².
 * With m for its move under all forces, u − whole is then q m − 2qA + A³/a + O(a³), and has the slope q.
 * The extrapolation removes just that part, and the rest is the estimate. A thin part or a narrow gap, which the kernel
 * reaches across, goes to the rest in full.
 */
export class ErrorEstimator {
  private readonly neighbours: Neighbours;

  constructor(
    private readonly band: Band,
    private readonly forces: Forces,
  ) {
    this.neighbours = new Neighbours(band.tiles);
  }

  /**
   * The flow spreads an error along the boundary, so the estimate is a mean over patches as wide as it will by the end.
   * An explicit step has no terms but "start" and "u".
   */
  estimate(terms: Terms, h: number, timeLeft: number, explicit: boolean): LocalError {
    const { tiles, lattice } = this.band;
    const { axes, spacing, extent, shape, coarsest } = lattice;
    const read = this.reader(terms, explicit ? h : h / 2, explicit);
    const side = spacing.map((step, axis) =>
      Math.max(1, Math.round((SPREAD * Math.sqrt(timeLeft)) / step / extent[axis])),
    );
    const lengths = side.map((count, axis) => Math.min(count * extent[axis], shape[axis]));
    const crossing = lengths.reduce((cells, length) => cells * length) / Math.max(...lengths);
    // In the last steps there is no time to smooth a wave as short as two tiles. Its crest is π/2 times its mean size.
    const wave = Math.PI / Math.max(...extent.map((cells, axis) => cells * spacing[axis]));
    const lasting = (Math.PI / 2) * Math.exp(-(timeLeft - h) * wave ** 2);
    const patches = new Map<number, Patch>();
    const all = new Patch();
    const error = { temporal: 0, spatial: 0, contact: 0, shrinking: 0, cells: 0 };

    for (let slot = FIRST_SLOT; slot < tiles.count; slot++) {
      const patch = read(slot);
      if (!patch) continue;
      let key = 0;
      for (let axis = 0; axis < axes; axis++) {
        key = key * lattice.across[axis] + Math.floor(lattice.place(tiles.tileIn(slot), axis) / side[axis]);
      }
      all.add(patch);
      error.contact = Math.max(error.contact, (CONTACT * patch.blocked) / Math.max(patch.cells, 4));
      const known = patches.get(key);
      if (known) known.add(patch);
      else patches.set(key, patch);
    }

    for (const { cells, difference, rest, higher, ripple, coarseness } of patches.values()) {
      // A patch that the boundary only grazes must not count as much as one that it crosses.
      const weight = Math.max(cells, Math.min(crossing / 2, all.cells), 1);
      const temporal = Math.max(Math.min(Math.abs(difference), Math.abs(rest)), HIGHER * higher, lasting * ripple);
      error.temporal = Math.max(error.temporal, temporal / weight);
      error.spatial = Math.max(error.spatial, ((explicit ? EXPLICIT : INTERPOLATION) * coarsest * coarseness) / weight);
    }
    error.shrinking = (all.bent * all.moved) / (Math.max(1, all.cells) * (explicit ? h : h / 2)) ** 2;
    error.cells = all.cells;
    return error;
  }

  /** A function that sums over the boundary in one slot. */
  private reader(terms: Terms, a: number, explicit: boolean): (slot: number) => Patch | undefined {
    const { band, forces, neighbours } = this;
    const { tiles, lattice } = band;
    const { axes, coarsest } = lattice;
    const weights = Float64Array.from(lattice.spacing, (step) => 1 / (2 * step) ** 2);
    const [tangents, scale] = [Math.max(1, axes - 1), coarsest ** 3 / a];
    const near = 0.501 * coarsest;
    const { inside, outside } = sidesOf(terms.start);
    const boundary = unionOf(tiles, stripOf(tiles, inside, outside), stripOf(tiles, outside, inside));
    const bounds = explicit ? undefined : forces.barriers?.bounds();
    const uniform = typeof terms.speeds[0] === "number" ? terms.speeds[0] : 0;
    const [earlier, speeds] = terms.speeds.map((speed) => (typeof speed === "number" ? undefined : speed.view));
    const [start, half, whole, halves] = [terms.start, terms.half, terms.whole, terms.halves].map((u) => u.values.view);
    const edge = boundary.view;

    return (slot) => {
      if ((edge[2 * slot] | edge[2 * slot + 1]) === 0) return undefined;
      const patch = new Patch();
      neighbours.enter(slot);
      for (let word = 2 * slot; word < 2 * slot + 2; word++) {
        for (let bits = edge[word]; bits !== 0; bits &= bits - 1) {
          const cell = 32 * word + 31 - Math.clz32(bits & -bits);
          const depth = -start[cell];
          if (Math.abs(depth) > near) continue;
          let q = 0;
          let halfSlope = 0;
          let wholeSlope = 0;
          for (let axis = 0; axis < axes; axis++) {
            const before = neighbours.before(cell, axis);
            const after = neighbours.after(cell, axis);
            const normal = weights[axis] * (start[after] - start[before]);
            halfSlope += normal * (half[after] - half[before]);
            wholeSlope += normal * (whole[after] - whole[before]);
            q += normal * (halves[after] - halves[before]);
          }
          q -= wholeSlope;
          const push = a * (earlier ? earlier[cell] : uniform);
          const laterPush = speeds ? a * speeds[cell] : push;
          const moved = half[cell] + depth * halfSlope;
          const bent = whole[cell] + depth * wholeSlope - moved + push;
          // a Σκ³. An explicit step has no q to tell a cylinder from a sphere, and takes the middle.
          const cubes = explicit
            ? (bent * bent * bent) / (a * a * tangents)
            : (bent * (3 * q - (bent * bent) / a)) / (2 * a);
          patch.cells++;
          patch.bent += bent;
          patch.moved += explicit ? bent - push : moved;
          patch.coarseness += Math.min(1, Math.abs(cubes) * scale);
          if (explicit) continue;
          // The difference is a parabola along the normal, which is followed from the cell to the boundary.
          const difference = halves[cell] - whole[cell] + depth * (q - depth * cubes) + laterPush - push;
          q -= 2 * depth * cubes;
          const atEnd = difference - 2 * q * moved;
          const rest = difference - smoothDifference(a, bent, q, moved);
          patch.difference += atEnd;
          patch.rest += rest;
          patch.ripple += Math.min(Math.abs(rest), Math.abs(atEnd));
          patch.higher += Math.abs(bent * q * q * q * q);
          if (!bounds) continue;
          patch.blocked += Math.max(0, bounds.floor[cell] - halves[cell], halves[cell] - bounds.ceiling[cell]);
        }
      }
      return patch;
    };
  }
}

/**
 * The part of the difference that is no error of the extrapolated step, from the moves A and m and the loss of slope q.
 * The second order holds on any smooth boundary. The third is that of circles, cylinders and spheres.
 */
function smoothDifference(a: number, A: number, q: number, m: number): number {
  const twist = 2 * q - (A * A) / a;
  const cubes = (A * (q + twist)) / (2 * a);
  return q * m - A * twist + 3.5 * q * A * twist + (m * (q * q + 5 * m * cubes)) / 3;
}
