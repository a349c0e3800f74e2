/**
 * What a block could contribute to each wall. Its cells are recut as if no count bound them, and then a little further,
 * at a loss. Nothing of that is kept but the list: the counts of the whole volume decide how many of the moves are made.
 */
import { Growing } from "../../core/growing.js";
import { type Region, widen } from "../../core/region.js";
import { complete } from "../../core/work.js";
import type { PhaseMap } from "../../labels/phases.js";
import { slackOf } from "../../smoothing/accounts.js";
import { type Guide, Recut, type Route } from "../../smoothing/recut.js";
import { confined, type Patch } from "./patch.js";

/** The moves that a block could make from one account to another, the best first: so many at each level. */
export interface GainHistogram {
  from: number;
  to: number;
  levels: Int16Array;
  counts: Int32Array;
}

/** The moves of a trial in their order: the cell of the patch, the ids of the two accounts, and the level. */
export type Tried = Record<"cells" | "from" | "to" | "levels", Int32Array>;

/** A gain is rounded away from 0 to a level. The levels are densest near 0, where most walls stop. */
const LEVELS = 512;
const levelOf = (gain: number): number =>
  (gain > 0 ? 1 : -1) * Math.max(1, Math.ceil(LEVELS * Math.sqrt(Math.min(1000, Math.abs(gain)))));

/** Moves so many cells outside the block can make way for its own. */
const MARGIN = 3;
/** Each wall is tried for at least so many moves that lose. */
const FEWEST_PROBES = 8;

/** `upset` has, by id, the excess of the accounts that lie outside their bounds, beyond those bounds. */
export function tryOut(
  patch: Patch,
  present: PhaseMap,
  guide: Guide,
  core: Region,
  upset: ReadonlyMap<number, number>,
): { histograms: GainHistogram[]; tried: Tried } {
  const { frame, table, wholePhases } = patch;
  const overdrafts = Float64Array.from(table.ids, (id) => upset.get(id) ?? 0);
  patch.slack.fill(Infinity);
  const isNear = frame.within(
    widen(
      core,
      frame.shape.map(() => MARGIN),
      frame.whole,
    ),
  );
  const trial = new Trial(patch, confined(guide, isNear), overdrafts, frame.within(core));
  complete(trial.survey(present.runs));
  complete(trial.settle());

  // Where an account is far from its bounds here, it most likely is so in the whole, and no losing move will be wanted.
  const sizes = present.runs.countCells(wholePhases.length);
  const isTight = (row: number): boolean =>
    4 * Math.abs(patch.excess[row]) >= slackOf(Math.min(table.sizes[row], sizes[patch.phases[row]]), patch.rules.keeps);
  trial.probe(({ from, to }, opposite) => {
    const mending = Math.max(0, overdrafts[from], -overdrafts[to]);
    return FEWEST_PROBES + mending + (isTight(from) || isTight(to) ? opposite : 0);
  });
  return { histograms: trial.histograms(), tried: trial.tried() };
}

interface Tally {
  /** The least gain so far in this round. A move that only another has opened is reached no sooner than that one. */
  least: number;
  counts: Map<number, number>;
  moves: number;
}

class Trial extends Recut {
  private readonly tallies = new Map<Route, Tally>();
  private readonly made = [0, 1, 2, 3].map(() => new Growing(Int32Array));

  constructor(
    private readonly patch: Patch,
    guide: Guide,
    private readonly overdrafts: Float64Array,
    private readonly isInCore: (cell: number) => boolean,
  ) {
    super(patch.map, guide, patch);
  }

  /** Makes further moves on each route and takes them back. `wanted` is told how many the opposite route has made. */
  probe(wanted: (route: Route, opposite: number) => number): void {
    const counts = Array.from(this.tallies.keys(), (route) => wanted(route, this.tallies.get(route.back)?.moves ?? 0));
    for (const [index, route] of [...this.tallies.keys()].entries()) {
      const made: number[] = [];
      while (made.length < counts[index] && made.at(-1) !== -1) made.push(this.take(route, -Infinity));
      for (const move of made.reverse()) if (move >= 0) this.takeBack(route, move);
    }
  }

  tried(): Tried {
    const [cells, from, to, levels] = this.made.map(({ filled }) => filled);
    return { cells, from, to, levels };
  }

  histograms(): GainHistogram[] {
    const { ids } = this.patch.table;
    return Array.from(this.tallies, ([{ from, to }, { counts }]) => {
      const levels = Int16Array.from(counts.keys()).sort().reverse();
      return { from: ids[from], to: ids[to], levels, counts: Int32Array.from(levels, (at) => counts.get(at) ?? 0) };
    });
  }

  protected override isUpset(account: number): boolean {
    return this.overdrafts[account] !== 0;
  }

  protected override route(from: number, to: number): Route {
    const isNew = !this.routes[from].has(to);
    const route = super.route(from, to);
    for (const one of isNew ? [route, route.back] : [])
      this.tallies.set(one, { least: Infinity, counts: new Map(), moves: 0 });
    return route;
  }

  protected override take(route: Route, least: number): number {
    const move = super.take(route, least);
    const tally = this.tallies.get(route);
    if (move < 0 || !tally) return move;
    tally.moves++;
    tally.least = Math.min(tally.least, this.gains.values[move]);
    const level = levelOf(tally.least);
    const [cell, { ids }] = [this.cells.values[2 * move], this.patch.table];
    for (const [column, value] of [cell, ids[route.from], ids[route.to], level].entries())
      this.made[column].push(value);
    if (this.isInCore(cell)) tally.counts.set(level, (tally.counts.get(level) ?? 0) + 1);
    return move;
  }

  protected override unblock(): void {
    super.unblock();
    for (const tally of this.tallies.values()) tally.least = Infinity;
  }
}
