/** Smoothing a map that fits in memory: it is the only block of its volume, and keeps its state between the stages. */
import type { Box } from "../core/box.js";
import { wholeOf } from "../core/region.js";
import { part, type Work } from "../core/work.js";
import type { Workspace } from "../kernels/contract.js";
import { BACKGROUND, type PhaseMap, phaseArray, phasesOf } from "../labels/phases.js";
import { type Bodies, bodiesOf, Runs } from "../labels/runs.js";
import type { Offers, Quota, VolumeBudget } from "./budget.js";
import { type Accounts, type Blocks, type BodyTable, type Moved, type Outcome, smoothBlocks } from "./driver.js";
import { listMoves, type Moves, probabilityOf } from "./moves.js";
import { Refinement } from "./refinement.js";
import { Relabelling } from "./relabelling.js";
import type { Smoothing } from "./settings.js";
import { dissolveSpecks } from "./specks.js";

export interface Smoothed extends Outcome {
  map: PhaseMap;
  /** How many cells changed. */
  changed: number;
}

/** The axes of one cell have no part in smoothing. */
export function axesOf({ shape }: Box): number[] {
  const axes = [...shape.keys()].filter((axis) => shape[axis] > 1);
  return axes.length > 0 ? axes : [0];
}

/** With `placesWalls`, the result's probabilities say where the smooth walls pass between its cells. */
export function* smoothed(map: PhaseMap, how: Smoothing, workspace: Workspace, placesWalls: boolean): Work<Smoothed> {
  const { box, phases } = map.runs;
  if (how.radius === 0 || phases.every((phase) => phase === phases[0]))
    return { map, changed: 0, specksRemoved: 0, pitsRemoved: 0, left: [] };
  const axes = axesOf(box);
  const kept = (values: readonly number[]): number[] => axes.map((axis) => values[axis]);
  const squeezed = { shape: kept(box.shape), spacing: kept(box.spacing), periodic: box.periodic };
  const { low, high } = how.within ?? wholeOf(box.shape);
  const runs = axes.length < box.shape.length ? new Runs(phasesOf(map), squeezed) : map.runs;
  const rules = { ...how, within: { low: kept(low), high: kept(high) } };
  const grid = new WholeGrid({ ...map, runs }, rules, workspace, placesWalls);
  const outcome = yield* smoothBlocks(grid, rules);

  const { accounts, table } = grid.map;
  const after = new Runs(accounts, box);
  for (let run = 0; run < after.count; run++) after.phases[run] = table.phases[after.phases[run]];
  let changed = 0;
  after.forEachChange(map.runs, (from, to) => {
    changed += to - from;
  });
  return { ...outcome, changed, map: { labels: map.labels, runs: after, probabilities: grid.walls() } };
}

class WholeGrid implements Blocks<number> {
  readonly bodies: BodyTable;
  readonly spacing: readonly number[];
  map!: Relabelling;
  private readonly pieces: Bodies;
  private moves!: Moves;
  private refinement!: Refinement;
  private gains?: Float32Array;

  constructor(
    private readonly input: PhaseMap,
    private readonly rules: Required<Smoothing>,
    private readonly workspace: Workspace,
    private readonly placesWalls: boolean,
  ) {
    const { runs } = input;
    this.spacing = runs.box.spacing;
    this.pieces = bodiesOf(runs, (phase) => phase !== BACKGROUND);
    const { phases, cells, ofRun } = this.pieces;
    const firsts = new Float64Array(cells.length);
    for (let run = runs.count - 1; run >= 0; run--) firsts[ofRun[run]] = runs.starts[run];
    this.bodies = { phases, sizes: Float64Array.from(cells), firsts };
  }

  *reset(table: Accounts): Work<void> {
    const { starts, count, box } = this.input.runs;
    const before = this.map?.before.fill(0) ?? phaseArray(table.phases.length, starts[count]);
    const accounts = this.map?.accounts.fill(0) ?? phaseArray(table.phases.length, starts[count]);
    for (let run = 0; run < count; run++) {
      const account = table.of(this.pieces.ofRun[run]);
      if (account === 0) continue;
      before.fill(account, starts[run], starts[run + 1]);
      accounts.fill(account, starts[run], starts[run + 1]);
    }
    this.map = new Relabelling(before, accounts, box, table, this.rules);
    yield 0;
  }

  dissolve(bodies: Int32Array): Work<Int32Array> {
    const firsts = bodies.map((body) => this.bodies.firsts[body]);
    return part(0, 0.1, dissolveSpecks(this.map, firsts, this.input.runs, this.pieces));
  }

  *listMoves(budget: VolumeBudget): Work<void> {
    const { map, input, rules, workspace } = this;
    if (this.placesWalls) this.gains = new Float32Array(map.accounts.length);
    const overruns = budget.growth.map((_, account) => budget.overrun(account));
    const listing = { overruns, probabilities: input.probabilities, gains: this.gains };
    this.moves = yield* part(0.1, 0.7, listMoves(map, rules.within, listing, workspace));
    this.refinement = new Refinement(map, this.moves, () => true);
  }

  *move(quotas?: ReadonlyMap<number, Quota[]>): Work<Map<number, Moved>> {
    const { growth } = this.map;
    growth.fill(0);
    const unmet = yield* part(0.7, 1, this.refinement.move(quotas?.get(0)));
    return new Map([[0, { growth: [...growth.entries()].filter(([, cells]) => cells !== 0), unmet }]]);
  }

  offers(): Map<number, Offers> {
    return new Map([[0, this.refinement.offers()]]);
  }

  /** A cell that is not on the guide's side, for a promise's sake, has its wall as near as can be. */
  walls(): Float32Array | undefined {
    const { gains, map } = this;
    for (let cell = 0; gains && cell < gains.length; cell++) {
      if (gains[cell] === 0) continue;
      gains[cell] = probabilityOf(map.accounts[cell] === map.before[cell] ? -gains[cell] : gains[cell]);
    }
    return gains;
  }
}
