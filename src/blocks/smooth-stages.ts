/** What a worker does with one block at each stage of smoothing. */

import { product } from "../core/grid.js";
import { lastAtMost } from "../core/growing.js";
import { arrayLike, type Label, widen } from "../core/region.js";
import { Subgrid, shifted } from "../core/tiling.js";
import { complete } from "../core/work.js";
import { chooseBackend } from "../kernels/choose.js";
import { BACKGROUND } from "../labels/phases.js";
import { bodiesOf, Runs } from "../labels/runs.js";
import { idOf } from "../labels/table.js";
import { OVERHANG } from "../segmentation/blocks/patch.js";
import type { Quota } from "../smoothing/budget.js";
import { listMoves, type Moves } from "../smoothing/moves.js";
import { Refinement } from "../smoothing/refinement.js";
import { dissolveSpecks } from "../smoothing/specks.js";
import { tilingOf } from "./halo.js";
import { type InPatch, loadView, Patch, type View } from "./patches.js";
import { shift } from "./shift.js";
import type { Destination, Site } from "./site.js";

/** Reports the id of the account that took each of the bodies with these first cells, or −1. */
async function specks(order: InPatch & { firsts: number[] }, { scratch }: Site) {
  const patch = new Patch(scratch, order);
  const { map, frame, table } = patch;
  const runs = new Runs(map.accounts, map.box);
  const bodies = bodiesOf(runs, (row) => table.phases[row] !== BACKGROUND);
  const firsts = Int32Array.from(order.firsts, (cell) => frame.fromWhole(cell));
  const { result, journal } = await patch.change(dissolveSpecks(map, firsts, runs, bodies));
  return { journal, takers: Array.from(result, (row) => table.ids[row] ?? -1) };
}

/** Stores the moves of a block and of its overhang, with the ids of their accounts. */
async function guide(order: InPatch & { overruns: [id: number, cells: number][] }, { scratch, machine }: Site) {
  const { layout } = order.view;
  const { map, frame, table } = new Patch(scratch, order);
  const known = new Map(order.overruns);
  const overruns = Array.from(table.ids, (id) => known.get(id) ?? 0);
  const margins = layout.shape.map(() => OVERHANG);
  const region = shifted(widen(tilingOf(layout).regionOf(order.block), margins, layout.shape), frame.region.low);
  const workspace = chooseBackend(machine.backend).open(machine.threads ?? 1);
  try {
    const moves = complete(listMoves(map, region, { overruns }, workspace));
    if (moves.cells.length === 0) return {};
    return { moves: await scratch.save({ ...moves, to: moves.to.map((row) => table.ids[row]) }) };
  } finally {
    workspace.dispose();
  }
}

async function move(order: InPatch & { moves: string; quotas?: Quota[] }, { scratch }: Site) {
  const patch = new Patch(scratch, order);
  const { map, frame } = patch;
  const { ids } = patch.table;
  const renamed = (quotas: Quota[], name: (account: number) => number): Quota[] =>
    quotas.map(({ from, to, cells }) => ({ from: name(from), to: name(to), cells }));
  const rowOf = (id: number): number => lastAtMost(ids, id);
  const moves = scratch.load<Moves>(order.moves);
  const isInCore = frame.within(tilingOf(order.view.layout).regionOf(order.block));
  const refinement = new Refinement(map, { ...moves, to: moves.to.map(rowOf) }, isInCore);
  const { result, journal } = await patch.change(refinement.move(order.quotas && renamed(order.quotas, rowOf)));
  const offers = refinement.offers().map((value, at) => (at % 4 < 2 ? ids[value] : value));
  return {
    journal,
    growth: [...ids].flatMap((id, row): [number, number][] => (map.growth[row] ? [[id, map.growth[row]]] : [])),
    unmet: renamed(result, (row) => ids[row]),
    offers: await scratch.save({ offers }),
  };
}

/** Writes a region of the result, and counts the cells that each label has lost and gained in it. */
async function writeSmoothed({ view, ...destination }: Destination & { view: View }, site: Site) {
  const frame = new Subgrid(destination.region, view.layout.shape);
  const { table, journals, paint } = loadView(site.scratch, view, frame.region);
  const data = paint(arrayLike(table.values, product(frame.shape)), table.values);
  const before = new Map<number, Label>();
  for (const { cells, rows } of journals) {
    for (const [k, row] of rows.entries()) {
      const cell = frame.fromWhole(cells[k]);
      if (cell < 0) continue;
      if (!before.has(cell)) before.set(cell, data[cell]);
      data[cell] = table.values[row < 0 ? ~row : row];
    }
  }
  await site.write(destination, data);
  const changes = new Map<Label, [label: string, lost: number, gained: number]>();
  const changeOf = (label: Label) => changes.get(label) ?? changes.set(label, [String(idOf(label)), 0, 0]).get(label);
  for (const [cell, label] of before) {
    const [left, joined] = data[cell] === label ? [] : [changeOf(label), changeOf(data[cell])];
    if (left && joined) [left[1], joined[2]] = [left[1] + 1, joined[2] + 1];
  }
  return { changes: [...changes.values()] };
}

export const smoothStages = { specks, guide, move, shift, writeSmoothed };
