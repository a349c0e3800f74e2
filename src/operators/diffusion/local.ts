import type { Tiles } from "../../band/tiles.js";
import type { Floats } from "../../kernels/contract.js";
import { reachOf, type Stencil } from "./filters.js";

/** How many cells a stencil reaches along each axis. */
export function stencilReach(stencil: Stencil, axes: number): number[] {
  const reach = new Array<number>(axes).fill(0);
  for (const filter of stencil.flat()) reach[filter.axis] = Math.max(reach[filter.axis], reachOf(filter));
  return reach;
}

/** K * u on the tiles, for a kernel of short reach. */
export class LocalKernel {
  readonly reach: readonly number[];
  private readonly terms: { axis: number; reach: number; taps: Floats }[][];

  constructor(
    private readonly tiles: Tiles,
    stencil: Stencil,
  ) {
    this.reach = stencilReach(stencil, tiles.lattice.axes);
    this.terms = stencil.map((term) =>
      term.map((filter) => {
        const taps = tiles.workspace.floats(filter.taps.length);
        taps.view.set(filter.taps);
        return { axis: filter.axis, reach: reachOf(filter), taps };
      }),
    );
  }

  /** Replaces the channel "u". */
  apply(): void {
    const { tiles, terms } = this;
    for (const [index, term] of terms.entries()) {
      // The sum grows in "plus". Until the first term is complete, that channel is free to pass values on as well.
      const relay = index === 0 ? "plus" : "relay";
      let from = "u";
      for (const [at, { axis, reach, taps }] of term.entries()) {
        const left = term.length - 1 - at;
        const to = left === 0 ? "plus" : left % 2 === 1 ? "minus" : relay;
        const accumulate = Number(left === 0 && index > 0);
        tiles.kernels.convolve(tiles.block, tiles.channel(from), tiles.channel(to), taps, reach, axis, accumulate);
        from = to;
      }
    }
    tiles.swap("u", "plus");
  }

  dispose(): void {
    for (const { taps } of this.terms.flat()) this.tiles.workspace.free(taps);
  }
}
