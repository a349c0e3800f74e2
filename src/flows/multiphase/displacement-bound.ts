import { CELLS, type Lattice } from "../../band/lattice.js";

/** `maxShift` for labels: the signed depth of a cell in its holder stays within that length of what it was at first. */
export class DisplacementBound {
  private readonly home: Int32Array;
  private readonly depth: Float32Array;
  private readonly shift: number;

  /** From the row-major phases at time 0, and the distances to their edges. */
  constructor(lattice: Lattice, phases: Int32Array, depths: Float32Array, maxShift: number) {
    this.home = lattice.tiled(phases, new Int32Array(lattice.tiles * CELLS));
    this.depth = lattice.tiled(depths, new Float32Array(lattice.tiles * CELLS));
    // A cell at exactly maxShift stays.
    this.shift = maxShift * (1 - 1e-4);
  }

  holds(cell: number): boolean {
    return this.depth[cell] >= this.shift;
  }

  /** The lead of a cell's holder over its challenger, as far as it is allowed. */
  limit(cell: number, holder: number, lead: number): number {
    const start = holder === this.home[cell] ? this.depth[cell] : -this.depth[cell];
    return Math.max(start - this.shift, Math.min(start + this.shift, lead));
  }
}
