/**
 * Makes the boundary moves of a list, from a gain queue, as Fiduccia and Mattheyses (1982) refine a partition. A move's value
 * is its gain, less a threshold, and less a price for the faces that it adds. A move that was made can be taken back for the
 * opposite value. So every step lowers one energy, and cells that hardly gain do not roughen a wall.
 */

import FlatQueue from "flatqueue";
import { FITTED } from "../calibration/smoothing.js";
import { CellIndex } from "../core/containers/cell-index.js";
import { Growing } from "../core/growing.js";
import type { Work } from "../core/work.js";
import { Neighbourhood, offsetsThroughFaces } from "../labels/neighbourhood.js";
import type { Offers, Quota } from "./budget.js";
import type { Moves } from "./moves.js";
import type { Relabelling } from "./relabelling.js";
import { ISLAND, type Island } from "./slices.js";

/** The bins of a histogram of values, for each unit. */
const LEVELS = 128;
/** What a face costs when a quota is met. It had better take back a move than raise a pimple on a flat wall. */
const QUOTA_PRICE = 0.2;
/** A move of more value than this that takes faces away removes deep noise. */
const DEEP = 0.3;
/** The most moves that are made as one, to leave no island. */
const LONGEST_CHAIN = 4 * ISLAND;
/** Values are rounded to this, and equal ones go by their cells' order. So a block takes its moves as the whole grid does. */
const GRAIN = 2 ** -12;

export class Refinement {
  private readonly faces: Neighbourhood;
  /** The area of the face toward each of those neighbours, over the largest. */
  private readonly areas: Float64Array;
  /** What a face costs. */
  private price = FITTED.cohesion;
  /** 1 for each move that was found to lie clear of the walls. */
  private readonly isClear: Uint8Array;
  /** The number of each cell's move. */
  private readonly index: CellIndex;

  /** Quotas are met and offers made with the cells that `isOwn`. The others only make way for those. */
  constructor(
    private readonly map: Relabelling,
    private readonly moves: Moves,
    private readonly isOwn: (cell: number) => boolean,
  ) {
    const { shape, spacing } = map.box;
    this.faces = new Neighbourhood(map.box, offsetsThroughFaces(shape));
    const finest = Math.min(...spacing);
    this.areas = Float64Array.from(this.faces.offsets, (offset) => finest / spacing[offset.findIndex(Boolean)]);
    this.isClear = new Uint8Array(moves.cells.length);
    this.index = new CellIndex(moves.cells.length);
    for (let move = 0; move < moves.cells.length; move++) this.index.add(moves.cells[move]);
  }

  /** Makes the moves that gain, or else the best ones of each quota, gain or lose. Returns the quotas that fell short. */
  *move(quotas?: readonly Quota[]): Work<Quota[]> {
    if (quotas) return yield* this.meet(quotas);
    const { gains } = this.moves;
    const least = FITTED.threshold - FITTED.cohesion * this.areas.length;
    const open: number[] = [];
    for (let move = 0; move < gains.length; move++) if (gains[move] > least && this.valueOf(move) > 0) open.push(move);
    yield* this.drain(open, (move) => this.valueOf(move) > 0);
    return [];
  }

  private *meet(quotas: readonly Quota[]): Work<Quota[]> {
    const { map, moves } = this;
    this.price = QUOTA_PRICE;
    const keyOf = (from: number, to: number): number => from * map.growth.length + to;
    const routeOf = (move: number): number => keyOf(map.accounts[moves.cells[move]], this.targetOf(move));
    const routes = new Map(quotas.map(({ from, to }): [number, number[]] => [keyOf(from, to), []]));
    for (let move = 0; move < moves.cells.length; move++) routes.get(routeOf(move))?.push(move);
    const unmet: Quota[] = [];
    for (const quota of quotas) {
      const key = keyOf(quota.from, quota.to);
      const isWanted = (move: number): boolean => routeOf(move) === key && this.isOwn(moves.cells[move]);
      if ((yield* this.drain(routes.get(key) ?? [], isWanted, quota.cells)) < quota.cells) unmet.push(quota);
    }
    return unmet;
  }

  /** The moves that are open now. One that gains was barred, or was made to meet a quota, and so comes last. */
  offers(): Offers {
    const { map, moves } = this;
    const count = map.growth.length;
    this.price = QUOTA_PRICE;
    const histograms = new Map<number, number[]>();
    let [route, levels] = [-1, [0]];
    for (let move = 0; move < moves.cells.length; move++) {
      const cell = moves.cells[move];
      if (!this.isOwn(cell)) continue;
      const own = map.accounts[cell] * count + this.targetOf(move);
      if (own !== route) levels = histograms.get(own) ?? (histograms.set(own, []).get(own) as number[]);
      route = own;
      const value = this.valueOf(move);
      levels.push(value > 0 ? 4 * LEVELS : Math.floor(-value * LEVELS));
    }
    const bins = new Growing(Int32Array);
    for (const [key, found] of histograms) {
      const sorted = Int32Array.from(found).sort();
      for (let first = 0, end = 1; first < sorted.length; first = end++) {
        while (sorted[end] === sorted[first]) end++;
        for (const number of [Math.floor(key / count), key % count, -sorted[first], end - first]) bins.push(number);
      }
    }
    return bins.finish();
  }

