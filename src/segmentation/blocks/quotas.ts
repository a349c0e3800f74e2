/** The last stage of smoothing in a block: it makes those moves of its trial that it was allotted. */
import type { Region } from "../../core/region.js";
import { enact, type Move } from "./enact.js";
import type { Patch } from "./patch.js";
import type { Tried } from "./trial.js";

/** So many moves from one account to another, by id. `least` is the level that the whole wall goes down to; a repair has none. */
export interface Quota {
  from: number;
  to: number;
  moves: number;
  least?: number;
}

/** Returns by how many moves each quota fell short. */
export function fulfil(patch: Patch, core: Region, tried: Tried, quotas: readonly Quota[]): number[] {
  const rowOf = new Map(Array.from(patch.table.ids, (id, row) => [id, row]));
  const isInCore = patch.frame.within(core);
  const routes = new Map<number, number[]>();
  const keyOf = (from: number, to: number): number => (rowOf.get(from) ?? 0) * rowOf.size + (rowOf.get(to) ?? 0);
  for (const { from, to } of quotas) routes.set(keyOf(from, to), []).set(keyOf(to, from), []);
  for (let move = 0; move < tried.cells.length; move++) routes.get(keyOf(tried.from[move], tried.to[move]))?.push(move);
  const { cells, levels } = tried;
  const moveOf = (cell: number, { from, to }: Quota): Move => patch.moveOf(cell, from, to);

  /** The best of the moves that are not made yet, and of the opposite ones taken back. */
  const repair = (quota: Quota): number => {
    const ways = [1, -1].flatMap((sign) => {
      const listed = routes.get(sign > 0 ? keyOf(quota.from, quota.to) : keyOf(quota.to, quota.from)) ?? [];
      return listed.flatMap((move) => (isInCore(cells[move]) ? { cell: cells[move], level: sign * levels[move] } : []));
    });
    let due = quota.moves;
    for (const { cell } of ways.sort((one, other) => other.level - one.level)) {
      const { from, to } = moveOf(cell, quota);
      if (due > 0 && patch.of(cell) === from && patch.move(cell, to)) due--;
    }
    return due;
  };

  const chosen: [number, Move][] = [];
  for (const quota of quotas) {
    if (quota.least === undefined) continue;
    let due = quota.moves;
    for (const move of routes.get(keyOf(quota.from, quota.to))?.sort((one, other) => levels[other] - levels[one]) ??
      []) {
      if (isInCore(cells[move]) ? due-- > 0 : levels[move] > quota.least)
        chosen.push([move, moveOf(cells[move], quota)]);
    }
  }
  enact(
    patch,
    core,
    chosen.sort(([one], [other]) => one - other).map(([, move]) => move),
  );
  return quotas.map((quota) => (quota.least === undefined ? repair(quota) : 0));
}
