import type { LevelSet } from "../../../band/fields.js";
import { CELLS } from "../../../band/lattice.js";
import type { Tiles } from "../../../band/tiles.js";
import { calibration } from "../../../calibration/flows.js";
import type { Floats, Integers } from "../../../kernels/contract.js";
import type { DisplacementBound } from "../displacement-bound.js";
import type { ContestVisitor, Correction } from "../kept-counts.js";
import { NOBODY, type PartitionState } from "./state.js";

/** The three rows of a tile's scores: see the kernel `score`. */
const [OWN, BEST, RUNNER_UP] = [0, CELLS, 2 * CELLS];

/**
 * A phase's score at a cell is its diffused distance less its multiplier, and the cell goes to the lowest score.
 * Its holder wins a tie, and of two challengers the lower id, so no order of visits matters.
 */
export class Assignment {
  /** The Lagrange multipliers of the volumes, or zeros. */
  readonly multipliers: Floats;
  private readonly scores: Floats;
  private readonly challenger: Integers;

  constructor(
    private readonly partition: PartitionState,
    tiles: Tiles,
    private readonly band: number,
    private readonly bound: DisplacementBound | undefined,
  ) {
    const { workspace, lattice } = tiles;
    this.multipliers = workspace.floats(partition.counts.length);
    this.scores = workspace.floats(3 * lattice.tiles * CELLS);
    this.challenger = workspace.integers(lattice.tiles * CELLS);
    this.scores.view.fill(Infinity);
  }

  /** Enters the scores of the phases that are the layers of a field. */
  score({ tiles, values }: LevelSet): void {
    tiles.kernels.score(tiles.block, values, this.multipliers, this.partition.phase, this.scores, this.challenger);
  }

  /** Visits each cell that can change hands, if its holder leads its challenger by less than `window`. */
  eachContest(window: number, visit: ContestVisitor): void {
    const { bound } = this;
    const deep = -calibration.insideSlope * this.band;
    const { active, lattice } = this.partition;
    const [phase, challenger, scores, multipliers] = [
      this.partition.phase.view,
      this.challenger.view,
      this.scores.view,
      this.multipliers.view,
    ];
    for (let tile = 0; tile < lattice.tiles; tile++) {
      if (!active[tile]) continue;
      for (let cell = tile * CELLS, at = 3 * cell, end = cell + CELLS; cell < end; cell++, at++) {
        const holder = phase[cell];
        if (holder === NOBODY) continue;
        const lead = scores[at + BEST] - (scores[at + OWN] < Infinity ? scores[at + OWN] : deep - multipliers[holder]);
        if (lead < window && !bound?.holds(cell)) visit(cell, holder, challenger[cell], lead);
      }
    }
  }

  /** Gives each cell of the active tiles its phase and its margin. */
  settle({ change, refuge }: Partial<Correction> = {}): void {
    const { bound } = this;
    const deep = -calibration.insideSlope * this.band;
    const { active, lattice, counts } = this.partition;
    const [phase, margin] = [this.partition.phase.view, this.partition.margin.view];
    const [challenger, scores, multipliers] = [this.challenger.view, this.scores.view, this.multipliers.view];
    for (let at = 0; change && at < change.length; at++) multipliers[at] += change[at];
    // A phase that has no score is a band away, or else holds the cell and all around it.
    const absent = this.band + deep - (change ? multipliers.reduce((most, value) => Math.max(most, value)) : 0);
    const plain = !change && !bound;
    const hair = 1e-6 * lattice.finest;
    for (let tile = 0; tile < lattice.tiles; tile++) {
      if (!active[tile]) continue;
      for (let cell = tile * CELLS, at = 3 * cell, end = cell + CELLS; cell < end; cell++, at++) {
        // Most cells are plain: both sides have a score, and the holder leads.
        const ahead = scores[at + BEST] - scores[at + OWN];
        if (plain && ahead > hair && ahead < Infinity) {
          margin[cell] = ahead;
          continue;
        }
        const holder = phase[cell];
        if (holder === NOBODY) continue;
        const own =
          scores[at + OWN] < Infinity ? scores[at + OWN] - (change ? change[holder] : 0) : deep - multipliers[holder];
        const contested = scores[at + BEST] < Infinity;
        const best = contested ? scores[at + BEST] - (change ? change[challenger[cell]] : 0) : absent;
        const lead = bound ? bound.limit(cell, holder, best - own) : best - own;
        if (lead >= 0 || !contested || refuge?.[holder] === cell) {
          margin[cell] = Math.max(hair, lead);
        } else {
          margin[cell] = Math.max(hair, Math.min(-lead, scores[at + RUNNER_UP] - best));
          phase[cell] = challenger[cell];
          counts[holder]--;
          counts[challenger[cell]]++;
        }
      }
      scores.fill(Infinity, 3 * tile * CELLS, 3 * (tile + 1) * CELLS);
    }
  }
}
