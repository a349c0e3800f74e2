/**
 * The reduction between the trials and the quotas. It is the recut of recut.ts on numbers alone: it knows how many moves
 * each wall has at each level of gain, but not where they lie.
 */
import type { Balances } from "../../smoothing/accounts.js";
import { LAST_ROUND } from "../../smoothing/recut.js";
import type { Quota } from "./quotas.js";
import type { GainHistogram } from "./trial.js";

/** The histograms of all blocks from one account to another. */
class Supply {
  back: Supply = this;
  levels = new Int16Array();
  counts = new Int32Array();
  /** The level that is reached, and how many of its moves are taken. */
  at = 0;
  taken = 0;
  /** Of that level, the moves that are not yet handed to a block. */
  private undealt?: { taken: number; all: number };
  /** The blocks that may have a move left, each with the level of its best. */
  spare: { block: number; level: number }[] = [];

  constructor(
    readonly from: number,
    readonly to: number,
  ) {}

  get level(): number {
    return this.levels[this.at] ?? -Infinity;
  }

  get left(): number {
    return this.counts[this.at] - this.taken;
  }

  add({ levels, counts }: GainHistogram): void {
    const merged: [number[], number[]] = [[], []];
    for (let i = 0, j = 0; i < levels.length || j < this.levels.length; ) {
      const level = Math.max(levels[i] ?? -Infinity, this.levels[j] ?? -Infinity);
      merged[0].push(level);
      merged[1].push((levels[i] === level ? counts[i++] : 0) + (this.levels[j] === level ? this.counts[j++] : 0));
    }
    [this.levels, this.counts] = [Int16Array.from(merged[0]), Int32Array.from(merged[1])];
  }

  /** How many moves of a histogram were taken. The level that was reached is shared in proportion. */
  deal(block: number, { levels, counts }: GainHistogram): number {
    this.undealt ??= { taken: this.taken, all: this.counts[this.at] };
    let [moves, k] = [0, 0];
    while (k < levels.length && levels[k] > this.level) moves += counts[k++];
    this.spare.push({ block, level: levels[k] ?? -Infinity });
    if (levels[k] !== this.level) return moves;
    const share = Math.round((this.undealt.taken * counts[k]) / this.undealt.all);
    this.undealt.taken -= share;
    this.undealt.all -= counts[k];
    return moves + share;
  }
}

export class Allotment {
  private readonly supplies = new Map<number, Map<number, Supply>>();
  private moves = 0;

  /** It changes the balances as if every move were made. */
  constructor(private readonly balances: Balances) {}

  add(histograms: readonly GainHistogram[]): void {
    for (const histogram of histograms) this.supply(histogram.from, histogram.to).add(histogram);
  }

  /** Brings the counts that specks and votes have upset back within their bounds. Says whether it could. */
  rebalance(): boolean {
    const { balances } = this;
    for (let moves = -1; moves < this.moves; ) {
      moves = this.moves;
      for (const account of balances.overdrawn()) {
        while (balances.overdraft(account) > 0) {
          const { chain, cells } = this.chainFrom(balances, account, ({ level }) => level > -Infinity);
          if (chain.length === 0) break;
          const count = Math.min(cells, ...chain.map(({ left }) => left));
          for (const supply of chain) this.take(supply, count);
        }
      }
    }
    return balances.overdrawn().length === 0;
  }

  /** Takes the moves that gain: alone while both counts have room, and then in pairs. */
  settle(): void {
    const walls = [...this.supplies.values()].flatMap((of) => [...of.values()].filter(({ from, to }) => to < from));
    walls.sort(inTurn);
    for (let moves = -1; moves < LAST_ROUND * this.moves; ) {
      moves = this.moves;
      for (const wall of walls) {
        for (;;) {
          const best = wall.level >= wall.back.level ? wall : wall.back;
          const room = this.room(best);
          if (!(best.level + (room > 0 ? 0 : best.back.level) > 0)) break;
          const count = Math.min(best.left, room > 0 ? room : best.back.left);
          this.take(best, count);
          if (room <= 0) this.take(best.back, count);
        }
      }
    }
  }

  /** A block's part of the moves that were taken. Each block is asked once, with the histograms that it made. */
  quotasOf(block: number, histograms: readonly GainHistogram[]): Quota[] {
    return histograms
      .map((histogram) => ({ histogram, supply: this.supply(histogram.from, histogram.to) }))
      .map(({ histogram, supply }) => {
        const lowest = supply.levels[supply.taken > 0 ? supply.at : supply.at - 1] ?? 1;
        return { from: histogram.from, to: histogram.to, moves: supply.deal(block, histogram), least: lowest };
      })
      .filter(({ moves }) => moves > 0);
  }

  /**
   * Quotas that would mend the counts that lie outside their bounds in `actual`, which they change.
   */
  repairs(actual: Balances): Map<number, Quota[]> {
    const quotas = new Map<number, Quota[]>();
    for (const account of actual.overdrawn()) {
      while (actual.overdraft(account) > 0) {
        const { chain, cells: moves } = this.chainFrom(actual, account, ({ spare }) => spare.length > 0);
        if (chain.length === 0) break;
        for (const { from, to, spare } of chain) {
          const { block } = spare.reduce((one, other) => (other.level > one.level ? other : one));
          const own = quotas.get(block) ?? [];
          const same = own.find((quota) => quota.from === from && quota.to === to);
          if (same) same.moves += moves;
          else quotas.set(block, [...own, { from, to, moves }]);
          actual.transfer(from, to, moves);
        }
      }
    }
    return quotas;
  }

  /** Notes that a block has no move left between two accounts. */
  exhaust(block: number, { from, to }: Quota): void {
    const supply = this.supply(from, to);
    supply.spare = supply.spare.filter((entry) => entry.block !== block);
  }

  private chainFrom(balances: Balances, start: number, isOpen: (supply: Supply) => boolean) {
    return balances.chainFrom(start, (account, gives) =>
      Array.from(this.supplies.get(account)?.values() ?? [], (supply) => (gives ? supply : supply.back))
        .filter(isOpen)
        .sort((one, other) => Math.sign(other.level - one.level) || one.from + one.to - other.from - other.to),
    );
  }

  private room({ from, to }: Supply): number {
    return this.balances.room(from, to);
  }

  private take(supply: Supply, moves: number): void {
    this.balances.transfer(supply.from, supply.to, moves);
    this.moves += moves;
    supply.taken += moves;
    if (supply.left === 0) [supply.at, supply.taken] = [supply.at + 1, 0];
  }

  private supply(from: number, to: number): Supply {
    const known = this.supplies.get(from)?.get(to);
    if (known) return known;
    const [supply, back] = [new Supply(from, to), new Supply(to, from)];
    [supply.back, back.back] = [back, supply];
    for (const one of [supply, back])
      this.supplies.set(one.from, (this.supplies.get(one.from) ?? new Map()).set(one.to, one));
    return supply;
  }
}

function inTurn(one: Supply, other: Supply): number {
  return (
    Math.max(one.from, one.to) - Math.max(other.from, other.to) ||
    Math.min(one.from, one.to) - Math.min(other.from, other.to)
  );
}
