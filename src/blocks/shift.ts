/** The Hausdorff distance between a phase before and after, over all blocks. */
import { positionOf, product } from "../core/grid.js";
import type { Region } from "../core/region.js";
import { Subgrid } from "../core/tiling.js";
import { Runs } from "../labels/runs.js";
import { pointOf, treeOf } from "../segmentation/compare.js";
import { type Layout, patchOf, tilingOf } from "./halo.js";
import { loadView, type View } from "./patches.js";
import type { Site } from "./site.js";
import type { Scratch } from "./stores.js";

/** The square of the least distance between the cells of two regions. */
export function gapBetween(one: Region, other: Region, { spacing }: Layout): number {
  const gaps = spacing.map((_, k) => Math.max(0, one.low[k] - other.high[k] + 1, other.low[k] - one.high[k] + 1));
  return gaps.reduce((sum, cells, axis) => sum + (cells * spacing[axis]) ** 2, 0);
}

/** A distance up to this is the same within a block's halo as in the whole volume. */
export const sightOf = ({ halo, spacing }: Layout): number => Math.min(...halo.map((cells, k) => cells * spacing[k]));

/** The cells of a phase in a block with its halo, before and after. */
function sidesOf(scratch: Scratch, view: View, block: number, phase: number) {
  const frame = new Subgrid(patchOf(view.layout, block), view.layout.shape);
  const { table, journals, paint } = loadView(scratch, view, frame.region);
  const isOwn = Uint8Array.from(table.phases, (other) => Number(other === phase));
  const cells = paint(new Uint8Array(product(frame.shape)), isOwn);
  const box = { ...view.layout, shape: frame.shape, periodic: false };
  const before = new Runs(cells, box);
  for (const journal of journals)
    for (const [k, row] of journal.rows.entries())
      cells[frame.fromWhole(journal.cells[k])] = isOwn[row < 0 ? ~row : row];
  const sides = [before, new Runs(cells, box)];
  const trees = sides.map((runs) =>
    treeOf(
      runs,
      [...runs.phases.keys()].filter((run) => runs.phases[run]),
    ),
  );
  return { frame, sides, trees };
}

/**
 * How far the farthest cell that a phase has lost or gained in a block lies from its others, in its halo and in some more
 * blocks. A speck may have lain far from the rest.
 */
export async function shift(
  order: { view: View; block: number; phase: number; more?: { view: View; block: number }[] },
  { scratch }: Site,
) {
  const { layout } = order.view;
  const { frame, sides, trees } = sidesOf(scratch, order.view, order.block, order.phase);
  const isInCore = frame.within(tilingOf(layout).regionOf(order.block));
  const far: { cell: Region; side: number; square: number }[] = [];
  let near = 0;
  sides[1].forEachChange(sides[0], (from, to, has) => {
    for (let cell = from; cell < to; cell++) {
      if (!isInCore(cell)) continue;
      const square = trees[1 - has].leastSquare(pointOf(sides[0].box, cell), near);
      const low = positionOf(frame.toWhole(cell), layout.shape);
      if (square <= sightOf(layout) ** 2) near = Math.max(near, square);
      else far.push({ cell: { low, high: low.map((index) => index + 1) }, side: 1 - has, square });
    }
  });
  for (const { view, block } of order.more ?? []) {
    const region = patchOf(layout, block);
    const open = far.filter(({ cell, square }) => gapBetween(cell, region, layout) < square);
    const others = open.length > 0 ? sidesOf(scratch, view, block, order.phase).trees : [];
    for (const one of open) {
      const point = one.cell.low.map((index, axis) => (index - region.low[axis]) * layout.spacing[axis]);
      one.square = Math.min(one.square, others[one.side].leastSquare(point, 0));
    }
  }
  const square = far.reduce((most, one) => Math.max(most, one.square), near);
  return { shift: String(Math.sqrt(square)), remains: sides[1].phases.includes(1) };
}
