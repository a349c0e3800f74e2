import type { Box } from "../core/box.js";
import { BitSet } from "../core/containers/bit-set.js";
import { stepperIn } from "../core/lines.js";
import { BACKGROUND, type PhaseArray } from "../labels/phases.js";
import { ShiftBound } from "./shift-bound.js";
import { Topology } from "./topology.js";

export interface Promises {
  /** 1 for each phase whose cells stay as they are. */
  readonly locked: Uint8Array;
  readonly radius: number;
  readonly maxShift: number;
  /** Bodies, holes and gaps stay. */
  readonly keepsTopology: boolean;
}

/** A map of phases that changes a cell at a time, and only where every promise still holds after. */
export class Relabelling {
  readonly step: ReturnType<typeof stepperIn>;
  private readonly changed: BitSet;
  private readonly origins = new Map<number, number>();
  private readonly topology?: Topology;
  private readonly bound?: ShiftBound;

  constructor(
    readonly phases: PhaseArray,
    readonly box: Box,
    private readonly promises: Promises,
  ) {
    this.changed = new BitSet(phases.length);
    this.step = stepperIn(box);
    if (promises.keepsTopology) this.topology = new Topology(phases, box, promises.radius);
    if (promises.maxShift < Infinity) this.bound = new ShiftBound(phases, this.changed, box, promises.maxShift);
  }

  /** How many cells differ from what they were. */
  get changes(): number {
    return this.changed.size;
  }

  hasChanged(cell: number): boolean {
    return this.changed.has(cell);
  }

  /** The phase that a cell had, if it has moved and may go back. */
  originOf(cell: number): number | undefined {
    return this.changed.has(cell) ? this.origins.get(cell) : undefined;
  }

  /** Takes over a change that was made elsewhere, and under these promises. `protect` must follow the last. */
  adopt(cell: number, to: number, isDissolved: boolean): void {
    const origin = this.originOf(cell) ?? this.phases[cell];
    if (this.changed.has(cell)) this.set(cell, origin);
    if (to === origin) return;
    if (isDissolved) this.origins.delete(cell);
    else this.origins.set(cell, origin);
    this.set(cell, to);
  }

  /** Finds the witnesses of an adopted cell. One that lies beyond the box needs no protection. */
  protect(cell: number): void {
    if (!this.changed.has(cell)) return;
    for (const phase of [this.phases[cell], this.origins.get(cell)])
      if (phase !== undefined) this.bound?.admits(cell, phase, [phase]);
  }

  /** Whether a cell is free to take a phase at all. One that has moved can only go back. */
  mayTake(cell: number, to: number): boolean {
    const { locked } = this.promises;
    return this.changed.has(cell) ? this.origins.get(cell) === to : !locked[this.phases[cell]] && !locked[to];
  }

  /** Gives a cell to another phase, if it may. */
  move(cell: number, to: number): boolean {
    const from = this.phases[cell];
    const isAllowed =
      this.mayTake(cell, to) &&
      this.topology?.allows(cell, from, to) !== false &&
      !this.opensGap(cell, to) &&
      (this.changed.has(cell) || this.bound?.admits(cell, from, [from, to]) !== false);
    if (isAllowed && !this.changed.has(cell)) this.origins.set(cell, from);
    if (isAllowed) this.set(cell, to);
    return isAllowed;
  }

  /** Gives a whole body to another phase, if it may. The bound holds only for that phase, and with `anyDepth` not at all. */
  dissolve(cells: readonly number[], to: number, anyDepth: boolean): boolean {
    const from = this.phases[cells[0]];
    if (!cells.every((cell) => this.mayTake(cell, to))) return false;
    // Cells that others rely on are no longer witnesses once they have changed, so all change before any is asked about.
    for (const cell of cells) this.set(cell, to);
    const isAllowed = cells.every(
      (cell) => !this.opensGap(cell, to) && this.bound?.admits(cell, from, anyDepth ? [] : [to]) !== false,
    );
    for (const cell of cells) {
      if (isAllowed) this.origins.delete(cell);
      else this.set(cell, from);
    }
    return isAllowed;
  }

  /** Changes a cell without a question, or takes back its change. */
  set(cell: number, phase: number): void {
    this.phases[cell] = phase;
    this.changed.toggle(cell);
  }

  /** Whether two labels would face each other along a line across cells that the background has taken from labels. */
  opensGap(cell: number, to: number): boolean {
    const { phases, changed, step } = this;
    for (let axis = 0; axis < this.box.shape.length; axis++) {
      let earlier = BACKGROUND;
      for (let way = -1; way <= 1; way += 2) {
        let at = step(cell, axis, way);
        let passed = 0;
        for (; at >= 0 && at !== cell && phases[at] === BACKGROUND && changed.has(at); passed++)
          at = step(at, axis, way);
        const end = at < 0 || at === cell ? BACKGROUND : phases[at];
        const facing = to === BACKGROUND ? earlier : passed > 0 ? to : BACKGROUND;
        if (end !== BACKGROUND && facing !== BACKGROUND && end !== facing) return true;
        earlier = end;
      }
    }
    return false;
  }
}
