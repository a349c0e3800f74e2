import type { Box } from "../core/box.js";
import { BitSet } from "../core/containers/bit-set.js";
import { Growing } from "../core/growing.js";
import { stepperIn } from "../core/lines.js";
import { BACKGROUND, type PhaseArray } from "../labels/phases.js";
import type { Rules } from "./settings.js";
import { ShiftBound } from "./shift-bound.js";
import { Slices } from "./slices.js";
import { Topology } from "./topology.js";

/** The phase and the lock of each account. */
export interface AccountTable {
  readonly phases: Int32Array;
  readonly locked: Uint8Array;
}

/** The phase at the end of a line that leaves a block's halo. */
const UNSEEN = -1;

/** A map of accounts that changes a cell at a time, and only where every promise but the counts still holds after. */
export class Relabelling {
  readonly step: ReturnType<typeof stepperIn>;
  /** The cells of the specks and pits that went. They change no more. */
  readonly dissolved: BitSet;
  /** The cells that were changed here, some of them more than once, and by how many cells each account has grown. */
  readonly log = new Growing(Int32Array);
  readonly growth: Float64Array;
  readonly slices?: Slices;
  private readonly topology?: Topology;
  private readonly bound?: ShiftBound;

  /**
   * `before` and `accounts` start as equal maps. Specks are dissolved in both, and cells move in the second. `seams` tells for
   * the low and the high wall of each axis whether unseen labels may lie beyond it.
   */
  constructor(
    readonly before: PhaseArray,
    readonly accounts: PhaseArray,
    readonly box: Box,
    readonly table: AccountTable,
    readonly rules: Rules,
    private readonly seams: readonly boolean[] = [],
  ) {
    this.dissolved = new BitSet(accounts.length);
    this.growth = new Float64Array(table.phases.length);
    this.step = stepperIn(box);
    if (rules.keeps !== "nothing") this.topology = new Topology(this, rules.radius);
    if (rules.keeps !== "nothing" && box.shape.length === 3) this.slices = new Slices(this);
    if (rules.maxShift < Infinity) this.bound = new ShiftBound(this, rules.maxShift);
  }

  phaseAt(cell: number): number {
    return this.table.phases[this.accounts[cell]];
  }

  phaseBefore(cell: number): number {
    return this.table.phases[this.before[cell]];
  }

  isLocked(account: number): boolean {
    return this.table.locked[account] !== 0;
  }

  hasChanged(cell: number): boolean {
    return this.accounts[cell] !== this.before[cell] || this.dissolved.has(cell);
  }

  /** Takes over a change that was made elsewhere, and under these promises. `protect` must follow the last. */
  adopt(cell: number, account: number, isDissolved: boolean): void {
    this.accounts[cell] = account;
    if (!isDissolved) return;
    this.before[cell] = account;
    if (!this.dissolved.has(cell)) this.dissolved.toggle(cell);
  }

  /** Finds the witness of an adopted cell. One that lies beyond the box needs no protection. */
  protect(cell: number): void {
    if (this.accounts[cell] !== this.before[cell]) this.bound?.release(cell, this.phaseBefore(cell));
  }

  /** Gives a cell to another account, if it may. One that has moved can only go back. */
  move(cell: number, account: number): boolean {
    const own = this.accounts[cell];
    const [from, to] = [this.table.phases[own], this.table.phases[account]];
    const isBack = account === this.before[cell];
    const isAllowed =
      from !== to &&
      (isBack || this.mayTake(cell, account)) &&
      (this.rules.keeps !== "bodies" || this.touches(cell, account)) &&
      this.topology?.allows(cell, from, to) !== false &&
      !this.opensGap(cell, to) &&
      (isBack || this.isNear(cell, (other) => this.phaseBefore(other) === to)) &&
      this.bound?.release(cell, from) !== false;
    if (isAllowed) this.set(cell, account);
    return isAllowed;
  }

  /** Gives the cells that were logged from some length on their former accounts. Each must have changed just once. */
  revert(length: number, accounts: readonly number[]): void {
    const cells = Array.from(this.log.values.subarray(length, length + accounts.length));
    const phases = cells.map((cell) => this.phaseAt(cell));
    for (const [k, cell] of cells.entries()) this.set(cell, accounts[k]);
    for (const [k, cell] of cells.entries()) this.bound?.release(cell, phases[k]);
    for (const cell of cells) this.protect(cell);
    this.log.length = length;
  }

  /** Gives a whole body to another account, if it may. Each cell must lie within the bound of one that `isTaker`, if that is given. */
  dissolve(cells: readonly number[], account: number, isTaker?: (cell: number) => boolean): boolean {
    const own = this.accounts[cells[0]];
    if (!cells.every((cell) => this.mayTake(cell, account) && (!isTaker || this.isNear(cell, isTaker)))) return false;
    for (const cell of cells) this.accounts[cell] = account;
    const isAllowed = !cells.some(
      (cell) => this.opensGap(cell, this.table.phases[account]) || this.slices?.islandAt(cell, own, false),
    );
    for (const cell of cells) {
      this.accounts[cell] = own;
      if (!isAllowed) continue;
      this.set(cell, account);
      this.adopt(cell, account, true);
    }
    return isAllowed;
  }

  /** Whether two labels would face each other along a line across cells that the background has taken from labels. */
  opensGap(cell: number, to: number): boolean {
    const { step } = this;
    for (let axis = 0; axis < this.box.shape.length; axis++) {
      let earlier = BACKGROUND;
      for (let way = -1; way <= 1; way += 2) {
        let at = step(cell, axis, way);
        let passed = 0;
        for (; at >= 0 && at !== cell && this.phaseAt(at) === BACKGROUND && this.hasChanged(at); passed++)
          at = step(at, axis, way);
        const beyond = at < 0 && this.seams[2 * axis + Number(way > 0)] ? UNSEEN * (way + 2) : BACKGROUND;
        const end = at < 0 || at === cell ? beyond : this.phaseAt(at);
        const facing = to === BACKGROUND ? earlier : passed > 0 ? to : BACKGROUND;
        if (end !== BACKGROUND && facing !== BACKGROUND && end !== facing) return true;
        earlier = end;
      }
    }
    return false;
  }

  /** Whether the bound reaches from a cell to one of some cells of the input. */
  private isNear(cell: number, isWanted: (other: number) => boolean): boolean {
    return this.bound?.nearest(cell, (other) => isWanted(other) && !this.dissolved.has(other)) !== -1;
  }

  /** A cell joins a body only by a face. */
  private touches(cell: number, account: number): boolean {
    for (let side = 0; side < 2 * this.box.shape.length; side++)
      if (this.accounts[this.step(cell, side >> 1, side & 1 ? 1 : -1)] === account) return true;
    return false;
  }

  private mayTake(cell: number, account: number): boolean {
    return !this.hasChanged(cell) && !this.isLocked(this.accounts[cell]) && !this.isLocked(account);
  }

  private set(cell: number, account: number): void {
    this.growth[this.accounts[cell]]--;
    this.growth[account]++;
    this.accounts[cell] = account;
    this.log.push(cell);
  }
}
