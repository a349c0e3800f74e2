/**
 * The cells of a block as its neighbours read them. The block is cut at a halo's depth from each face into 3ᴺ parts, and
 * each is stored by itself, as runs. So a halo costs what it holds, however the input was chunked.
 */
import type { Grid, TypedArray } from "../core/grid.js";
import { arrayLike, crop, forEachRow, type Region, shapeOf, widen } from "../core/region.js";
import { isEmpty, overlapOf, shifted, Tiling } from "../core/tiling.js";
import { Runs } from "../labels/runs.js";
import type { Arrays, Scratch } from "./stores.js";

/** How a volume is cut. Axes of one cell are left out. */
export interface Layout {
  shape: number[];
  spacing: number[];
  block: number[];
  halo: number[];
}

/** A block of a layout. Where its cells have several values, `plane` says which. */
export interface Placed {
  layout: Layout;
  block: number;
  plane?: number;
}

export const tilingOf = ({ shape, block }: Layout): Tiling => new Tiling(shape, block);

/** A block with its halo. */
export function patchOf(layout: Layout, block: number): Region {
  return widen(tilingOf(layout).regionOf(block), layout.halo, layout.shape);
}

/** The middle part is at the middle of the list. Some may be empty. */
export function partsOf({ low, high }: Region, halo: readonly number[]): Region[] {
  return low.reduce<Region[]>(
    (parts, start, axis) => {
      const inner = Math.min(start + halo[axis], high[axis]);
      const cuts = [start, inner, Math.max(inner, high[axis] - halo[axis]), high[axis]];
      return parts.flatMap((part) =>
        [0, 1, 2].map((k) => ({ low: [...part.low, cuts[k]], high: [...part.high, cuts[k + 1]] })),
      );
    },
    [{ low: [], high: [] }],
  );
}

/** `grid` holds a region of the volume from `origin`, which includes the block. */
export function packCells(grid: Grid, origin: readonly number[], { layout, block, plane = 0 }: Placed): Arrays {
  const arrays: Arrays = {};
  for (const [index, part] of partsOf(tilingOf(layout).regionOf(block), layout.halo).entries()) {
    if (isEmpty(part)) continue;
    const { data, shape } = crop(grid, shifted(part, origin));
    const { starts, count, rows } = new Runs(data, { shape, spacing: shape, periodic: false });
    let kept = count === rows.length - 1 ? 1 : count;
    for (let run = 1; run < count && kept === 1; run++) if (data[starts[run]] !== data[0]) kept = count;
    const [values, lengths] = [
      arrayLike(data, kept),
      shape[shape.length - 1] < 2 ** 16 ? new Uint16Array(kept) : new Int32Array(kept),
    ];
    for (let run = 0; run < kept; run++) {
      values[run] = data[starts[run]];
      lengths[run] = starts[run + 1] - starts[run];
    }
    arrays[`${index}.values.${plane}`] = values;
    // A part of one value has no lengths.
    if (kept > 1) arrays[`${index}.lengths.${plane}`] = lengths;
  }
  return arrays;
}

/**
 * Paints what a block has of a region into `target`, which holds that region and is zero there. With `table`, a cell gets
 * the entry for its value.
 */
export function paintCells(
  scratch: Scratch,
  record: string,
  { layout, block, plane = 0 }: Placed,
  region: Region,
  target: TypedArray,
  table?: ArrayLike<number | bigint>,
): void {
  const parts = partsOf(tilingOf(layout).regionOf(block), layout.halo);
  const isWanted = parts.map((part) => !isEmpty(overlapOf(part, region)));
  const arrays = scratch.load(record, (name) => isWanted[Number.parseInt(name, 10)] && name.endsWith(`.${plane}`));
  for (const [index, part] of parts.entries()) {
    if (!isWanted[index]) continue;
    let values = arrays[`${index}.values.${plane}`];
    if (table) {
      const stored = values;
      values = arrayLike(target, stored.length);
      for (let run = 0; run < stored.length; run++) values[run] = table[Number(stored[run])];
    }
    paintRuns(values, arrays[`${index}.lengths.${plane}`] as Int32Array | undefined, part, region, target);
  }
}

function paintRuns(
  values: TypedArray,
  lengths: Int32Array | undefined,
  part: Region,
  region: Region,
  target: TypedArray,
): void {
  const shared = overlapOf(part, region);
  const inRegion = shifted(shared, region.low);
  if (!lengths) {
    if (values[0])
      forEachRow(shapeOf(region), inRegion, (at, _, width) => target.fill(values[0] as never, at, at + width));
    return;
  }
  // A plane is a volume of one slice.
  const [[z0, y0, x0], [z1, y1, x1], [depth, rows, columns]] = [
    [0, ...shifted(part, region.low).low],
    [1, ...shifted(part, region.low).high],
    [1, ...shapeOf(region)],
  ].map((ends) => ends.slice(-3));
  for (let z = z0, run = 0; z < z1; z++) {
    for (let y = y0; y < y1; y++) {
      const row = z >= 0 && z < depth && y >= 0 && y < rows ? (z * rows + y) * columns : -1;
      for (let x = x0; x < x1; x += lengths[run++]) {
        const value = values[run];
        if (row < 0 || !value) continue;
        const end = row + Math.min(columns, x + lengths[run]);
        let cell = row + Math.max(0, x);
        if (end - cell > 16) target.fill(value as never, cell, end);
        else while (cell < end) target[cell++] = value;
      }
    }
  }
}
