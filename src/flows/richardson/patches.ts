import type { Tiles } from "../../band/tiles.js";

/** In a time t the flow spreads an error over 3.5 √t of the boundary. A patch is narrower, as it may cut a peak in two. */
const SPREAD = 2.5;

interface Patch {
  cells: number;
  signed: number;
  unsigned: number;
  squares: number;
}

/** The flow spreads an error along the boundary. This takes means of it over patches as wide as it will be by the end. */
export class Patches {
  private readonly patches = new Map<number, Patch>();
  /** The cells of a patch along each axis. */
  private readonly sides: number[];
  /** For each axis and position along it, what that adds to the number of a cell's patch. */
  private readonly offsets: Int32Array[];
  private cells = 0;

  /** An error that a step of h makes is spread over √h from the start. */
  constructor(
    private readonly tiles: Tiles,
    timeLeft: number,
    h: number,
  ) {
    const { spacing, shape, coarsest } = tiles.lattice;
    const length = Math.max(SPREAD * Math.sqrt(timeLeft + h / 4), 4 * coarsest);
    this.sides = spacing.map((step, axis) => Math.min(shape[axis], length / step));
    let stride = 1;
    this.offsets = this.sides.map((side, axis) => {
      const offsets = new Int32Array(shape[axis]).map((_, position) => stride * Math.floor(position / side));
      stride *= Math.ceil(shape[axis] / side);
      return offsets;
    });
  }

  /** Counts a cell within half a cell of the boundary. The signed errors of a patch may cancel. */
  add(cell: number, signed: number, unsigned: number): void {
    const { tiles, offsets, patches } = this;
    let key = 0;
    for (let axis = 0; axis < offsets.length; axis++) key += offsets[axis][tiles.position(cell, axis)];
    let patch = patches.get(key);
    if (!patch) {
      patch = { cells: 0, signed: 0, unsigned: 0, squares: 0 };
      patches.set(key, patch);
    }
    patch.cells++;
    patch.signed += signed;
    patch.squares += signed * signed;
    patch.unsigned += unsigned;
    this.cells++;
  }

  /** Where signed errors cancel by chance, `scatter` × the root of their summed squares stands for their sum. */
  worst(scatter = 0): number {
    // A patch that the boundary only grazes must not count as much as one that it crosses.
    const crossing = this.sides.reduce((cells, side) => cells * side) / Math.max(...this.sides);
    const least = Math.min(crossing / 2, this.cells);
    let worst = 0;
    for (const { cells, signed, unsigned, squares } of this.patches.values()) {
      worst = Math.max(
        worst,
        (Math.max(Math.abs(signed), scatter * Math.sqrt(squares)) + unsigned) / Math.max(cells, least),
      );
    }
    return worst;
  }
}
