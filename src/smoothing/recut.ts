import FlatQueue from "flatqueue";
import { BitSet } from "../core/containers/bit-set.js";
import { Growing } from "../core/growing.js";
import { limits } from "../core/limits.js";
import type { Work } from "../core/work.js";
import { offsetsAround, type Runs } from "../labels/runs.js";
import type { Ledger } from "./accounts.js";
import type { Relabelling } from "./relabelling.js";

/** Says where the boundaries should lie. A hint is its own note of where to look; −1 is none. */
export interface Guide {
  /** The hint for the face between a cell and the next along an axis. */
  hintAt(cell: number, axis: number): number;
  /** How far a cell lies on the side of the phase `to`, in cells, or a negative number if on that of `from`. */
  gain(cell: number, from: number, to: number, hint: number): number;
  /** A better hint for the cells near the one that `gain` was last asked about. */
  readonly hint: number;
  /** Its gains follow from the cells as they are now. They are asked for again before a move, and none may lose. */
  readonly isLive?: boolean;
}

/** The gain of a move about which a guide knows nothing. Only a count can force it. */
export const UNKNOWN = -1;

/** The gain of a move that not even a count can force. */
export const FORBIDDEN = -Infinity;

/** What each face that a move smooths away adds to its gain. It keeps the moves that a count forces side by side. */
export const COHESION = 0.02;

/** Most moves lose more than this. No other pays for them, so they are listed only where a count must be mended. */
export const HOPELESS = -0.55;

/** Blocked moves are tried again until a round finds this share of the moves made already. */
export const LAST_ROUND = 0.995;

/** Gains are rounded to this, and equal ones go by their cells' order. So a part of a map takes its moves as the whole does. */
const GRAIN = 2 ** -16;
const keyOf = (gain: number, cell: number): number => cell - (gain / GRAIN) * limits.cells;

/** The cells that could go from one account to another, the best first. */
export interface Route {
  readonly from: number;
  readonly to: number;
  readonly queue: FlatQueue<number>;
  back: Route;
}

/**
 * Moves the boundaries of a relabelling toward those of a guide, the cells that are furthest on the wrong side first.
 * A move is made alone while both counts have room for it, and then only together with one in the other direction, as
 * long as the two gain. That is a multiplier on the volume of each wall, and no count ever leaves its bounds.
 */
export class Recut {
  /** For each cell that has moved, the guide's hint. No cell moves twice. */
  readonly hints = new Map<number, number>();
  protected readonly routes: Map<number, Route>[];
  /** The moves that the queues list: the cell and the hint of each, and its gain. */
  protected readonly cells = new Growing(Int32Array);
  protected readonly gains = new Growing(Float32Array);
  /** Moves that a promise forbade. Others may yet make way for them. */
  private blocked: [Route, number][] = [];

  constructor(
    protected readonly map: Relabelling,
    private readonly guide: Guide,
    protected readonly accounts: Ledger,
  ) {
    this.routes = Array.from(accounts.phases, () => new Map());
  }

  /** Lists the moves across every face. */
  *survey(runs: Runs): Work<void> {
    const { map, guide, accounts } = this;
    const { box } = map;
    for (const axis of box.shape.keys()) {
      runs.forEachFace(axis, (from, to, offset) => {
        for (let cell = from; cell < to; cell++) {
          const hint = guide.hintAt(cell, axis);
          this.enqueue(cell, accounts.of(cell + offset), hint);
          this.enqueue(cell + offset, accounts.of(cell), hint);
        }
      });
      yield (axis + 1) / box.shape.length;
    }
  }

  /** Lists the moves of the cells around some. It is for a guide that needs no hints. */
  surveyAround(centres: Iterable<number>): void {
    const { map, accounts } = this;
    const offsets = offsetsAround(map.box.shape);
    const seen = new BitSet(map.phases.length);
    for (const centre of centres) {
      for (const offset of offsets) {
        let cell = centre;
        for (let axis = 0; axis < offset.length && cell >= 0; axis++)
          if (offset[axis]) cell = map.step(cell, axis, offset[axis]);
        if (cell < 0 || seen.has(cell)) continue;
        seen.toggle(cell);
        for (let side = 0, last = -1; side < 2 * offset.length; side++) {
          const next = map.step(cell, side >> 1, side & 1 ? 1 : -1);
          if (next < 0 || map.phases[next] === map.phases[cell] || accounts.of(next) === last) continue;
          last = accounts.of(next);
          this.enqueue(cell, last, -1);
        }
      }
    }
  }

  /** Brings the counts that specks and votes have upset back within their bounds. Says whether it could. */
  rebalance(): boolean {
    const { accounts } = this;
    const waysOf = (account: number, gives: boolean): Route[] =>
      Array.from(this.routes[account].values(), (route) => (gives ? route : route.back))
        .filter(({ queue }) => queue.length > 0)
        .sort((one, other) => gainOf(other) - gainOf(one) || one.from + one.to - other.from - other.to);
    /** Passes one cell along a chain, or none. */
    const pass = (chain: readonly Route[]): boolean => {
      const made: number[] = [];
      for (const route of chain) if (made[made.push(this.take(route, -Infinity)) - 1] < 0) break;
      if (made.at(-1) !== -1) return true;
      for (let k = made.length - 2; k >= 0; k--) this.takeBack(chain[k], made[k]);
      return false;
    };
    for (let moved = true; moved; ) {
      moved = false;
      for (const account of accounts.overdrawn()) {
        while (accounts.overdraft(account) > 0) {
          const { chain } = accounts.chainFrom(account, waysOf);
          if (chain.length === 0) break;
          moved = pass(chain) || moved;
        }
      }
      if (moved && accounts.overdrawn().length > 0) this.unblock();
    }
    return accounts.overdrawn().length === 0;
  }

