import { BACKGROUND, type PhaseArray } from "../core/phases.js";
import type { Box } from "../grid/box.js";
import { stepperIn } from "../grid/lines.js";
import { ShiftBound } from "./shift-bound.js";
import { Topology } from "./topology.js";

export interface Promises {
  /** 1 for each phase whose cells stay as they are. */
  readonly locked: Uint8Array;
  readonly maxShift: number;
  /** Bodies, holes and gaps stay. */
  readonly keepsTopology: boolean;
}

/** A map of phases that changes a cell at a time, each at most once, and only where every promise still holds after. */
export class Relabelling {
  readonly phases: PhaseArray;
  readonly step: ReturnType<typeof stepperIn>;
  private readonly topology?: Topology;
  private readonly bound?: ShiftBound;

  constructor(
    readonly initial: PhaseArray,
    readonly box: Box,
    private readonly promises: Promises,
  ) {
    this.phases = initial.slice();
    this.step = stepperIn(box);
    if (promises.keepsTopology) this.topology = new Topology(this.phases, box);
    if (promises.maxShift < Infinity) this.bound = new ShiftBound(initial, this.phases, box, promises.maxShift);
  }

  isFree(phase: number): boolean {
    return !this.promises.locked[phase];
  }

  hasChanged(cell: number): boolean {
    return this.phases[cell] !== this.initial[cell];
  }

  /** Gives a cell to another phase, if it may. */
  move(cell: number, to: number): boolean {
    const from = this.phases[cell];
    const isAllowed =
      !this.hasChanged(cell) &&
      this.isFree(from) &&
      this.isFree(to) &&
      this.topology?.allows(cell, from, to) !== false &&
      !this.opensGap(cell, to) &&
      this.bound?.admits(cell, from, to) !== false;
    if (isAllowed) this.phases[cell] = to;
    return isAllowed;
  }

  /** Gives a whole body to another phase, if it may. The bound holds only for that phase, and with `anyDepth` not at all. */
  dissolve(cells: readonly number[], to: number, anyDepth: boolean): boolean {
    if (!this.isFree(this.phases[cells[0]]) || !this.isFree(to) || cells.some((cell) => this.hasChanged(cell)))
      return false;
    // Cells that others rely on are no longer witnesses once they have changed, so all change before any is asked about.
    for (const cell of cells) this.phases[cell] = to;
    const isAllowed = cells.every(
      (cell) => !this.opensGap(cell, to) && this.bound?.admits(cell, -1, anyDepth ? -1 : to) !== false,
    );
    if (!isAllowed) for (const cell of cells) this.undo(cell);
    return isAllowed;
  }

  undo(cell: number): void {
    this.phases[cell] = this.initial[cell];
  }

  /** Whether two labels would face each other along a line across cells that the background has taken from labels. */
  private opensGap(cell: number, to: number): boolean {
    const { phases, initial, step } = this;
    for (let axis = 0; axis < this.box.shape.length; axis++) {
      let earlier = BACKGROUND;
      for (let way = -1; way <= 1; way += 2) {
        let [at, passed] = [step(cell, axis, way), 0];
        for (; at >= 0 && at !== cell && phases[at] === BACKGROUND && initial[at] !== BACKGROUND; passed++)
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
