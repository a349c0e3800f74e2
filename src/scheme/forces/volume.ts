import type { Band } from "../band.js";
import type { RunState } from "../run.js";
import { CELLS } from "../tiles/lattice.js";
import { FIRST_SLOT } from "../tiles/tiles.js";
import type { Barriers } from "./barriers.js";
import { Bodies } from "./bodies.js";

/**
 * Keeps the volume of each body, or of all together, by lowering the diffused field by a constant λ for each: the
 * Lagrange multiplier of the constraint. A cell counts by a ramp one cell wide, so the volume is continuous in λ.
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
  private near = new Int32Array(0);

  constructor(
    private readonly band: Band,
    mode: "total" | "each",
    private readonly barriers: Barriers | undefined,
  ) {
    if (mode === "each") this.bodies = new Bodies(band);
  }

  /** Before a step: notes what there is to keep. */
  open(): void {
    const { tiles } = this.band;
    this.count = this.bodies?.find() ?? 1;
    this.targets = this.survey().volumes;
    for (const [at, anchor] of this.anchors.entries()) {
      const body = this.ownerOf(tiles.slotOf(Math.floor(anchor / CELLS)) * CELLS + (anchor % CELLS));
      if (body >= 0) this.targets[body] += this.debts[at];
    }
  }

  /** Lowers the diffused field. */
  apply(): void {
    const { band } = this;
    const shifts = this.solve();
    const u = band.u.view;
    // A flat cell outside goes down as far as any, so that it never wins as a source.
    const largest = shifts.reduce((most, shift) => Math.max(most, shift), 0);
    for (let cell = FIRST_SLOT * CELLS, end = band.tiles.count * CELLS; cell < end; cell++) {
      const body = this.ownerOf(cell);
      u[cell] -= body < 0 ? largest : shifts[body];
    }
  }

  /** After the redistancing: notes what is owed. */
  close(): void {
    const { volumes, edges } = this.survey();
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
  private survey(): { volumes: Float64Array<ArrayBuffer>; edges: Int32Array } {
    const { tiles, lattice } = this.band;
    const u = this.band.u.view;
    const volumes = new Float64Array(this.count);
    const edges = new Int32Array(this.count).fill(-1);
    for (let cell = FIRST_SLOT * CELLS; cell < tiles.count * CELLS; cell++) {
      const share = 0.5 - u[cell] / lattice.coarsest;
      const body = this.ownerOf(cell);
      if (share <= 0 || body < 0 || !tiles.isInBox(cell)) continue;
      volumes[body] += Math.min(1, share);
      if (u[cell] < 0 && (edges[body] < 0 || u[cell] > u[edges[body]])) edges[body] = cell;
    }
    return { volumes, edges };
  }

  /** Newton's method on all the bodies at once, each within a bracket that it halves when a step would leave it. */
  private solve(): Float64Array {
    const { band, count, targets } = this;
    const { tiles } = band;
    const ramp = band.lattice.coarsest;
    const bounds = this.barriers?.bounds();
    const u = band.u.view;
    const farthest = band.width - ramp;
    const deep = new Float64Array(count);
    const low = new Float64Array(count).fill(Infinity);
    if (this.near.length < u.length) this.near = new Int32Array(u.length);
    const { near } = this;
    let listed = 0;
    for (let cell = FIRST_SLOT * CELLS; cell < tiles.count * CELLS; cell++) {
      const body = this.ownerOf(cell);
      if (u[cell] >= farthest + ramp / 2 || body < 0 || !tiles.isInBox(cell)) continue;
      // A body keeps at least its lowest cell.
      low[body] = Math.min(low[body], Math.max(-farthest, u[cell] + 0.01 * ramp));
      if (u[cell] <= -farthest - ramp / 2) deep[body]++;
      else near[listed++] = cell;
    }

    for (let body = 0; body < count; body++) low[body] = Math.min(low[body], farthest);
    const high = new Float64Array(count).fill(farthest);
    const shifts = low.map((least) => Math.max(least, 0));
    for (let round = 0, settled = false; round < 40 && !settled; round++) {
      const volumes = deep.slice();
      const slopes = new Float64Array(count);
      for (let at = 0; at < listed; at++) {
        const cell = near[at];
        const body = this.ownerOf(cell);
        const free = u[cell] - shifts[body];
        const value = bounds ? Math.max(bounds.floor[cell], Math.min(bounds.ceiling[cell], free)) : free;
        const share = 0.5 - value / ramp;
        if (share <= 0) continue;
        volumes[body] += Math.min(1, share);
        if (share < 1 && value === free) slopes[body] += 1 / ramp;
      }
      settled = true;
      for (let body = 0; body < count; body++) {
        const lack = targets[body] - volumes[body];
        if (Math.abs(lack) < 1e-9) continue;
        (lack > 0 ? low : high)[body] = shifts[body];
        const newton = shifts[body] + lack / slopes[body];
        const next = newton >= low[body] && newton <= high[body] ? newton : (low[body] + high[body]) / 2;
        if (Math.abs(next - shifts[body]) > 1e-3 * ramp) settled = false;
        shifts[body] = next;
      }
    }
    return shifts;
  }
}
