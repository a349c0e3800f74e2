/** The boundary moves that the guide suggests. It scores each label's account alone, and each cell gets its best rival. */
import { CellIndex } from "../core/containers/cell-index.js";
import { product, stridesOf, type TypedArray } from "../core/grid.js";
import { Growing } from "../core/growing.js";
import { arrayLike, type Region, wholeOf } from "../core/region.js";
import { Subgrid, shifted } from "../core/tiling.js";
import { part, type Work } from "../core/work.js";
import type { Workspace } from "../kernels/contract.js";
import { BACKGROUND, type PhaseArray } from "../labels/phases.js";
import { Runs } from "../labels/runs.js";
import { Guide } from "./guide.js";
import type { Relabelling } from "./relabelling.js";
import { Scales } from "./scales.js";
import { cutsOf, OWN, Tile } from "./tiles.js";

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

/** What a `PhaseMap` holds for a cell that lies so far from its wall. */
export function probabilityOf(distance: number): number {
  return 0.5 + Math.max(0.01, Math.min(CERTAIN, distance)) / (2 * CERTAIN);
}

/** Lists the moves of the cells in a region, from where they were before any moved. */
export function* listMoves(map: Relabelling, region: Region, listing: Listing, workspace: Workspace): Work<Moves> {
  const { box } = map;
  const scales = new Scales(box.spacing, map.rules);
  const guide = new Guide(workspace, scales);
  // Beyond periodic walls the guide sees a copy of the other side.
  const rims = box.shape.map((length, axis) => (box.periodic ? Math.min(scales.halo[axis], 2 * length) : 0));
  const frame = new Subgrid(
    shifted(
      wholeOf(box.shape),
      rims.map((rim) => -rim),
    ),
    box.shape.map((length, axis) => length + 2 * rims[axis]),
  );
  const seen = <T extends TypedArray>(data: T): T => (box.periodic ? wrapped(data, box.shape, rims) : data);
  const inner = shifted(
    region,
    rims.map((rim) => -rim),
  );
  const accounts = seen(scales.isFlow ? map.before.slice() : map.before);
  const runsOf = (): Runs => new Runs(accounts, { ...box, shape: frame.whole, periodic: false });
  let probabilities = listing.probabilities && seen(listing.probabilities);

  const [cells, to, gains] = [new Growing(Int32Array), new Growing(Int32Array), new Growing(Float32Array)];
  const list = (cell: number, account: number, gain: number, isOpen: boolean): void => {
    const own = box.periodic ? frame.fromWhole(cell) : cell;
    if (listing.gains) listing.gains[own] = gain;
    if (!isOpen) return;
    cells.push(own);
    to.push(account);
    gains.push(gain);
  };
  if (!scales.isFlow) {
    const rivals = new Rivals(map, accounts, runsOf(), scales, listing);
    yield* rivals.score(guide, inner, probabilities);
    rivals.forEach(list);
  } else {
    const start = runsOf();
    for (let step = 0; step < scales.steps; step++) {
      const rivals = new Rivals(map, accounts, step === 0 ? start : runsOf(), scales, listing);
      yield* part(
        step / scales.steps,
        (step + 1) / scales.steps,
        rivals.score(guide, wholeOf(frame.whole), probabilities),
      );
      // Where the walls lie between the cells is kept as probabilities.
      const next = step === 0 ? new Float32Array(accounts.length) : (probabilities as Float32Array).fill(0);
      rivals.forEach((cell, account, gain) => {
        if (gain > 0) accounts[cell] = account;
        next[cell] = probabilityOf(Math.abs(gain));
      });
      probabilities = next;
    }
    const wanted = new Subgrid(inner, frame.whole);
    runsOf().forEachChange(start, (from, end, account) => {
      for (let cell = from; cell < end; cell++)
        if (wanted.fromWhole(cell) >= 0)
          list(cell, account, 2 * CERTAIN * Math.abs((probabilities?.[cell] ?? 0) - 0.5), true);
    });
  }
  guide.dispose();
  return { cells: cells.finish(), to: to.finish(), gains: gains.finish() };
}

/** For each cell near a boundary: the score of its own account, and the account with the best other score. */
class Rivals {
  private readonly index = new CellIndex();
  private readonly rivals = new Growing(Int32Array);
  private readonly ownScores = new Growing(Float32Array);
  private readonly rivalScores = new Growing(Float32Array);
  /** The runs of each account, and how far its walls may have to move beyond the guide's. */
  private readonly groups: Int32Array[];
  private readonly depths: Float64Array;

