import type { Region } from "../../core/region.js";
import { OVERHANG, type Patch } from "./patch.js";

/** A cell of a patch, and the rows of two accounts. */
export interface Move {
  cell: number;
  from: number;
  to: number;
}

/**
 * Makes those of some moves that lie in a block, as far as the promises allow. A move at a seam may need one beyond it to be
 * made first, and so those are made too where one is barred.
 */
export function enact(patch: Patch, core: Region, moves: readonly Move[]): void {
  const isInCore = patch.frame.within(core);
  const barredOf = (open: Move[]): Move[] => {
    const barred = open.filter(({ cell, from, to }) => patch.of(cell) === from && !patch.move(cell, to));
    return barred.length < open.length ? barredOf(barred) : barred;
  };
  const barred = barredOf(moves.filter(({ cell }) => isInCore(cell)));
  const near = patch.around(
    barred.map(({ cell }) => cell),
    OVERHANG,
  );
  barredOf(moves.filter(({ cell }) => near.has(cell)));
}
