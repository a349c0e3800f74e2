/**
 * Smoothing a map of phases. Specks are dissolved first. Guides then say where the boundaries should lie, and the cells
 * move toward them one at a time, each only if every promise still holds. So nothing has to be mended afterwards.
 */
import { BACKGROUND, type PhaseMap, phasesOf } from "../core/phases.js";
import { bodiesOf, Runs } from "../core/runs.js";
import { part, type Work } from "../core/work.js";
import { Accounts, type Kept } from "./accounts.js";
import { type Guide, Recut } from "./recut.js";
import { Relabelling } from "./relabelling.js";
import { findSpecks, heirOf, type Speck } from "./specks.js";
import { VoteGuide } from "./vote-guide.js";

/** The cells vote again as long as a round moves this share of the faces, and so many times at most. */
const SPONGY = 0.01;
const MOST_VOTES = 4;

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
  for (let tries = 0, discarded: G | undefined; ; tries++) {
    const cells = new Relabelling(phasesOf(map), box, { ...how, keepsTopology: how.keeps !== "nothing" });
    const accounts = new Accounts(map, bodies, how.keeps, cells.phases);
    const gone = dissolve(specks, cells, accounts, how.maxShift >= how.radius);
    let runs = gone.length > 0 ? new Runs(cells.phases, box) : map.runs;
    for (let round = 0; votes && round < MOST_VOTES; round++) {
      const vote = new Recut(cells, new VoteGuide(cells), accounts);
      yield* part(0.02, 0.05, vote.survey(runs));
      yield* part(0.05, 0.1, vote.settle());
      if (vote.hints.size > 0) runs = new Runs(cells.phases, box);
      if (vote.hints.size <= SPONGY * runs.countFaces()) break;
    }

    const guide: G = yield* part(0.1, 0.75, guideFor({ ...map, runs }, discarded));
    const recut = new Recut(cells, guide, accounts);
    yield* part(0.75, 0.85, recut.survey(runs));
    if (recut.rebalance()) {
      yield* part(0.85, 1, recut.settle());
      const pitsRemoved = gone.filter(({ phase }) => phase === BACKGROUND).length;
      const counts = { changed: cells.changes, specksRemoved: gone.length - pitsRemoved, pitsRemoved };
      return { map: { labels: map.labels, runs: new Runs(cells.phases, box) }, ...counts, guide, hints: recut.hints };
    }
    // The rest of a label cannot make up for all of its specks, so it is tried again without the largest of them.
    const due = Array.from(accounts.phases, (_, account) => 2 ** tries * accounts.overdraft(account));
    specks = gone.filter(({ body, cells: { length } }) => {
      const account = [body, accounts.heirs.get(body) ?? body]
        .map((one) => accounts.ofBody(one))
        .find((one) => due[one] > 0);
      if (account !== undefined) due[account] -= length;
      return account === undefined;
    });
    discarded = guide;
  }
}

/** Returns the specks that went. With `anyDepth`, the background takes a speck however far it is from its edge. */
function dissolve(specks: readonly Speck[], cells: Relabelling, accounts: Accounts, anyDepth: boolean): Speck[] {
  const { bodies } = accounts;
  const grown = new Set<number>();
  return specks.filter((speck) => {
    const heir = grown.has(speck.body) ? undefined : heirOf(speck, cells.box, bodies, (cell) => accounts.bodyAt(cell));
    if (heir === undefined) return false;
    if (!cells.dissolve(speck.cells, bodies.phases[heir], anyDepth && bodies.phases[heir] === BACKGROUND)) return false;
    accounts.bequeath(speck.body, heir);
    grown.add(heir);
    return true;
  });
}
