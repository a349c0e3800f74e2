/**
 * Smoothing, for a volume in blocks and for a whole grid, which is a volume of one block:
 *
 * 1. Specks and pits are dissolved.
 * 2. The guide lists the boundary moves, each with its gain.
 * 3. The moves that gain are made, each only if every local promise still holds after it.
 * 4. Counts that have left their budget are brought back by the moves that lose least.
 *
 * The stages work on one block each. The driver knows only what the whole volume must settle: bodies and counts.
 */
import { product } from "../core/grid.js";
import { BACKGROUND } from "../labels/phases.js";
import { type Offers, type Quota, VolumeBudget } from "./budget.js";
import type { Rules, Smoothing } from "./settings.js";
import { largestBodies, speckSpan } from "./specks.js";

/** The phase, the count of cells and the first cell of each body of a volume, in the order of those cells. */
export interface BodyTable {
  readonly phases: Int32Array;
  readonly sizes: Float64Array;
  readonly firsts: Float64Array;
}

/** An account is what keeps its count of cells: a phase, or a body. Account 0 is the background's, and with bodies has no cells. */
export class Accounts {
  readonly phases: Int32Array;
  readonly sizes: Float64Array;
  readonly locked: Uint8Array;

  constructor(
    private readonly bodies: BodyTable,
    private readonly how: Smoothing,
  ) {
    this.phases =
      how.keeps === "bodies" ? new Int32Array(bodies.phases.length + 1) : Int32Array.from(how.locked.keys());
    this.sizes = new Float64Array(this.phases.length);
    for (const [body, phase] of bodies.phases.entries()) {
      this.phases[this.of(body)] = phase;
      this.sizes[this.of(body)] += bodies.sizes[body];
    }
    this.locked = Uint8Array.from(this.phases, (phase) => how.locked[phase]);
  }

  of(body: number): number {
    return this.how.keeps === "bodies" ? body + 1 : this.bodies.phases[body];
  }
}

/** What came of the moves in a block. */
export interface Moved {
  /** Pairs of an account and the cells that it has gained. */
  growth: [number, number][];
  /** The quotas that could not be met. */
  unmet: Quota[];
}

/** The blocks of a volume. While a stage is under way it yields a `Y`: its progress, or a promise to wait for. */
export interface Blocks<Y> {
  readonly bodies: BodyTable;
  readonly spacing: readonly number[];
  /** Starts from the input. */
  reset(accounts: Accounts): Generator<Y, void>;
  /** Returns for each of some bodies the account that has taken its cells, or −1. */
  dissolve(bodies: Int32Array): Generator<Y, Int32Array>;
  listMoves(budget: VolumeBudget): Generator<Y, void>;
  /** Makes the moves that gain, or those that meet each block's quotas. */
  move(quotas?: ReadonlyMap<number, Quota[]>): Generator<Y, Map<number, Moved>>;
  offers(): Map<number, Offers>;
}

export interface Outcome {
  specksRemoved: number;
  pitsRemoved: number;
  /** The phases of which a part had to be left as it was, to keep its count of cells. */
  left: number[];
}

/** Rounds of quotas that have not mended the counts by then will not. */
const MOST_ROUNDS = 24;

export function* smoothBlocks<Y>(blocks: Blocks<Y>, how: Smoothing): Generator<Y, Outcome> {
  const { bodies } = blocks;
  const accounts = new Accounts(bodies, how);
  const left = new Set<number>();
  let specks = smallBodies(blocks, how);
  for (let tries = 0; ; tries++) {
    const budget = new VolumeBudget(accounts.sizes, how);
    yield* blocks.reset(accounts);
    const takers = specks.length > 0 ? yield* blocks.dissolve(specks) : specks;
    for (const [k, body] of specks.entries()) {
      if (takers[k] < 0) continue;
      budget.growth[accounts.of(body)] -= bodies.sizes[body];
      budget.growth[takers[k]] += bodies.sizes[body];
    }
    yield* blocks.listMoves(budget);
    yield* moveWithin(budget, blocks);

    const { exceeded } = budget;
    if (exceeded.length === 0) {
      const gone = specks.filter((_, k) => takers[k] >= 0);
      const pitsRemoved = gone.filter((body) => bodies.phases[body] === BACKGROUND).length;
      return { specksRemoved: gone.length - pitsRemoved, pitsRemoved, left: [...left] };
    }
    // An account that cannot make up for its specks keeps the largest of them, and at each try twice as much.
    const due = budget.growth.map((growth, account) => 2 ** tries * Math.sign(growth) * budget.overrun(account));
    const spares = new Set<number>();
    specks = specks.filter((body, k) => {
      const account = due[accounts.of(body)] < 0 ? accounts.of(body) : due[takers[k]] > 0 ? takers[k] : -1;
      if (takers[k] < 0 || account < 0) return takers[k] >= 0;
      due[account] -= Math.sign(due[account]) * Math.min(Math.abs(due[account]), bodies.sizes[body]);
      spares.add(account).add(accounts.of(body)).add(takers[k]);
      return false;
    });
    // One that has no specks to blame stays as it is. The background is the last to, as that holds all that touch it.
    const stuck = exceeded.filter((account) => !spares.has(account));
    const labels = stuck.filter((account) => accounts.phases[account] !== BACKGROUND);
    for (const account of labels.length + spares.size > 0 ? labels : stuck) {
      accounts.locked[account] = 1;
      left.add(accounts.phases[account]);
    }
  }
}

/** The bodies that may be specks or pits, largest first. */
function smallBodies({ bodies, spacing }: Blocks<unknown>, { radius, keeps }: Rules): Int32Array {
  const { phases, sizes } = bodies;
  const [mostCells, largest] = [product(speckSpan(spacing, radius)), largestBodies(phases, sizes)];
  const mayGo = (body: number): boolean => keeps !== "bodies" || phases[body] === BACKGROUND;
  return Int32Array.from(phases.keys())
    .filter((body) => radius > 0 && sizes[body] <= mostCells && !largest.has(body) && mayGo(body))
    .sort((one, other) => sizes[other] - sizes[one] || one - other);
}

/** A move that a block has offered may turn out to be barred. So each round mends the counts or rules out a wall of a block. */
function* moveWithin<Y>(budget: VolumeBudget, blocks: Blocks<Y>): Generator<Y, void> {
  const closed = new Set<string>();
  let quotas: Map<number, Quota[]> | undefined;
  for (let round = 0; round < MOST_ROUNDS && quotas?.size !== 0; round++) {
    for (const [block, { growth, unmet }] of yield* blocks.move(quotas)) {
      for (const [account, cells] of growth) budget.growth[account] += cells;
      for (const { from, to } of unmet) closed.add(`${block} ${from} ${to}`);
    }
    if (budget.exceeded.length === 0) return;
    quotas = budget.quotas(blocks.offers(), (block, from, to) => !closed.has(`${block} ${from} ${to}`));
  }
}
