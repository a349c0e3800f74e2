import { CELLS, type Lattice } from "../../../band/lattice.js";
import type { NumberArray } from "../../../core/grid.js";
import type { Floats, Integers, Workspace } from "../../../kernels/contract.js";

/** The phase of the lanes beyond a wall. */
export const NOBODY = -1;

/**
 * Who holds each cell, and how firmly: the state of a partition, tile by tile over the whole box.
 * The margin of a cell is min(others) − u_ℓ for its phase ℓ, which is its depth, and places the boundaries between cells.
 */
export class PartitionState {
  readonly phase: Integers;
  readonly margin: Floats;
  /** The cells of each phase. */
  readonly counts: Int32Array;
  /** 1 for each tile that this step can change. */
  readonly active: Uint8Array;

  constructor(
    readonly lattice: Lattice,
    workspace: Workspace,
    phases: number,
  ) {
    this.phase = workspace.integers(lattice.tiles * CELLS);
    this.margin = workspace.floats(lattice.tiles * CELLS);
    this.counts = new Int32Array(phases);
    this.active = new Uint8Array(lattice.tiles).fill(1);
  }

  /** From row-major data. */
  load(phases: NumberArray, margins: NumberArray): void {
    const { lattice, counts } = this;
    counts.fill(0);
    const phase = lattice.tiled(phases, this.phase.view);
    lattice.tiled(margins, this.margin.view);
    for (let word = 0; word < 2 * lattice.tiles; word++) {
      const valid = lattice.valid(word >> 1, word & 1);
      for (let bit = 0; bit < 32; bit++) {
        if (valid & (1 << bit)) counts[phase[32 * word + bit]]++;
        else phase[32 * word + bit] = NOBODY;
      }
    }
  }

  phases(): Int32Array {
    return this.lattice.untiled(this.phase.view, new Int32Array(this.lattice.cells));
  }

  margins(): Float32Array {
    return this.lattice.untiled(this.margin.view, new Float32Array(this.lattice.cells));
  }
}
