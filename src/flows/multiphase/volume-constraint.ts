import { doubled } from "../../band/dilation.js";
import type { Assignment } from "./assignment.js";
import type { PartitionState } from "./state.js";

/** The multiplier is carried from step to step, so what these sweeps leave undone the next step's take up. */
const SWEEPS = 12;

/**
 * Keeps the number of cells of each phase, by a multiplier on its scores. The multipliers solve the dual of a transport problem, here
 * by coordinate ascent: each phase in turn moves its own to where it wins just the cells that it needs.
 */
export class VolumeConstraint {
  /** For each contested cell, its holder and its challenger, and by how much the holder leads. */
  private parties = new Int32Array(512);
  private leads = new Float32Array(256);
  private contests = 0;
  /** The indices into `parties` at which each phase stands, from starts[phase] on. */
  private stakes = new Int32Array(0);
  private readonly starts: Int32Array;

  constructor(
    private readonly partition: PartitionState,
    private readonly assignment: Assignment,
    private readonly targets: Int32Array,
    /** The most by which a multiplier changes in a step. */
    private readonly window: number,
  ) {
    this.starts = new Int32Array(targets.length + 2);
  }

  settle(): void {
    const { safe, refuge } = this.collect();
    this.index();
    const change = new Float64Array(this.targets.length);
    for (let sweep = 0, moved = true; sweep < SWEEPS && moved; sweep++) {
      moved = false;
      for (let phase = 0; phase < change.length; phase++) moved = this.adjust(phase, change, safe[phase]) || moved;
    }
    this.assignment.settle(change, refuge);
  }

  /**
   * Lists the contests, and counts the cells of each phase that are not at stake. So that no phase vanishes, the contested
   * cell where it leads most is its refuge.
   */
  private collect(): { safe: Int32Array; refuge: Int32Array } {
    const { counts } = this.partition;
    const safe = counts.slice();
    const refuge = new Int32Array(counts.length).fill(-1);
    const firmest = new Float64Array(counts.length).fill(-Infinity);
    this.contests = 0;
    this.assignment.eachContest(this.window, (cell, holder, challenger, lead) => {
      if (this.contests === this.leads.length) {
        this.parties = doubled(this.parties, Int32Array);
        this.leads = doubled(this.leads, Float32Array);
      }
      const contest = this.contests++;
      this.parties[2 * contest] = holder;
      this.parties[2 * contest + 1] = challenger;
      this.leads[contest] = lead;
      safe[holder]--;
      if (lead <= firmest[holder]) return;
      refuge[holder] = cell;
      firmest[holder] = lead;
    });
    for (let phase = 0; phase < safe.length; phase++) if (safe[phase] > 0) refuge[phase] = -1;
    return { safe, refuge };
  }

  /** A counting sort of the parties by phase. */
  private index(): void {
    const { starts, parties } = this;
    const count = 2 * this.contests;
    if (this.stakes.length < count) this.stakes = new Int32Array(parties.length);
    starts.fill(0);
    for (let at = 0; at < count; at++) starts[parties[at] + 2]++;
    for (let phase = 2; phase < starts.length; phase++) starts[phase] += starts[phase - 1];
    for (let at = 0; at < count; at++) this.stakes[starts[parties[at] + 1]++] = at;
  }

  /** Moves the multiplier of one phase, if it wins too many cells or too few, and says whether it did. */
  private adjust(phase: number, change: Float64Array, safe: number): boolean {
    const { parties, leads, window } = this;
    const stakes = this.stakes.subarray(this.starts[phase], this.starts[phase + 1]);
    // The phase wins a cell if its change is above this price.
    const priceOf = (at: number): number => change[parties[at ^ 1]] + (at & 1 ? leads[at >> 1] : -leads[at >> 1]);
    const needed = Math.max(0, Math.min(stakes.length, this.targets[phase] - safe));
    let won = 0;
    for (let i = 0; i < stakes.length; i++) if (priceOf(stakes[i]) < change[phase]) won++;
    if (won === needed) return false;

    const prices = new Float32Array(stakes.length);
    for (let i = 0; i < stakes.length; i++) prices[i] = priceOf(stakes[i]);
    prices.sort();
    const room = this.partition.lattice.finest;
    const between = ((prices[needed - 1] ?? prices[0] - room) + (prices[needed] ?? prices[needed - 1] + room)) / 2;
    const before = change[phase];
    change[phase] = Math.max(-window, Math.min(window, between));
    return Math.abs(change[phase] - before) > 1e-5 * room;
  }
}
