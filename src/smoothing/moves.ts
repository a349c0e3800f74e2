/** The boundary moves that the guide suggests. It scores each account alone, tile by tile, so its memory is a tile's. */

import { type Box, locate } from "../core/box.js";
import { product, stridesOf, type TypedArray } from "../core/grid.js";
import { Growing } from "../core/growing.js";
import { arrayLike, crop, forEachRow, type Region, shapeOf, wholeOf, widen } from "../core/region.js";
import { shifted, Tiling } from "../core/tiling.js";
import type { Work } from "../core/work.js";
import type { Workspace } from "../kernels/contract.js";
import { BACKGROUND, type PhaseArray } from "../labels/phases.js";
import { Runs } from "../labels/runs.js";
import { Guide, Scales } from "./guide.js";
import type { Relabelling } from "./relabelling.js";

/** Cells, the account that each could go to, and how far it lies on that one's side, in cells of the finest spacing. */
export interface Moves {
  readonly cells: Int32Array;
  readonly to: Int32Array;
  readonly gains: Float32Array;
}

export interface Listing {
  /** By how many cells each account lies outside its volume budget. Its walls must then be able to move so much further. */
  readonly overruns: ArrayLike<number>;
  readonly probabilities?: Float32Array | Float64Array;
  /** Gets the gain of every cell near a boundary. */
  readonly gains?: Float32Array;
}

/** A move that loses more is not listed, unless a budget calls for it. */
const GREATEST_LOSS = 0.4;
/** A wall that is this many cells away says no more than a mask does. */
export const CERTAIN = 2;
/** The cells that a tile should have with its halo. */
const TILE_CELLS = 2 ** 20;

/** Tiles of about equal size, which are at least twice as long as their two halos. */
export function tilingFor(shape: readonly number[], { halo }: Scales): Tiling {
  const scale = Math.max(6, Math.min(20, (TILE_CELLS / product(halo)) ** (1 / shape.length)));
  const counts = shape.map((length, axis) => Math.ceil(length / ((scale - 2) * halo[axis])));
  return new Tiling(
    shape,
    shape.map((length, axis) => Math.ceil(length / counts[axis])),
  );
}

/** Lists the moves of the cells in a region, from where they were before any moved. */
export function* listMoves(map: Relabelling, region: Region, listing: Listing, workspace: Workspace): Work<Moves> {
  const { box, rules } = map;
  const scales = new Scales(box.spacing, rules);
  const guide = new Guide(workspace, scales, rules);
  const tiling = tilingFor(shapeOf(region), scales);
  const [cells, to, gains] = [new Growing(Int32Array), new Growing(Int32Array), new Growing(Float32Array)];
  const origin = region.low.map((start) => -start);
  for (const index of tiling.all) {
    const core = shifted(tiling.regionOf(index), origin);
    const tile = new Tile(map, core, scales, listing);
    for (let step = 1; step <= scales.steps; step++) {
      for (const share of tile.score(guide)) yield (index + (step - 1 + share) / scales.steps) / tiling.count;
      if (rules.keeps === "nothing") tile.advance();
    }
    tile.forEachMove((cell, account, gain) => {
      if (listing.gains) listing.gains[cell] = gain;
      if (gain < -GREATEST_LOSS && tile.depth === 0) return;
      cells.push(cell);
      to.push(account);
      gains.push(gain);
    });
  }
  guide.dispose();
  return { cells: cells.finish(), to: to.finish(), gains: gains.finish() };
}

/** A part of the map with its halo, and each cell's best rival to its own account. */
class Tile {
  /** How far the walls may have to move beyond the guide's. */
  depth = 0;
  private readonly window: Region;
  private readonly shape: number[];
  private readonly accounts: PhaseArray;
  private probabilities?: Float32Array | Float64Array;
  /** For each cell, 1 + its place in the lists, or 0. */
  private readonly places: Int32Array;
  private readonly cells = new Growing(Int32Array);
  private readonly rivals = new Growing(Int32Array);
  /** Two for each cell: the score of its own account, and that of its rival. */
  private readonly scores = new Growing(Float32Array);