  /** Makes the moves that gain. */
  *settle(): Work<void> {
    for (let round = 0, moves = -1; moves < LAST_ROUND * this.hints.size; round++) {
      moves = this.hints.size;
      for (const [account, routes] of this.routes.entries()) {
        const walls = [...routes.values()].filter(({ to }) => to < account);
        for (const wall of walls.sort((one, other) => one.to - other.to)) this.trade(wall);
        yield 1 - 2 ** -round * (1 - account / this.routes.length / 2);
      }
      this.unblock();
    }
  }

  private trade(wall: Route): void {
    for (;;) {
      const route = gainOf(wall) >= gainOf(wall.back) ? wall : wall.back;
      const gain = gainOf(route);
      if (this.hasRoom(route) ? gain <= 0 : !(gain + gainOf(route.back) > 0)) return;
      const isAlone = this.hasRoom(route);
      const move = this.take(route, gain);
      if (move < 0 || isAlone || this.take(route.back, -gain) >= 0) continue;
      this.takeBack(route, move);
      return;
    }
  }

  protected takeBack(route: Route, move: number): void {
    const cell = this.cells.values[2 * move];
    this.map.set(cell, this.accounts.phases[route.from]);
    this.hints.delete(cell);
    this.accounts.book(cell, route.to, route.from);
    this.blocked.push([route, move]);
  }

  /** Whether even its hopeless moves are listed. */
  protected isUpset(account: number): boolean {
    return this.accounts.overdraft(account) > 0;
  }

  private hasRoom({ from, to }: Route): boolean {
    return this.accounts.room(from, to) > 0;
  }

  /** Makes the best move of a route that is allowed and gains at least so much. Returns it, or −1. */
  protected take(route: Route, least: number): number {
    const { map, accounts } = this;
    while (route.queue.length > 0 && gainOf(route) >= least) {
      const move = route.queue.pop() ?? 0;
      const cell = this.cells.values[2 * move];
      const hint = this.cells.values[2 * move + 1];
      const [from, to] = [accounts.phases[route.from], accounts.phases[route.to]];
      if (this.hints.has(cell) || (this.guide.isLive && this.guide.gain(cell, from, to, hint) <= 0)) continue;
      if (!map.move(cell, to)) {
        this.blocked.push([route, move]);
        continue;
      }
      accounts.book(cell, route.from, route.to);
      this.hints.set(cell, hint);
      for (let side = 0; side < 2 * map.box.shape.length; side++) {
        const next = map.step(cell, side >> 1, side & 1 ? 1 : -1);
        if (next >= 0 && map.phases[next] === from) this.enqueue(next, route.to, hint, this.gains.values[move]);
      }
      return move;
    }
    return -1;
  }

  protected unblock(): void {
    for (const [route, move] of this.blocked)
      route.queue.push(move, keyOf(this.gains.values[move], this.cells.values[2 * move]));
    this.blocked = [];
  }

  /** A move that follows another must come nearer to the guide's boundary, so it may gain no more than that `most`. */
  private enqueue(cell: number, account: number, hint: number, most = Infinity): void {
    const { map, guide, accounts } = this;
    const from = map.phases[cell];
    const to = accounts.phases[account];
    if (!map.mayTake(cell, to)) return;
    let gain = guide.gain(cell, from, to, hint);
    if (guide.isLive ? gain <= 0 : gain === FORBIDDEN || gain > Math.max(0, most) + 6 * COHESION) return;
    const own = accounts.of(cell);
    if (gain < HOPELESS && !this.isUpset(own) && !this.isUpset(account)) return;
    for (let side = 0; side < 2 * map.box.shape.length; side++) {
      const next = map.step(cell, side >> 1, side & 1 ? 1 : -1);
      if (next >= 0) gain += map.phases[next] === to ? COHESION : map.phases[next] === from ? -COHESION : 0;
    }
    gain = Math.round(gain / GRAIN) * GRAIN;
    this.route(own, account).queue.push(this.gains.length, keyOf(gain, cell));
    this.gains.push(gain);
    this.cells.push(cell);
    this.cells.push(guide.hint);
  }

  protected route(from: number, to: number): Route {
    const known = this.routes[from].get(to);
    if (known) return known;
    const route = { from, to, queue: new FlatQueue<number>() } as Route;
    route.back = { from: to, to: from, queue: new FlatQueue(), back: route };
    this.routes[from].set(to, route);
    this.routes[to].set(from, route.back);
    return route;
  }
}

export function gainOf({ queue }: Route): number {
  return -Math.floor((queue.peekValue() ?? Infinity) / limits.cells) * GRAIN;
}
