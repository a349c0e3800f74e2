/** What a worker does with one block at each stage of smoothing. */
import { product } from "../core/grid.js";
import { arrayLike, type Label, shapeOf, widen } from "../core/region.js";
import { complete } from "../core/work.js";
import { chooseBackend } from "../kernels/choose.js";
import { idOf, phaseArray } from "../labels/phases.js";
import { Runs } from "../labels/runs.js";
import { labelIn } from "../labels/table.js";
import { bodiesIn, joinsIn, type Pieces, piecesOf } from "../segmentation/blocks/bodies.js";
import { dissolveSpecks, takeVotes } from "../segmentation/blocks/clean.js";
import { enact } from "../segmentation/blocks/enact.js";
import { Frame } from "../segmentation/blocks/patch.js";
import { fulfil, type Quota } from "../segmentation/blocks/quotas.js";
import { type GainHistogram, type Tried, tryOut } from "../segmentation/blocks/trial.js";
import { pointOf, treeOf } from "../segmentation/compare.js";
import { flowGuide } from "../smoothing/flow-guide.js";
import { WallGuide } from "../smoothing/wall-guide.js";
import { censusOf } from "./census.js";
import { type Placed, packCells, paintCells, patchOf, tilingOf } from "./halo.js";
import { loadPatch, loadView, type PlainRules, saveJournal, type View } from "./patches.js";
import type { Destination, Site, Source } from "./site.js";
import type { Scratch } from "./stores.js";

export interface InPatch {
  view: View;
  block: number;
  rules: PlainRules;
}

/** Stores a block as the numbers of its bodies, unless it has more faces than could be smoothed. */
async function survey(order: Placed & { source: Source; background: string; mostFaces: number }, site: Site) {
  const { layout, block } = order;
  const frame = new Frame(tilingOf(layout).regionOf(block), layout.shape);
  const grid = await site.read(order.source, frame.region);
  const runs = new Runs(grid.data, { ...layout, shape: frame.shape, periodic: false });
  const census = censusOf(grid, frame.region, site.input, runs);
  const isSoft = census.values.length > 2 && census.values.some((value) => !/^-?\d+$/.test(value));
  if (isSoft || census.faces > order.mostFaces) return { ...census, bodies: 0, record: "" };
  const bodies = bodiesIn(grid.data, runs, labelIn(order.background));
  const pieces = piecesOf(grid.data, runs, bodies, frame);
  runs.phases.set(bodies.ofRun);
  const data = runs.paint(phaseArray(bodies.cells.length, grid.data.length), (body) => body);
  const record = await site.scratch.save({
    ...pieces,
    ...packCells({ ...grid, data }, frame.region.low, { layout, block }),
  });
  return { ...census, bodies: bodies.cells.length, record };
}

/** Joins bodies across the seams on the low side of a block. The pieces of a block are numbered from its `first`. */
async function join(
  order: Placed & { blocks: { block: number; cells: string; first: number }[]; background: string },
  site: Site,
) {
  const { layout } = order;
  const core = tilingOf(layout).regionOf(order.block);
  const wide = widen(
    core,
    core.low.map(() => 1),
    layout.shape,
  );
  const pieces = order.blocks.map(({ cells }) => site.scratch.load<Pieces>(cells, (name) => name === "values").values);
  const joins = core.low.flatMap((start, axis) => {
    if (start === 0) return [];
    const slab = { low: wide.low, high: wide.high.with(axis, start + 1) };
    const shape = shapeOf(slab);
    const [values, numbers] = [arrayLike(pieces[0], product(shape)), new Int32Array(product(shape))];
    for (const [k, { block, cells, first }] of order.blocks.entries()) {
      const numbering = new Int32Array(pieces[k].length).map((_, piece) => first + piece);
      paintCells(site.scratch, cells, { layout, block }, slab, values, pieces[k]);
      paintCells(site.scratch, cells, { layout, block }, slab, numbers, numbering);
    }
    return joinsIn(values, numbers, { ...layout, shape, periodic: false }, labelIn(order.background));
  });
  return { joins };
}

async function specks({ view, block, rules, exempt }: InPatch & { exempt: number[] }, { scratch }: Site) {
  const patch = loadPatch(scratch, view, block, rules);
  const gone = dissolveSpecks(patch, tilingOf(view.layout).regionOf(block), new Set(exempt));
  return { gone, ...(await saveJournal(scratch, patch, view.layout, block)) };
}

/** The specks have left the accounts with this `excess`, by id. */
async function poll(
  { view, block, rules, ...order }: InPatch & { excess: [number, number][]; bound: number[] },
  { scratch }: Site,
) {
  const patch = loadPatch(scratch, view, block, rules);
  const { ids } = patch.table;
  const excess = new Map(order.excess);
  for (const [row, id] of ids.entries()) patch.excess[row] = excess.get(id) ?? 0;
  const isBusy = takeVotes(
    patch,
    tilingOf(view.layout).regionOf(block),
    new Set(order.bound.map((id) => ids.indexOf(id))),
  );
  const moves = Int32Array.from(patch.outcome().flatMap(({ cell, from, to }) => [cell, ids[from], ids[to]]));
  return { isBusy, votes: moves.length > 0 ? await scratch.save({ moves }) : undefined };
}

