/** The boxes in which the guide looks at one account. They follow its cells, so empty space costs nothing. */
import { product, stridesOf } from "../core/grid.js";
import { forEachRow, type Region, shapeOf, wholeOf, widen } from "../core/region.js";
import { isEmpty, overlapOf } from "../core/tiling.js";
import { BACKGROUND } from "../labels/phases.js";
import { Runs } from "../labels/runs.js";
import type { Scales } from "./scales.js";

/** What a cell is to an account. */
export const [VOID, OWN, OTHER] = [0, 1, 2];

/** The cells to score, the window of those that they depend on, and the account's runs in that. */
interface Cut {
  readonly core: Region;
  readonly window: Region;
  readonly own: Int32Array;
}

/** Halves a region for as long as it is too large, or its halves leave out much of it. */
export function* cutsOf(
  runs: Runs,
  own: Int32Array,
  region: Region,
  { halo, margin, tileCells }: Scales,
): Generator<Cut> {
  const { shape } = runs.box;
  const strides = stridesOf(shape);
  const cellsOf = ({ window }: Cut): number => product(shapeOf(window));
  const fitted = (part: Region, near: Int32Array): Cut[] => {
    const room = widen(runs.extentOf(near), margin, shape);
    const core = overlapOf(part, room);
    return near.length === 0 || isEmpty(core)
      ? []
      : [{ core, window: overlapOf(room, widen(core, halo, shape)), own: near }];
  };
  for (let cuts = fitted(region, own), cut = cuts.pop(); cut; cut = cuts.pop()) {
    const { low, high } = cut.core;
    const lengths = shapeOf(cut.core).map((length, axis) => length / halo[axis]);
    const axis = lengths.indexOf(Math.max(...lengths));
    if (lengths[axis] < 4) {
      yield cut;
      continue;
    }
    const middle = (low[axis] + high[axis]) >> 1;
    const startOf = (run: number): number => Math.floor(runs.starts[run] / strides[axis]) % shape[axis];
    const endOf = (run: number): number => startOf(run) + (axis === shape.length - 1 ? runs.lengthOf(run) : 1);
    const halves = [
      ...fitted(
        { low, high: high.with(axis, middle) },
        cut.own.filter((run) => startOf(run) < middle + halo[axis]),
      ),
      ...fitted(
        { low: low.with(axis, middle), high },
        cut.own.filter((run) => endOf(run) > middle - halo[axis]),
      ),
    ];
    const isSparse = halves.reduce((sum, half) => sum + cellsOf(half), 0) < 0.9 * cellsOf(cut);
    if (isSparse || cellsOf(cut) > tileCells) cuts.push(...halves);
    else yield cut;
  }
}

/** A window of a map as one account sees it, in a frame of one cell. Beyond a wall the frame is the mirror image. */
export class Tile {
  readonly shape: number[];
  /** `VOID`, `OWN` or `OTHER` for each cell, and the runs of those. */
  readonly kinds: Uint8Array;
  readonly runs: Runs;
  readonly accounts = new Set<number>();
  /** For each row, the number in the map that its first cell would have, and whether it passes through the core. */
  private readonly firsts: Int32Array;
  private readonly isCore: Uint8Array;
  private readonly width: number;
  private readonly columns: { from: number; to: number };

  constructor(map: Runs, phases: Int32Array, account: number, { core, window }: Cut) {
    const { shape } = map.box;
    const [last, strides] = [shape.length - 1, stridesOf(shape)];
    const low = window.low.map((start) => start - 1);
    this.shape = shapeOf(window).map((length) => length + 2);
    this.width = this.shape[last];
    this.columns = { from: core.low[last] - low[last], to: core.high[last] - low[last] };
    this.kinds = new Uint8Array(product(this.shape));
    this.firsts = new Int32Array(this.kinds.length / this.width);
    this.isCore = new Uint8Array(this.firsts.length).fill(1);
    const { kinds, width } = this;
    const [from, to] = [Math.max(0, low[last]), Math.min(shape[last], low[last] + width)];
    for (let row = 0, latest = -1; row < this.firsts.length; row++) {
      let first = 0;
      for (let axis = last - 1, rest = row; axis >= 0; rest = (rest / this.shape[axis--]) | 0) {
        const index = low[axis] + (rest % this.shape[axis]);
        first += Math.max(0, Math.min(shape[axis] - 1, index)) * strides[axis];
        if (index < core.low[axis] || index >= core.high[axis]) this.isCore[row] = 0;
      }
      this.firsts[row] = first + low[last];
      const shift = row * width - this.firsts[row];
      for (let run = map.runAt(first + from); map.starts[run] < first + to; run++) {
        const found = map.phases[run];
        if (found !== latest) this.accounts.add(found);
        latest = found;
        if (phases[found] === BACKGROUND) continue;
        const [start, end] = [Math.max(map.starts[run], first + from), Math.min(map.starts[run + 1], first + to)];
        kinds.fill(found === account ? OWN : OTHER, start + shift, end + shift);
      }
      if (low[last] < 0) kinds[row * width] = kinds[row * width + 1];
      if (low[last] + width > shape[last]) kinds[(row + 1) * width - 1] = kinds[(row + 1) * width - 2];
    }
    this.runs = new Runs(kinds, { ...map.box, shape: this.shape, periodic: false });
  }

  /** Gives 1 to the cells of the frame, and 0 to the others. */
  markFrame(marks: Uint8Array): void {
    const { low, high } = wholeOf(this.shape);
    const inner = { low: low.map(() => 1), high: high.map((end) => end - 1) };
    marks.fill(1, 0, this.kinds.length);
    forEachRow(this.shape, inner, (first, _, width) => marks.fill(0, first, first + width));
  }

  inMap(cell: number): number {
    const row = (cell / this.width) | 0;
    return this.firsts[row] + cell - row * this.width;
  }

  isInCore(cell: number): boolean {
    const row = (cell / this.width) | 0;
    const column = cell - row * this.width;
    return this.isCore[row] === 1 && column >= this.columns.from && column < this.columns.to;
  }
}
