import type { Band } from "../../band/band.js";
import type { LevelSet } from "../../band/fields.js";
import { CELLS } from "../../band/lattice.js";
import { Neighbours } from "../../band/neighbours.js";
import { FIRST_SLOT } from "../../band/tiles.js";
import type { RunState } from "../../core/plan.js";
import type { Floats } from "../../kernels/contract.js";
import type { Barriers } from "./barriers.js";
import { Bodies } from "./bodies.js";
import { resolutionOf, THICK } from "./resolution.js";
import { FREE, VolumeConstraint } from "./volume-constraint.js";

/** The narrowest ramp, as a share of a cell. */
const NARROWEST = 0.1;

/**
 * Keeps the volume of each body, or of all together, by lowering the diffused field by a constant λ for each: the
 * Lagrange multiplier of the constraint. A cell counts by a ramp as wide as the cell is deep along the normal, so the volume
 * is continuous in λ. Where thick slices do not resolve a part, the ramp is narrow, and what is kept is its count of cells.
 *
 * Only changes of volume are measured, which needs no cell outside the band. What the redistancing gains or loses is a
 * debt that the next step repays, so errors do not add up. A debt is tied to a cell, and so follows its body through
 * merging and splitting.
 */
export class VolumeKeeper {
  private readonly bodies: Bodies | undefined;
  private count = 0;
  /** For each body, the cells that its part of the band should hold. */
  private targets = new Float64Array(0);
  private debts = new Float64Array(0);
  /** For each debt, the tile and the lane of its cell, as tile × 64 + lane. */
  private anchors = new Float64Array(0);
  private readonly constraint: VolumeConstraint;
  /** The width of each cell's ramp, where the slices are thick. */
  private ramps?: Float32Array;
  private shares = new Float32Array(0);

  constructor(
    private readonly band: Band,
    mode: "total" | "each",
    private readonly barriers: Barriers | undefined,
  ) {
    this.constraint = new VolumeConstraint(1e-3 * band.lattice.finest);
    if (mode === "each") this.bodies = new Bodies(band);
  }

  /** Before a step: notes what there is to keep. */
  open(field: LevelSet): void {
    const { tiles } = this.band;
    this.count = this.bodies?.find(field) ?? 1;
    this.targets = this.survey(field).volumes;
    for (const [at, anchor] of this.anchors.entries()) {
      const body = this.ownerOf(tiles.slotOf(Math.floor(anchor / CELLS)) * CELLS + (anchor % CELLS));
      if (body >= 0) this.targets[body] += this.debts[at];
    }
  }

  /** Lowers a field by what gives the volumes back to the diffused one. Where mobilities differ, each cell takes its share. */
  apply(field: LevelSet, diffused = field, mobilities?: Floats): void {
    const { band } = this;
    const shares = mobilities && this.sharesOf(mobilities);
    const shifts = this.solve(diffused, shares);
    const u = field.values.view;
    // A flat cell outside goes down as far as any, so that it is never the argmin.
    const largest = shifts.reduce((most, shift) => Math.max(most, shift), 0);
    for (let cell = FIRST_SLOT * CELLS, end = band.tiles.count * CELLS; cell < end; cell++) {
      const body = this.ownerOf(cell);
      u[cell] -= (body < 0 ? largest : shifts[body]) * (shares ? shares[cell] : 1);
    }
  }

  /** After the redistancing: notes what is owed. */
  close(field: LevelSet): void {
    const { volumes, edges } = this.survey(field);
    const owing = [...edges.keys()].filter((body) => edges[body] >= 0);
    this.debts = Float64Array.from(owing, (body) => this.targets[body] - volumes[body]);
    this.anchors = Float64Array.from(
      owing,
      (body) => this.band.tiles.tileIn(edges[body] >> 6) * CELLS + (edges[body] & 63),
    );
  }

  save({ arrays }: RunState): void {
    Object.assign(arrays, { debts: this.debts, anchors: this.anchors });
  }

  restore({ arrays }: RunState): void {
    this.debts = Float64Array.from(arrays.debts);
    this.anchors = Float64Array.from(arrays.anchors);
  }

  private ownerOf(cell: number): number {
    return this.bodies ? this.bodies.owners[cell] : 0;
  }