async function vote({ view, block, rules, votes }: InPatch & { votes: string }, { scratch }: Site) {
  const patch = loadPatch(scratch, view, block, rules);
  const { moves } = scratch.load<{ moves: Int32Array }>(votes);
  const outcome = Array.from({ length: moves.length / 3 }, (_, k) =>
    patch.moveOf(moves[3 * k], moves[3 * k + 1], moves[3 * k + 2]),
  );
  enact(patch, tilingOf(view.layout).regionOf(block), outcome);
  return saveJournal(scratch, patch, view.layout, block);
}

async function trial(order: InPatch & { upset: [number, number][]; isPartition: boolean }, { scratch, machine }: Site) {
  const { view, block, rules } = order;
  const patch = loadPatch(scratch, view, block, rules);
  const present = patch.phaseMap();
  const workspace = chooseBackend(machine.backend).open(machine.threads ?? 1);
  try {
    const guide =
      rules.keeps === "nothing"
        ? complete(flowGuide(present, rules.radius, false, machine, order.isPartition))
        : complete(WallGuide.of(present, rules.radius, workspace));
    const { histograms, tried } = tryOut(
      patch,
      present,
      guide,
      tilingOf(view.layout).regionOf(block),
      new Map(order.upset),
    );
    const joined = (part: "levels" | "counts"): number[] => histograms.flatMap((histogram) => [...histogram[part]]);
    const walls = Float64Array.from(histograms.flatMap(({ from, to, levels }) => [from, to, levels.length]));
    const arrays = { walls, levels: Int16Array.from(joined("levels")), counts: Int32Array.from(joined("counts")) };
    return { histograms: await scratch.save(arrays), tried: await scratch.save(tried) };
  } finally {
    workspace.dispose();
  }
}

export function loadHistograms(scratch: Scratch, record: string): GainHistogram[] {
  const { walls, levels, counts } = scratch.load<Pick<GainHistogram, "levels" | "counts"> & { walls: Float64Array }>(
    record,
  );
  let end = 0;
  return Array.from({ length: walls.length / 3 }, (_, k) => {
    const [from, to, length] = walls.subarray(3 * k);
    end += length;
    return { from, to, levels: levels.subarray(end - length, end), counts: counts.subarray(end - length, end) };
  });
}

async function recut(
  { view, block, rules, tried, quotas }: InPatch & { tried: string; quotas: Quota[] },
  { scratch }: Site,
) {
  const patch = loadPatch(scratch, view, block, rules);
  const short = fulfil(patch, tilingOf(view.layout).regionOf(block), scratch.load<Tried>(tried), quotas);
  return { short, ...(await saveJournal(scratch, patch, view.layout, block)) };
}

/** How far the farthest cell that a phase has lost or gained in a block lies from its others, specks and pits aside. */
async function shift({ view, block, phase }: Omit<InPatch, "rules"> & { phase: number }, { scratch }: Site) {
  const { layout } = view;
  const frame = new Frame(patchOf(layout, block), layout.shape);
  const box = { ...layout, shape: frame.shape, periodic: false };
  const { table, journals, paint } = loadView(scratch, view, frame.region);
  const isOwn = Uint8Array.from(table.phases, (other) => Number(other === phase));
  const before = paint(new Uint8Array(product(frame.shape)), isOwn);
  const after = before.slice();
  const isInCore = frame.within(tilingOf(layout).regionOf(block));
  const moved = journals.flatMap(({ cells, rows }) =>
    Array.from(rows).flatMap((row, k) => {
      const cell = frame.fromWhole(cells[k]);
      if (cell >= 0) after[cell] = isOwn[row < 0 ? ~row : row];
      return cell >= 0 && row >= 0 && isInCore(cell) ? cell : [];
    }),
  );
  let square = 0;
  for (const [one, other] of [
    [before, after],
    [after, before],
  ]) {
    const runs = new Runs(other, box);
    const tree = treeOf(
      runs,
      [...runs.phases.keys()].filter((run) => runs.phases[run]),
    );
    for (const cell of moved)
      if (one[cell] > other[cell]) square = Math.max(square, tree.leastSquare(pointOf(box, cell), square));
  }
  return { shift: String(Math.sqrt(square)) };
}

/** Writes a region of the result, and counts the cells that each label has lost and gained in it. */
async function writeSmoothed({ view, ...destination }: Destination & { view: View }, site: Site) {
  const frame = new Frame(destination.region, view.layout.shape);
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

export const smoothStages = { survey, join, specks, poll, vote, trial, recut, shift, writeSmoothed };
