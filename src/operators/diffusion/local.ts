import type { LevelSet } from "../../band/fields.js";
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

  apply(u: LevelSet): LevelSet {
    const { tiles, terms } = this;
    const { storage, kernels } = tiles;
    return storage.scope(() => {
      const [sum, spare] = [storage.channel(), storage.channel()];
      for (const [index, term] of terms.entries()) {
        // The filters of a term pass their values back and forth. Until the first term is complete, `sum` is free for that.
        const relay = index === 0 || term.length < 3 ? sum : storage.channel();
        let from = u.values;
        for (const [at, { axis, reach, taps }] of term.entries()) {
          const left = term.length - 1 - at;
          const to = left === 0 ? sum : left % 2 === 1 ? spare : relay;
          kernels.convolve(tiles.block, from, to, taps, reach, axis, Number(left === 0 && index > 0));
          from = to;
        }
        if (relay !== sum) storage.giveBack(storage.keep(relay));
      }
      return { tiles, values: sum, width: u.width };
    });
  }

  dispose(): void {
    for (const { taps } of this.terms.flat()) this.tiles.workspace.free(taps);
  }
}