  constructor(
    private readonly map: Relabelling,
    private readonly core: Region,
    private readonly scales: Scales,
    private readonly listing: Listing,
  ) {
    const { box } = map;
    // One cell beyond a wall stands for its mirror image, which the blur continues.
    const reach = (axis: number, room: number): number =>
      Math.min(scales.halo[axis], box.periodic ? box.shape[axis] + 1 : room + 1);
    this.window = {
      low: core.low.map((start, axis) => start - reach(axis, start)),
      high: core.high.map((end, axis) => end + reach(axis, box.shape[axis] - end)),
    };
    this.shape = shapeOf(this.window);
    this.accounts = windowOf(map.before, box, this.window);
    this.probabilities = listing.probabilities && windowOf(listing.probabilities, box, this.window);
    this.places = new Int32Array(this.accounts.length);
  }

  *score(guide: Guide): Work<void> {
    const { accounts, shape, scales, map } = this;
    for (const cell of this.cells.filled) this.places[cell] = 0;
    this.cells.length = this.rivals.length = this.scores.length = 0;
    const runs = new Runs(accounts, { ...map.box, shape, periodic: false });
    const boundaries = boundariesOf(runs);
    const free = [...boundaries.keys()].filter((account) => !map.isLocked(account));
    if (free.length < 2) return;
    for (const [account, { faces }] of boundaries)
      this.depth = Math.max(this.depth, Math.min(0.8 * scales.widest, (3 * this.listing.overruns[account]) / faces));
    // Of two accounts, each has the opposite of the other's scores.
    const isPair = boundaries.size === 2;
    for (const [turn, account] of free.slice(isPair ? 1 : 0).entries()) {
      const region = widen(boundaries.get(account) as Region, scales.margin, shape);
      const { inside, rows } = maskOf(runs, account, region);
      const probabilities = this.probabilities && crop({ data: this.probabilities, shape }, region).data;
      const { cells, scores } = guide.score({ shape: shapeOf(region), inside, probabilities }, this.depth);
      const width = inside.length / rows.length;
      for (let k = 0; k < cells.length; k++) {
        const row = (cells[k] / width) | 0;
        const cell = rows[row] + cells[k] - row * width;
        this.note(cell, account, scores[k]);
        if (isPair) this.note(cell, free[0], -scores[k]);
      }
      yield (turn + 1) / free.length;
    }
  }

  /** Takes a step of the flow. Where its walls lie between the cells is kept as probabilities. */
  advance(): void {
    this.probabilities = new Float32Array(this.accounts.length);
    for (const [place, cell] of this.cells.filled.entries()) {
      const gain = this.gainAt(place);
      if (gain > 0) this.accounts[cell] = this.rivals.values[place];
      this.probabilities[cell] = probabilityOf(Math.abs(gain));
    }
  }

  /** Visits the cells of the core that have a rival, by their numbers in the map. */
  forEachMove(visit: (cell: number, account: number, gain: number) => void): void {
    const { accounts, places, map, core } = this;
    const isFlow = map.rules.keeps === "nothing";
    if (this.cells.length === 0 && !isFlow) return;
    const firsts: number[] = [];
    forEachRow(map.box.shape, core, (first) => firsts.push(first));
    forEachRow(this.shape, shifted(core, this.window.low), (inWindow, inCore, width) => {
      for (let k = 0, first = firsts[inCore / width]; k < width; k++) {
        const place = places[inWindow + k] - 1;
        if (isFlow && accounts[inWindow + k] !== map.before[first + k])
          visit(first + k, accounts[inWindow + k], place < 0 ? CERTAIN : Math.abs(this.gainAt(place)) + 1e-3);
        else if (place >= 0 && !isFlow && this.gainAt(place) > -Infinity)
          visit(first + k, this.rivals.values[place], this.gainAt(place));
      }
    });
  }