  /** Each body's volume in the band, in cells, and its inside cell nearest the boundary. */
  private survey(field: LevelSet): { volumes: Float64Array<ArrayBuffer>; edges: Int32Array } {
    const { tiles, lattice } = this.band;
    const ramps = this.fitRamps(field);
    const u = field.values.view;
    const volumes = new Float64Array(this.count);
    const edges = new Int32Array(this.count).fill(-1);
    for (let cell = FIRST_SLOT * CELLS; cell < tiles.count * CELLS; cell++) {
      const share = 0.5 - u[cell] / (ramps ? ramps[cell] : lattice.coarsest);
      const body = this.ownerOf(cell);
      if (share <= 0 || body < 0 || !tiles.isInBox(cell)) continue;
      volumes[body] += Math.min(1, share);
      if (u[cell] < 0 && (edges[body] < 0 || u[cell] > u[edges[body]])) edges[body] = cell;
    }
    return { volumes, edges };
  }

  private fitRamps(field: LevelSet): Float32Array | undefined {
    const { tiles, lattice } = this.band;
    const { spacing, finest, coarsest } = lattice;
    if (coarsest < THICK * finest) return undefined;
    const u = field.values.view;
    if (!this.ramps || this.ramps.length < u.length) this.ramps = new Float32Array(u.length);
    const ramps = this.ramps.fill(coarsest);
    const narrowed = (width: number, share: number): number => Math.max(NARROWEST * finest, share * share * width);
    const neighbours = new Neighbours(tiles);
    const [before, after] = [0, 1].map(() => new Float64Array(spacing.length));
    for (let cell = FIRST_SLOT * CELLS; cell < tiles.count * CELLS; cell++) {
      if ((cell & 63) === 0) neighbours.enter(cell >> 6);
      if (Math.abs(u[cell]) >= coarsest || !tiles.isInBox(cell)) continue;
      for (let axis = 0; axis < spacing.length; axis++) {
        before[axis] = u[cell] - u[neighbours.before(cell, axis)];
        after[axis] = u[neighbours.after(cell, axis)] - u[cell];
      }
      let [depth, resolved] = [finest, 1];
      for (let axis = 0; axis < spacing.length; axis++) {
        const share = resolutionOf(before, after, spacing, axis);
        depth = Math.max(depth, Math.min(Math.abs(before[axis] + after[axis]) / 2, spacing[axis]));
        resolved = Math.min(resolved, share);
        // Nor does the cell across the boundary know where it passes.
        for (let side = 0; side < 2 && share < 1; side++) {
          const other = side ? neighbours.after(cell, axis) : neighbours.before(cell, axis);
          if (u[other] < 0 !== u[cell] < 0) ramps[other] = Math.min(ramps[other], narrowed(coarsest, share));
        }
      }
      ramps[cell] = Math.min(ramps[cell], narrowed(depth, resolved));
    }
    return ramps;
  }

  /** Each mobility as a share of the largest in the band. None is 0, since it divides. */
  private sharesOf(mobilities: Floats): Float32Array {
    const used = mobilities.view.subarray(0, this.band.tiles.count * CELLS);
    if (this.shares.length < used.length) this.shares = new Float32Array(mobilities.view.length);
    let largest = Number.MIN_VALUE;
    for (let cell = 0; cell < used.length; cell++) if (used[cell] > largest) largest = used[cell];
    for (let cell = 0; cell < used.length; cell++) this.shares[cell] = Math.max(1e-9, used[cell] / largest);
    return this.shares;
  }

  private solve(field: LevelSet, shares?: Float32Array): Float64Array {
    const { constraint, ramps } = this;
    const { tiles } = field;
    const { coarsest, finest } = tiles.lattice;
    const bounds = this.barriers?.bounds();
    const u = field.values.view;
    const farthest = field.width - coarsest;
    const wanted = this.targets.slice();
    const lowest = new Float64Array(this.count).fill(farthest);
    for (let cell = FIRST_SLOT * CELLS, end = tiles.count * CELLS; cell < end; cell++) {
      const body = this.ownerOf(cell);
      if (u[cell] >= farthest + coarsest / 2 || body < 0 || !tiles.isInBox(cell)) continue;
      // A cell that takes only a share of λ is so much further from changing sides.
      const far = shares ? 1 / shares[cell] : 1;
      // A body keeps at least its lowest cell.
      lowest[body] = Math.min(lowest[body], Math.max(-farthest, far * (u[cell] + 0.01 * finest)));
      const lead = -far * u[cell];
      const ramp = far * (ramps ? ramps[cell] : coarsest);
      if (u[cell] <= -farthest - coarsest / 2) wanted[body]--;
      else if (bounds) constraint.add(body, FREE, lead, ramp, -far * bounds.ceiling[cell], -far * bounds.floor[cell]);
      else constraint.add(body, FREE, lead, ramp);
    }
    return constraint.solve(wanted, lowest, farthest);
  }
}
