import type { PhaseArray, PhaseMap } from "../labels/phases.js";
import type { Bodies } from "../labels/runs.js";

/** By what share of its cells a count may differ from what it was. To insist on every cell would emboss flat faces. */
const VOLUME_SLACK = 0.005;

/** What keeps its count of cells. */
export type Kept = "phases" | "bodies" | "nothing";

/** By how many cells an account of so many may differ from what it had. */
export function slackOf(cells: number, keeps: Kept): number {
  return keeps === "nothing" ? Infinity : Math.floor(VOLUME_SLACK * cells);
}

/** Counts of cells that are to stay within bounds. An account is a phase, or a body. */
export class Balances {
  /** By how many cells each account differs from what it had. */
  readonly excess: Float64Array;

  constructor(readonly slack: Float64Array) {
    this.excess = new Float64Array(slack.length);
  }

  copy(): Balances {
    const copy = new Balances(this.slack);
    copy.excess.set(this.excess);
    return copy;
  }

  transfer(from: number, to: number, cells: number): void {
    this.excess[from] -= cells;
    this.excess[to] += cells;
  }

  /** How many cells can go from one account to another. */
  room(from: number, to: number): number {
    return Math.min(this.slack[from] + this.excess[from], this.slack[to] - this.excess[to]);
  }

  /** By how many cells an account lies outside its bounds, as specks and votes can leave it. */
  overdraft(account: number): number {
    return Math.max(0, Math.abs(this.excess[account]) - this.slack[account]);
  }

  /** The accounts that lie outside their bounds. */
  overdrawn(): number[] {
    return [...this.slack.keys()].filter((account) => this.overdraft(account) > 0);
  }

  /**
   * The shortest chain of walls along which an overdrawn account can pass cells to one that has room for them, or get some from
   * it, and how many. `waysOf` has the open routes by which an account gives or takes, the best first.
   */
  chainFrom<R extends { from: number; to: number }>(
    start: number,
    waysOf: (account: number, gives: boolean) => R[],
  ): { chain: R[]; cells: number } {
    const gives = this.hasTooMany(start);
    const chains = new Map<number, R[]>([[start, []]]);
    for (const [account, chain] of chains) {
      for (const way of waysOf(account, gives)) {
        const next = gives ? way.to : way.from;
        if (chains.has(next)) continue;
        const room = gives ? this.room(start, next) : this.room(next, start);
        if (room > 0) return { chain: [...chain, way], cells: Math.min(room, this.overdraft(start)) };
        chains.set(next, [...chain, way]);
      }
    }
    return { chain: [], cells: 0 };
  }

  private hasTooMany(account: number): boolean {
    return this.excess[account] > 0;
  }
}

/** Balances that follow cells as they move. */
export interface Ledger extends Balances {
  /** The phase of each account. */
  readonly phases: Int32Array;
  of(cell: number): number;
  book(cell: number, from: number, to: number): void;
}

/** The ledger of a whole map. */
export class Accounts extends Balances implements Ledger {
  readonly phases: Int32Array;
  /** For each dissolved body, the one that took its cells. */
  private readonly heirs = new Map<number, number>();
  private readonly moved = new Map<number, number>();

  /** `cells` has the present phases. */
  constructor(
    private readonly map: PhaseMap,
    readonly bodies: Bodies,
    private readonly keeps: Kept,
    private readonly cells: PhaseArray,
  ) {
    const counts = keeps === "bodies" ? bodies.cells : map.runs.countCells(map.labels.length);
    super(Float64Array.from(counts, (count) => slackOf(count, keeps)));
    this.phases = keeps === "bodies" ? bodies.phases : Int32Array.from(map.labels.keys());
  }

  /** The body of a cell, before any has moved but those of dissolved bodies. */
  private bodyAt(cell: number): number {
    const body = this.bodies.ofRun[this.map.runs.runAt(cell)];
    return this.heirs.get(body) ?? body;
  }

  ofBody(body: number): number {
    return this.keeps === "bodies" ? body : this.bodies.phases[body];
  }

  of(cell: number): number {
    return this.keeps === "bodies" ? (this.moved.get(cell) ?? this.bodyAt(cell)) : this.cells[cell];
  }

  bequeath(body: number, heir: number): void {
    this.heirs.set(body, heir);
    this.transfer(this.ofBody(body), this.ofBody(heir), this.bodies.cells[body]);
  }

  book(cell: number, from: number, to: number): void {
    this.transfer(from, to, 1);
    if (this.keeps === "bodies") this.moved.set(cell, to);
  }
}