  /** Makes the best of the wanted moves, and of those that they open, up to a count. Returns how many cells went. */
  private *drain(open: number[], isWanted: (move: number) => boolean, most = Infinity): Work<number> {
    const { map, moves, faces } = this;
    const [queue, beside] = [new FlatQueue<number>(), new Int32Array(this.areas.length)];
    const keyOf = (move: number): number => moves.cells[move] - Math.round(this.valueOf(move) / GRAIN) * 2 ** 31;
    let made = 0;
    // A move that a promise bars is tried again, as long as others go on making way.
    for (let earlier = -1, tries = 1; made > earlier + made / 500 && made < most; ) {
      for (const [k, move] of open.sort((one, other) => one - other).entries())
        if (move !== open[k - 1] && isWanted(move)) queue.push(move, keyOf(move));
      [open, earlier] = [[], made];
      while (queue.length > 0 && made < most) {
        if (tries++ % 2 ** 13 === 0) yield made / (made + queue.length);
        const key = queue.peekValue() as number;
        const move = queue.pop() as number;
        if (!isWanted(move)) continue;
        if (keyOf(move) > key) {
          queue.push(move, keyOf(move));
          continue;
        }
        const first = map.log.length;
        if (!this.attempt(move, most - made)) open.push(move);
        for (let k = first; k < map.log.length; k++, made++) {
          beside.set(faces.around(map.log.values[k]));
          for (let side = 0; side < beside.length; side++) {
            const next = this.index.find(beside[side]);
            if (next >= 0 && isWanted(next)) queue.push(next, keyOf(next));
          }
        }
      }
    }
    return made;
  }

  /**
   * Makes a move together with those that it takes to leave no new island in a slice: what remains of a larger part goes too,
   * and a new part grows beyond that size. Or else it makes none. Without a limit to their count, they must gain together.
   */
  private attempt(seed: number, most: number): boolean {
    const { map, moves } = this;
    const { slices } = map;
    const [first, left]: [number, number[]] = [map.log.length, []];
    let value = 0;
    const make = (move: number): boolean => {
      const cell = moves.cells[move];
      const own = this.valueOf(move);
      const from = map.accounts[cell];
      const isFresh = left.length === 0 || !map.log.values.subarray(first, map.log.length).includes(cell);
      if (left.length >= Math.min(most, LONGEST_CHAIN) || !isFresh || !map.move(cell, this.targetOf(move)))
        return false;
      left.push(from);
      value += own;
      return true;
    };
    const mend = ({ account, cells, beside }: Island, grows: boolean): boolean =>
      (grows ? beside : cells)
        .map((cell) => this.index.find(cell))
        .filter((move) => move >= 0 && (!grows || this.targetOf(move) === account))
        .sort((one, other) => this.valueOf(other) - this.valueOf(one))
        .some(make);
    // Deep noise cannot be taken out if every kind of slice must stay free of islands. So it answers to the first kind alone.
    const inAll = this.valueOf(seed) <= DEEP || this.savedBy(seed) <= 1.5;
    if (!make(seed)) return false;
    let isSound = true;
    for (let k = 0; slices && isSound && k < left.length; k++) {
      const cell = map.log.values[first + k];
      for (
        let island = slices.islandAt(cell, left[k], inAll);
        island && isSound;
        island = slices.islandAt(cell, left[k], inAll)
      )
        isSound = mend(island, island.account !== left[k]);
      isSound &&= !slices.losesContour(cell, left[k]);
    }
    if (isSound && (value > 0 || most < Infinity)) return true;
    map.revert(first, left);
    return false;
  }

  /** The account that a move leads to now: the guide's, or back. */
  private targetOf(move: number): number {
    const { accounts, before } = this.map;
    const cell = this.moves.cells[move];
    return accounts[cell] === before[cell] ? this.moves.to[move] : before[cell];
  }

  private valueOf(move: number): number {
    const { accounts, before, rules } = this.map;
    const cell = this.moves.cells[move];
    const sign = accounts[cell] === before[cell] ? 1 : -1;
    if (rules.keeps === "nothing") return sign * this.moves.gains[move];
    return sign * (this.moves.gains[move] - FITTED.threshold) + this.price * this.savedBy(move);
  }

  /** The area of the faces that a move takes away, less those that it adds. */
  private savedBy(move: number): number {
    const { faces, areas } = this;
    const { accounts } = this.map;
    const cell = this.moves.cells[move];
    const from = accounts[cell];
    const to = this.targetOf(move);
    let saved = 0;
    this.isClear[move] ||= Number(faces.enter(cell));
    const isClear = this.isClear[move] === 1;
    for (let k = 0; k < areas.length; k++) {
      const next = isClear ? cell + faces.jumps[k] : faces.at(k);
      if (next >= 0) saved += accounts[next] === to ? areas[k] : accounts[next] === from ? -areas[k] : 0;
    }
    return saved;
  }
}
