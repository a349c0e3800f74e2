/**
 * Smoothing a map of phases. Specks are dissolved first. A guide then says where the boundaries should lie, and the cells
 * move toward it one at a time, each only if every promise still holds. So nothing has to be mended afterwards.
 */
import { BACKGROUND, type PhaseMap } from "../core/phases.js";
import { type Bodies, bodiesOf, Runs } from "../core/runs.js";
import { part, type Work } from "../core/work.js";
import { type Accounts, type Guide, Recut } from "./recut.js";
import { Relabelling } from "./relabelling.js";
import { findSpecks, heirOf, type Speck } from "./specks.js";

/** By what share of its cells a count may differ from what it was. To insist on every cell would emboss flat faces. */
const VOLUME_SLACK = 0.005;

export interface Smoothing {
  readonly radius: number;
  readonly maxShift: number;
  /** What keeps its count of cells. With "nothing", the topology may change too. */
  readonly keeps: "phases" | "bodies" | "nothing";
  readonly locked: Uint8Array;
}

export interface Smoothed<G> {
  readonly map: PhaseMap;
  readonly specksRemoved: number;
  readonly pitsRemoved: number;
  readonly guide: G;
  /** The guide's hint for each cell that moved. */
  readonly hints: ReadonlyMap<number, number>;
}

export function* smoothPhases<G extends Guide>(
  map: PhaseMap,
  how: Smoothing,
  guideFor: (map: PhaseMap, discarded?: G) => Work<G>,
): Work<Smoothed<G>> {
  const runs = new Runs(map.phases, map.box);
  const bodies = bodiesOf(runs, (phase) => phase !== BACKGROUND);
  let specks = findSpecks(runs, bodies, how.radius).filter(
    ({ phase }) => how.keeps !== "bodies" || phase === BACKGROUND,
  );
  for (let tries = 0, discarded: G | undefined; ; tries++) {
    yield 0.05;
    const cells = new Relabelling(map.phases, map.box, { ...how, keepsTopology: how.keeps !== "nothing" });
    const heirs = new Map<number, number>();
    const grown = new Set<number>();
    const bodyAt = (cell: number): number => {
      const body = bodies.ofRun[runs.runAt(cell)];
      return heirs.get(body) ?? body;
    };
    const accounts = accountsOf(map, bodies, how, how.keeps === "bodies" ? bodyAt : (cell) => cells.phases[cell]);
    const accountOf = (body: number): number => (how.keeps === "bodies" ? body : bodies.phases[body]);
    // The largest go first, so that a speck within another is not left to a body that is gone.
    for (const speck of specks.toReversed()) {
      const heir = grown.has(speck.body) ? undefined : heirOf(speck, map.box, bodies, bodyAt);
      if (heir === undefined) continue;
      const anyDepth = bodies.phases[heir] === BACKGROUND && how.maxShift >= how.radius;
      if (!cells.dissolve(speck.cells, bodies.phases[heir], anyDepth)) continue;
      heirs.set(speck.body, heir);
      grown.add(heir);
      accounts.excess[accountOf(speck.body)] -= speck.cells.length;
      accounts.excess[accountOf(heir)] += speck.cells.length;
    }

    const present = { ...map, phases: cells.phases };
    const guide: G = yield* part(0.05, 0.75, guideFor(present, discarded));
    const recut = new Recut(cells, guide, accounts);
    yield* part(0.75, 0.85, recut.survey());
    const upset = recut.rebalance();
    const gone = specks.filter(({ body }) => heirs.has(body));
    if (upset.length === 0) {
      yield* part(0.85, 1, recut.settle());
      const pitsRemoved = gone.filter(({ phase }) => phase === BACKGROUND).length;
      return { map: present, specksRemoved: gone.length - pitsRemoved, pitsRemoved, guide, hints: recut.hints };
    }
    // The rest of a label cannot make up for all of its specks, so it is tried again with fewer of them.
    const due = new Map(upset.map((at) => [at, 2 ** tries * (Math.abs(accounts.excess[at]) - accounts.slack[at])]));
    const stays = ({ body, cells: { length } }: Speck): boolean =>
      [body, heirs.get(body) ?? body].map(accountOf).some((account) => {
        const lacking = due.get(account) ?? 0;
        return lacking > 0 && due.set(account, lacking - length);
      });
    specks = gone
      .toReversed()
      .filter((speck) => !stays(speck))
      .reverse();
    discarded = guide;
  }
}

function accountsOf(map: PhaseMap, bodies: Bodies, { keeps }: Smoothing, of: Accounts["of"]): Accounts {
  const phases = keeps === "bodies" ? bodies.phases : Int32Array.from(map.labels.keys());
  const counts = new Float64Array(phases.length);
  for (const [body, cells] of bodies.cells.entries()) counts[keeps === "bodies" ? body : bodies.phases[body]] += cells;
  const slack = counts.map((count) => (keeps === "nothing" ? Infinity : Math.floor(VOLUME_SLACK * count)));
  return { phases, slack, excess: new Int32Array(phases.length), of };
}