  constructor(
    private readonly map: Relabelling,
    private readonly accounts: PhaseArray,
    private readonly runs: Runs,
    private readonly scales: Scales,
    private readonly listing: Listing,
  ) {
    this.groups = runs.byPhase(map.table.phases.length);
    this.depths = Float64Array.from(this.groups, ({ length }, account) =>
      scales.isFlow ? 0 : Math.min(0.8 * scales.widths[0], listing.overruns[account] / (length + 1)),
    );
  }

  *score(guide: Guide, region: Region, probabilities?: ArrayLike<number>): Work<void> {
    const { map, runs, scales, depths } = this;
    let done = 0;
    for (const [account, own] of this.groups.entries()) {
      const isScored = own.length > 0 && map.table.phases[account] !== BACKGROUND && !map.isLocked(account);
      for (const cut of isScored ? cutsOf(runs, own, region, scales) : []) {
        const tile = new Tile(runs, map.table.phases, account, cut);
        let depth = 0;
        for (const near of tile.accounts) depth = Math.max(depth, depths[near]);
        for (const _ of guide.score(tile, depth, probabilities)) yield done / runs.count;
        // The mean of two scores can be a small loss even where one of them is a greater one.
        const isWhole = scales.isFlow || this.listing.gains;
        this.take(
          guide,
          tile,
          account,
          isWhole ? Infinity : GREATEST_LOSS + 2 * depth + (tile.accounts.size > 2 ? 0.6 : 0),
        );
      }
      done += own.length;
    }
  }

  /** A gain is half the rival's lead. A cell that its own label has not scored lies well inside that. */
  forEach(visit: (cell: number, account: number, gain: number, isOpen: boolean) => void): void {
    const { index, depths, accounts } = this;
    for (let place = 0; place < this.rivals.length; place++) {
      const [cell, account, rival] = [
        index.cells.values[place],
        this.rivals.values[place],
        this.rivalScores.values[place],
      ];
      if (rival === -Infinity) continue;
      const scored = this.ownScores.values[place];
      const isVoid = this.map.table.phases[accounts[cell]] === BACKGROUND;
      const gain = isVoid ? rival : (rival - (Number.isNaN(scored) ? Math.max(1, -rival) : scored)) / 2;
      visit(cell, account, gain, -gain <= GREATEST_LOSS + 2 * Math.max(depths[account], depths[accounts[cell]]));
    }
  }

  private take({ band, scores, voids }: Guide, tile: Tile, account: number, greatestLoss: number): void {
    const { map, accounts, index, rivals, ownScores, rivalScores } = this;
    for (let k = 0; k < band.length; k++) {
      const isOwn = tile.kinds[band.values[k]] === OWN;
      const gain = isOwn ? -scores.values[k] : scores.values[k];
      if (-gain > greatestLoss || !tile.isInCore(band.values[k])) continue;
      const cell = tile.inMap(band.values[k]);
      if (map.isLocked(accounts[cell])) continue;
      const place = index.add(cell);
      if (place === rivals.length) {
        rivals.push(0);
        ownScores.push(Number.NaN);
        rivalScores.push(-Infinity);
      }
      if (isOwn) ownScores.values[place] = -gain;
      const rival = !isOwn ? account : voids.values[k] < 0 ? -1 : accounts[tile.inMap(voids.values[k])];
      if (rival < 0 || map.isLocked(rival) || gain <= rivalScores.values[place]) continue;
      rivalScores.values[place] = gain;
      rivals.values[place] = rival;
    }
  }
}

/** The values of a periodic box, with some more cells beyond each wall. */
function wrapped<T extends TypedArray>(data: T, shape: readonly number[], rims: readonly number[]): T {
  const values = arrayLike(data, product(shape.map((length, axis) => length + 2 * rims[axis])));
  const strides = stridesOf(shape);
  let filled = 0;
  const descend = (axis: number, first: number): void => {
    for (let index = -rims[axis]; index < shape[axis] + rims[axis]; index++) {
      const at = first + ((index + 2 * shape[axis]) % shape[axis]) * strides[axis];
      if (axis < shape.length - 1) descend(axis + 1, at);
      else values[filled++] = data[at];
    }
  };
  descend(0, 0);
  return values;
}