  /**
   * Half the rival's lead. A cell that its own account has not scored lies well inside that. A flow would cut a groove where two
   * labels meet the background, and part them. So there the background follows its own score alone.
   */
  private gainAt(place: number): number {
    const { phases } = this.map.table;
    const rival = this.scores.values[2 * place + 1];
    const own = Number.isNaN(this.scores.values[2 * place]) ? Math.max(1, -rival) : this.scores.values[2 * place];
    if (this.map.rules.keeps === "nothing" && rival > -Infinity) {
      if (phases[this.rivals.values[place]] === BACKGROUND) return rival;
      if (phases[this.accounts[this.cells.values[place]]] === BACKGROUND) return -own;
    }
    return (rival - own) / 2;
  }

  private note(cell: number, account: number, score: number): void {
    const { scores, rivals } = this;
    if (this.map.isLocked(this.accounts[cell])) return;
    if (this.places[cell] === 0) {
      this.cells.push(cell);
      rivals.push(0);
      scores.push(Number.NaN);
      scores.push(-Infinity);
      this.places[cell] = rivals.length;
    }
    const place = this.places[cell] - 1;
    if (account === this.accounts[cell]) scores.values[2 * place] = score;
    else if (score > scores.values[2 * place + 1]) {
      scores.values[2 * place + 1] = score;
      rivals.values[place] = account;
    }
  }
}

/** What a `PhaseMap` holds for a cell that lies so far from its wall. */
export function probabilityOf(distance: number): number {
  return 0.5 + Math.max(0.01, Math.min(CERTAIN, distance)) / (2 * CERTAIN);
}

/** The values of a region that may reach through periodic walls, or one cell beyond others. */
function windowOf<T extends TypedArray>(data: T, { shape, periodic }: Box, { low, high }: Region): T {
  const values = arrayLike(data, product(shapeOf({ low, high })));
  const [strides, last] = [stridesOf(shape), shape.length - 1];
  const within = (index: number, length: number): number =>
    periodic ? index - length * Math.floor(index / length) : Math.max(0, Math.min(length - 1, index));
  let filled = 0;
  const descend = (axis: number, first: number): void => {
    for (let index = low[axis]; index < high[axis]; ) {
      const at = within(index, shape[axis]);
      const count = axis === last && at === index ? Math.min(high[axis], shape[axis]) - index : 1;
      if (axis < last) descend(axis + 1, first + at * strides[axis]);
      else if (count === 1) values[filled++] = data[first + at];
      else {
        values.set(data.subarray(first + at, first + at + count) as never, filled);
        filled += count;
      }
      index += count;
    }
  };
  descend(0, 0);
  return values;
}

/** For each account that has any, in ascending order: its faces, and the box of the cells on both sides of them. */
function boundariesOf(runs: Runs): Map<number, Region & { faces: number }> {
  const { shape } = runs.box;
  const found = new Map<number, Region & { faces: number }>();
  const [place, last] = [new Int32Array(shape.length), shape.length - 1];
  for (const axis of shape.keys()) {
    runs.forEachFace(axis, (from, to, offset) => {
      locate(from, shape, shape, place);
      for (let side = 0; side < 2; side++) {
        const account = runs.phases[runs.runAt(from + side * offset)];
        let boundary = found.get(account);
        if (!boundary) {
          boundary = { low: [...shape], high: wholeOf(shape).low, faces: 0 };
          found.set(account, boundary);
        }
        boundary.faces += to - from;
        for (let k = 0; k <= last; k++) {
          boundary.low[k] = Math.min(boundary.low[k], place[k]);
          boundary.high[k] = Math.max(boundary.high[k], place[k] + (k === last ? to - from : 1) + Number(k === axis));
        }
      }
    });
  }
  return new Map([...found].sort(([one], [other]) => one - other));
}

/** The cells of an account in a region, and the first cell of each of the region's rows. */
function maskOf(runs: Runs, account: number, region: Region): { inside: Uint8Array; rows: number[] } {
  const { starts, phases } = runs;
  const inside = new Uint8Array(product(shapeOf(region)));
  const rows: number[] = [];
  forEachRow(runs.box.shape, region, (first, inRegion, width) => {
    rows.push(first);
    for (let run = runs.runAt(first); starts[run] < first + width; run++) {
      if (phases[run] !== account) continue;
      const shift = inRegion - first;
      inside.fill(1, Math.max(starts[run], first) + shift, Math.min(starts[run + 1], first + width) + shift);
    }
  });
  return { inside, rows };
}
