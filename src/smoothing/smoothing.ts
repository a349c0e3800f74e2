/**
 * Smoothing a map of phases. Specks are dissolved first. Guides then say where the boundaries should lie, and the cells
 * move toward them one at a time, each only if every promise still holds. So nothing has to be mended afterwards.
 */

import { part, type Work } from "../core/work.js";
import { BACKGROUND, type PhaseMap, phasesOf } from "../labels/phases.js";
import { type Bodies, bodiesOf, Runs } from "../labels/runs.js";
import { Accounts, type Balances, type Kept, type Ledger } from "./accounts.js";
import { type Guide, Recut } from "./recut.js";
import { Relabelling } from "./relabelling.js";
import { findSpecks, heirOf, type Speck } from "./specks.js";
import { VoteGuide } from "./vote-guide.js";

/** The cells around those that have moved vote again, so many times in all. */
const MOST_VOTES = 4;
/** An account with less slack, which is one of under 600 cells, is so thin that votes would wear it away. */
const FREE_SLACK = 3;

export interface Smoothing {
  readonly radius: number;
  readonly maxShift: number;
  /** With "nothing", the topology may change too. */
  readonly keeps: Kept;
  readonly locked: Uint8Array;
}

export interface Smoothed<G> {
  readonly map: PhaseMap;
  /** How many cells changed. */
  readonly changed: number;
  readonly specksRemoved: number;
  readonly pitsRemoved: number;
  readonly guide: G;
  /** The guide's hint for each cell that it moved. */
  readonly hints: ReadonlyMap<number, number>;
}

/** `guideFor` is also handed the guide of an earlier try, to free it. With `votes`, it is given no sponge. */
export function* smoothPhases<G extends Guide>(
  map: PhaseMap,
  how: Smoothing,
  votes: boolean,
  guideFor: (map: PhaseMap, discarded?: G) => Work<G>,
): Work<Smoothed<G>> {
  const { box } = map.runs;
  const bodies = bodiesOf(map.runs, (phase) => phase !== BACKGROUND);
  let specks = findSpecks(map.runs, bodies, how.radius).filter(
    ({ phase }) => how.keeps !== "bodies" || phase === BACKGROUND,
  );
  const bound = new Set<number>();
  for (let tries = 0, discarded: G | undefined; ; ) {
    const cells = new Relabelling(phasesOf(map), box, { ...how, keepsTopology: how.keeps !== "nothing" });
    const accounts = new Accounts(map, bodies, how.keeps, cells.phases);
    const gone = dissolve(specks, cells, map.runs, bodies, how);
    for (const { body, heir } of gone) accounts.bequeath(body, heir);
    let runs = gone.length > 0 ? new Runs(cells.phases, box) : map.runs;
    if (votes && (yield* part(0.02, 0.1, vote(cells, new VoteGuide(cells), accounts, runs, bound))) > 0)
      runs = new Runs(cells.phases, box);

    const guide: G = yield* part(0.1, 0.75, guideFor({ ...map, labels: map.labels, runs }, discarded));
    const recut = new Recut(cells, guide, accounts);
    yield* part(0.75, 0.85, recut.survey(runs));
    if (recut.rebalance()) {
      yield* part(0.85, 1, recut.settle());
      const pitsRemoved = gone.filter(({ phase }) => phase === BACKGROUND).length;
      const counts = { changed: cells.changes, specksRemoved: gone.length - pitsRemoved, pitsRemoved };
      return { map: { labels: map.labels, runs: new Runs(cells.phases, box) }, ...counts, guide, hints: recut.hints };
    }
    discarded = guide;
    const free = accounts.overdrawn().filter((account) => votes && votesFreely(accounts, account, bound));
    for (const account of free) bound.add(account);
    if (free.length > 0) continue;
    const spared = specksToSpare(gone, accounts, tries++, ({ body, heir, cells: { length } }) => ({
      from: accounts.ofBody(body),
      to: accounts.ofBody(heir),
      cells: length,
    }));
    specks = gone.filter((speck) => !spared.has(speck));
  }
}

/** Returns the specks that went, each with the body that took its cells. */
export function dissolve(
  specks: readonly Speck[],
  cells: Relabelling,
  runs: Runs,
  bodies: Bodies,
  { maxShift, radius }: Pick<Smoothing, "maxShift" | "radius">,
): (Speck & { heir: number })[] {
  const heirs = new Map<number, number>();
  const grown = new Set<number>();
  const bodyAt = (cell: number): number => {
    const body = bodies.ofRun[runs.runAt(cell)];
    return heirs.get(body) ?? body;
  };
  return specks.flatMap((speck) => {
    const heir = grown.has(speck.body) ? undefined : heirOf(speck, cells.box, bodies, bodyAt);
    if (heir === undefined) return [];
    // Unless the bound is tighter than the radius, the background takes a speck however far it is from its edge.
    const anyDepth = maxShift >= radius && bodies.phases[heir] === BACKGROUND;
    if (!cells.dissolve(speck.cells, bodies.phases[heir], anyDepth)) return [];
    heirs.set(speck.body, heir);
    grown.add(heir);
    return { ...speck, heir };
  });
}

/**
 * Returns how many moves were made. Only small accounts, and those that are `bound`, keep their counts meanwhile. So a vote
 * depends only on the cells around it, and the recut makes up for it where that costs least.
 */
export function* vote(
  cells: Relabelling,
  guide: Guide,
  accounts: Ledger,
  runs: Runs,
  bound: ReadonlySet<number>,
): Work<number> {
  const slack = accounts.slack.slice();
  for (const account of slack.keys()) if (votesFreely(accounts, account, bound)) accounts.slack[account] = Infinity;
  let moves = 0;
  for (let round = 0, moved: Iterable<number> = []; round < MOST_VOTES; round++) {
    const recut = new Recut(cells, guide, accounts);
    if (round === 0) yield* part(0, 0.4, recut.survey(runs));
    else recut.surveyAround(moved);
    yield* part(0.4 + (0.6 * round) / MOST_VOTES, 0.4 + (0.6 * (round + 1)) / MOST_VOTES, recut.settle());
    moved = recut.hints.keys();
    moves += recut.hints.size;
  }
  accounts.slack.set(slack);
  return moves;
}

export function votesFreely({ slack }: Balances, account: number, bound: ReadonlySet<number>): boolean {
  return slack[account] >= FREE_SLACK && !bound.has(account);
}

/**
 * Where the rest of a label cannot make up for all of its specks, it is tried again without the largest of them. Returns
 * those of `gone`, which is largest first, that are to stay. Each try spares twice as much.
 */
export function specksToSpare<S>(
  gone: readonly S[],
  balances: Balances,
  tries: number,
  transferOf: (speck: S) => { from: number; to: number; cells: number },
): Set<S> {
  const due = balances.slack.map((_, account) => 2 ** tries * balances.overdraft(account));
  return new Set(
    gone.filter((speck) => {
      const { from, to, cells } = transferOf(speck);
      const account = [from, to].find((one) => due[one] > 0);
      if (account !== undefined) due[account] -= cells;
      return account !== undefined;
    }),
  );
}
