import { doubled } from "../../band/dilation.js";

/** The party of a contest whose volume is not kept. */
export const FREE = -1;

/** Multipliers are carried from step to step, so what these sweeps leave undone the next step's take up. */
const SWEEPS = 12;
const [LEAD, RAMP, LEAST, MOST, TERMS] = [0, 1, 2, 3, 4];

/**
 * Finds the Lagrange multipliers that keep volumes: of the bodies of a shape, or of the phases of a partition.
 *
 * A contest is a cell in which one party leads another. With multipliers λ the first party's share of it is
 *
 *     clamp(½ + (lead + λ₁ − λ₂) / ramp, 0, 1),
 *
 * and a ramp of 0 counts whole cells. A party's volume rises with its own λ, which is found by Newton's method within a
 * bracket. Doing so for each party in turn is coordinate ascent on the dual of a transport problem.
 */
export class VolumeConstraint {
  private parties = new Int32Array(512);
  private terms = new Float32Array(1024);
  private contests = 0;
  /** The indices into `parties` at which each party stands, from starts[party] on. */
  private stakes = new Int32Array(0);

  /** Multipliers are found to within `tolerance`. */
  constructor(private readonly tolerance: number) {}

  /** Whatever the multipliers, obstacles keep the lead between `least` and `most`. */
  add(first: number, second: number, lead: number, ramp = 0, least = -Infinity, most = Infinity): void {
    if (2 * this.contests === this.parties.length) {
      this.parties = doubled(this.parties, Int32Array);
      this.terms = doubled(this.terms, Float32Array);
    }
    const { parties, terms } = this;
    const contest = this.contests++;
    parties[2 * contest] = first;
    parties[2 * contest + 1] = second;
    terms[TERMS * contest + LEAD] = lead;
    terms[TERMS * contest + RAMP] = ramp;
    terms[TERMS * contest + LEAST] = least;
    terms[TERMS * contest + MOST] = most;
  }

  /** The multipliers, from lowest[party] to `highest`, with which each party wins what it wants. Forgets the contests. */
  solve(wanted: Float64Array, lowest: Float64Array, highest: number): Float64Array {
    const starts = this.index(wanted.length);
    const multipliers = lowest.map((least) => Math.max(least, 0));
    const isCoupled = starts[wanted.length] > this.contests;
    for (let sweep = 0, moved = true; sweep < (isCoupled ? SWEEPS : 1) && moved; sweep++) {
      moved = false;
      for (let party = 0; party < wanted.length; party++) {
        const stakes = this.stakes.subarray(starts[party], starts[party + 1]);
        const found = this.balance(stakes, multipliers, multipliers[party], wanted[party], lowest[party], highest);
        moved ||= Math.abs(found - multipliers[party]) > this.tolerance;
        multipliers[party] = found;
      }
    }
    this.contests = 0;
    return multipliers;
  }

  /** A counting sort of the stakes by party. */
  private index(count: number): Int32Array {
    const { parties } = this;
    const starts = new Int32Array(count + 2);
    if (this.stakes.length < 2 * this.contests) this.stakes = new Int32Array(parties.length);
    for (let at = 0; at < 2 * this.contests; at++) if (parties[at] !== FREE) starts[parties[at] + 2]++;
    for (let party = 2; party < starts.length; party++) starts[party] += starts[party - 1];
    for (let at = 0; at < 2 * this.contests; at++)
      if (parties[at] !== FREE) this.stakes[starts[parties[at] + 1]++] = at;
    return starts;
  }

  private balance(
    stakes: Int32Array,
    others: Float64Array,
    start: number,
    wanted: number,
    least: number,
    most: number,
  ): number {
    const { parties, terms, tolerance } = this;
    let [low, high, multiplier] = [least, most, start];
    for (let round = 0, change = Infinity; round < 40 && change > tolerance; round++) {
      let [volume, slope] = [0, 0];
      for (let i = 0; i < stakes.length; i++) {
        const at = TERMS * (stakes[i] >> 1);
        const other = parties[stakes[i] ^ 1];
        const sign = stakes[i] & 1 ? -1 : 1;
        const free = terms[at + LEAD] + sign * (multiplier - (other === FREE ? 0 : others[other]));
        const lead = sign * Math.max(terms[at + LEAST], Math.min(terms[at + MOST], free));
        const ramp = terms[at + RAMP];
        const share = ramp > 0 ? 0.5 + lead / ramp : Number(lead > 0 || (lead === 0 && sign > 0));
        if (share <= 0) continue;
        volume += Math.min(1, share);
        if (share < 1 && sign * lead === free) slope += 1 / ramp;
      }
      const lack = wanted - volume;
      if (Math.abs(lack) < 1e-9) break;
      if (lack > 0) low = multiplier;
      else high = multiplier;
      const newton = multiplier + lack / slope;
      const tried = newton >= low && newton <= high ? newton : (low + high) / 2;
      [change, multiplier] = [Math.abs(tried - multiplier), tried];
    }
    return multiplier;
  }
}
