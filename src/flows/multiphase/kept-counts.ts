import { VolumeConstraint } from "../forces/volume-constraint.js";

export type ContestVisitor = (cell: number, holder: number, challenger: number, lead: number) => void;

export interface Correction {
  /** What to add to each phase's lead. */
  readonly change: Float64Array;
  /** So that no phase vanishes: for each, a cell that it keeps whatever the change, or −1. */
  readonly refuge: Int32Array;
}

/** `keepVolume` for labels: each phase keeps its number of cells. */
export class KeptCounts {
  private readonly constraint: VolumeConstraint;

  /** `window` is the most by which a multiplier changes in a step. */
  constructor(
    private readonly targets: Int32Array,
    readonly window: number,
  ) {
    this.constraint = new VolumeConstraint(1e-5 * window);
  }

  /** `counts` has the cells that each phase holds, those that are contested among them. */
  correct(counts: Int32Array, eachContest: (visit: ContestVisitor) => void): Correction {
    const { constraint, targets, window } = this;
    const safe = counts.slice();
    const refuge = new Int32Array(counts.length).fill(-1);
    const firmest = new Float64Array(counts.length).fill(-Infinity);
    eachContest((cell, holder, challenger, lead) => {
      constraint.add(holder, challenger, lead);
      safe[holder]--;
      if (lead <= firmest[holder]) return;
      refuge[holder] = cell;
      firmest[holder] = lead;
    });
    for (let phase = 0; phase < safe.length; phase++) if (safe[phase] > 0) refuge[phase] = -1;
    const wanted = Float64Array.from(targets, (cells, phase) => cells - safe[phase]);
    return {
      change: constraint.solve(
        wanted,
        wanted.map(() => -window),
        window,
      ),
      refuge,
    };
  }
}
