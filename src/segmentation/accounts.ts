import type { PhaseArray, PhaseMap } from "../core/phases.js";
import type { Bodies } from "../core/runs.js";

/** By what share of its cells a count may differ from what it was. To insist on every cell would emboss flat faces. */
const VOLUME_SLACK = 0.005;

/** What keeps its count of cells. */
export type Kept = "phases" | "bodies" | "nothing";

/** The counts of cells that are kept, while cells move. An account is a phase, or a body. */
export class Accounts {
  /** The phase of each account. */
  readonly phases: Int32Array;
  /** For each dissolved body, the one that took its cells. */
  readonly heirs = new Map<number, number>();
  /** By how many cells each account may differ from what it had, and by how many it does. */
  private readonly slack: Float64Array;
  private readonly excess: Int32Array;
  private readonly moved = new Map<number, number>();

  /** `cells` has the present phases. */
  constructor(
    private readonly map: PhaseMap,
    readonly bodies: Bodies,
    private readonly keeps: Kept,
    private readonly cells: PhaseArray,
  ) {
    this.phases = keeps === "bodies" ? bodies.phases : Int32Array.from(map.labels.keys());
    const counts = new Float64Array(this.phases.length);
    for (const [body, count] of bodies.cells.entries()) counts[this.ofBody(body)] += count;
    this.slack = counts.map((count) => (keeps === "nothing" ? Infinity : Math.floor(VOLUME_SLACK * count)));
    this.excess = new Int32Array(counts.length);
  }

  /** The body of a cell, before any has moved but those of dissolved bodies. */
  bodyAt(cell: number): number {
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
    this.excess[this.ofBody(body)] -= this.bodies.cells[body];
    this.excess[this.ofBody(heir)] += this.bodies.cells[body];
  }

  book(cell: number, from: number, to: number): void {
    this.excess[from]--;
    this.excess[to]++;
    if (this.keeps === "bodies") this.moved.set(cell, to);
  }

  /** Whether one cell more can go from one account to another. */
  hasRoom(from: number, to: number): boolean {
    return this.excess[from] > -this.slack[from] && this.excess[to] < this.slack[to];
  }

  /** By how many cells an account lies outside its bounds, as dissolved specks can leave it. */
  overdraft(account: number): number {
    return Math.max(0, Math.abs(this.excess[account]) - this.slack[account]);
  }

  hasTooMany(account: number): boolean {
    return this.excess[account] > 0;
  }
}
