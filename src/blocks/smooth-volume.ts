/** The reductions of smoothing in blocks: what only the whole volume can say of bodies and of counts. */
import { product } from "../core/grid.js";
import { lastAtMost } from "../core/growing.js";
import { arrayLike, type Label, type Region, widen } from "../core/region.js";
import type { Tiling } from "../core/tiling.js";
import { storedAs } from "../labels/table.js";
import { Allotment } from "../segmentation/blocks/allotment.js";
import { joinPieces, type Pieces, phasesOfBodies, type WholeBodies } from "../segmentation/blocks/bodies.js";
import type { Dissolved } from "../segmentation/blocks/clean.js";
import { overhangOf } from "../segmentation/blocks/patch.js";
import type { Quota } from "../segmentation/blocks/quotas.js";
import { Balances, slackOf } from "../smoothing/accounts.js";
import { type Smoothing, specksToSpare, votesFreely } from "../smoothing/smoothing.js";
import { largestBodies, speckSpan } from "../smoothing/specks.js";
import { type Layout, patchOf, tilingOf } from "./halo.js";
import { type BlockJob, tallyOf } from "./job.js";
import type { OrderOf, ReportOf } from "./orders.js";
import type { PlainRules, View } from "./patches.js";
import { type InPatch, loadHistograms } from "./smooth-stages.js";

/** A surveyed volume, with its bodies joined. */
export class Volume {
  readonly tiling: Tiling;
  readonly labels: Label[];
  /** The phase of each body, and the cells of each phase. */
  readonly phases: Int32Array;
  readonly counts: Float64Array;

  private constructor(
    readonly job: BlockJob,
    readonly layout: Layout,
    readonly surveys: readonly ReportOf<"survey">[],
    /** The number of each block's first piece. */
    readonly starts: readonly number[],
    readonly bodies: WholeBodies,
    background: Label,
  ) {
    this.tiling = tilingOf(layout);
    ({ labels: this.labels, phases: this.phases } = phasesOfBodies(bodies, background));
    this.counts = new Float64Array(this.labels.length);
    for (const [body, phase] of this.phases.entries()) this.counts[phase] += bodies.sizes[body];
  }

  static async join(job: BlockJob, layout: Layout, surveys: ReportOf<"survey">[], background: Label): Promise<Volume> {
    const tiling = tilingOf(layout);
    const starts = [0];
    for (const { bodies } of surveys) starts.push(starts[starts.length - 1] + bodies);
    let pieces: Pieces | undefined;
    for (const [block, { record }] of surveys.entries()) {
      const own = job.site.scratch.load<Pieces>(record, (name) => !name.includes("."));
      const count = starts[tiling.count];
      pieces ??= {
        values: arrayLike(own.values, count),
        sizes: new Float64Array(count),
        firsts: new Float64Array(count),
      };
      for (const name of ["values", "sizes", "firsts"] as const) pieces[name].set(own[name] as never, starts[block]);
    }
    const [plain, orders]: [number[], OrderOf<"join">[]] = [[], []];
    for (const block of tiling.all) {
      const near = tiling.touching(
        widen(
          tiling.regionOf(block),
          layout.shape.map(() => 1),
          layout.shape,
        ),
      );
      const blocks = near.map((other) => ({ block: other, cells: surveys[other].record, first: starts[other] }));
      if (isPlain(surveys, near)) plain.push(...near.flatMap((other) => [starts[block], starts[other]]));
      else orders.push({ layout, block, blocks, background: String(background) });
    }
    const joins = (await job.stage("join", orders)).map((report) => report.joins);
    return new Volume(job, layout, surveys, starts, joinPieces(pieces as Pieces, [plain, ...joins]), background);
  }

  /** The bodies that have a piece in a block. */
  bodiesIn(block: number): Int32Array {
    return this.bodies.ofPiece.subarray(this.starts[block], this.starts[block + 1]);
  }
}

/** Whether some blocks hold one label between them. */
export function isPlain(surveys: readonly ReportOf<"survey">[], blocks: readonly number[]): boolean {
  return blocks.every(
    (block) => surveys[block].values.length === 1 && surveys[block].values[0] === surveys[blocks[0]].values[0],
  );
}

/**
 * Smoothing, as journals of changes to a volume. Blocks that change cells take turns like the colours of a chessboard, so
 * each sees all that was done around it, and every local promise holds as it does in a whole volume.
 */
export class Smoother {
  /** The specks and pits that went, largest first. */
  gone: Dissolved[] = [];
  /** The phases that had to be left as they were, to keep their count of cells. */
  readonly left: number[] = [];
  private readonly rules: PlainRules;
  /** The phase and the cells of each account. Account 0 is the background's, and with bodies has no cells. */
  private readonly phases: Int32Array;
  private readonly sizes: Float64Array;
  private readonly locked: Uint8Array;
  private tables: string[] = [];
  private journals: { block: number; record: string; turn: number }[][] = [];
  /** The accounts that have to keep their counts while the cells vote. */
  private readonly bound = new Set<number>();
  private turns = 0;
  private balances: Balances;

  constructor(
    private readonly volume: Volume,
    { locked, maxShift, ...rules }: Smoothing,
  ) {
    const { phases, bodies, counts } = volume;
    this.rules = { ...rules, ...(maxShift < Infinity && { maxShift }) };
    this.locked = locked.slice();
    this.phases = rules.keeps === "bodies" ? Int32Array.from([0, ...phases]) : Int32Array.from(counts.keys());
    this.sizes = rules.keeps === "bodies" ? Float64Array.from([0, ...bodies.sizes]) : counts;
    this.balances = this.newBalances();
  }

  async smooth(): Promise<void> {
    const { bodies, phases, layout, tiling, surveys } = this.volume;
    const overhang = overhangOf(layout.spacing, this.rules.radius);
    const blocks = tiling.all.filter(
      (block) =>
        this.rules.radius > 0 &&
        !isPlain(surveys, tiling.touching(widen(tiling.regionOf(block), overhang, layout.shape))),
    );
    const exempt = new Set(Array.from(largestBodies({ phases, cells: bodies.sizes }), (body) => bodies.firsts[body]));
    for (let tries = 0; ; ) {
      await this.saveTables();
      [this.journals, this.balances] = [tiling.all.map(() => []), this.newBalances()];
      await this.dissolve(blocks, exempt);
      const failed = await this.recut(await this.vote(blocks));
      if (!failed) return;
      const free = failed.overdrawn().filter((account) => votesFreely(failed, account, this.bound));
      for (const account of free) this.bound.add(account);
      if (free.length > 0) continue;
      const spared = specksToSpare(this.gone, failed, tries++, (speck) => speck);
      for (const { first } of spared) exempt.add(first);
      if (spared.size === 0) this.leave(failed.overdrawn().map((account) => this.phases[account]));
    }
  }

  /** The records that a region is made of now. */
  viewOf(region: Region): View {
    const { layout, tiling, surveys } = this.volume;
    const writers = tiling.touching(widen(region, overhangOf(layout.spacing, this.rules.radius), layout.shape));
    return {
      layout,
      blocks: tiling
        .touching(region)
        .map((block) => ({ block, cells: surveys[block].record, accounts: this.tables[block] })),
      journals: writers
        .flatMap((block) => this.journals[block])
        .sort((one, other) => one.turn - other.turn)
        .map(({ block, record }) => ({ block, record })),
    };
  }

  isBackground(account: number): boolean {
    return this.phases[account] === 0;
  }

  private newBalances(): Balances {
    return new Balances(this.sizes.map((cells) => slackOf(cells, this.rules.keeps)));
  }

  private accountOf(body: number): number {
    return this.rules.keeps === "bodies" ? body + 1 : this.volume.phases[body];
  }

  /** A phase that is locked keeps its count. The background is the last to be, as that holds all that touch it. */
  private leave(phases: readonly number[]): void {
    const labels = phases.filter((phase) => phase > 0);
    for (const phase of new Set(labels.length > 0 ? labels : phases)) {
      this.locked[phase] = 1;
      this.left.push(phase);
    }
  }

  private async saveTables(): Promise<void> {
    const { tiling, labels, bodies, job } = this.volume;
    this.tables = [];
    for (const block of tiling.all) {
      const accounts = this.volume.bodiesIn(block).map((body) => this.accountOf(body));
      const ids = Int32Array.from(new Set(accounts).add(0)).sort();
      const phases = ids.map((id) => this.phases[id]);
      const values = arrayLike(bodies.values, ids.length);
      for (const [row, phase] of phases.entries()) values[row] = storedAs(labels[phase], values);
      const sizes = Float64Array.from(ids, (id) => this.sizes[id]);
      const locked = Uint8Array.from(phases, (phase) => this.locked[phase]);
      const rows = accounts.map((id) => lastAtMost(ids, id));
      this.tables.push(await job.site.scratch.save({ ids, phases, values, sizes, locked, rows }));
    }
  }

  private inPatch(block: number): InPatch {
    return { view: this.viewOf(patchOf(this.volume.layout, block)), block, rules: this.rules };
  }

  /** Has some blocks change their cells, colour by colour. */
  private async sweep<S extends "specks" | "vote" | "recut">(
    stage: S,
    blocks: readonly number[],
    orderOf: (block: number) => OrderOf<S>,
  ): Promise<Map<number, ReportOf<S>>> {
    const { job, tiling, layout } = this.volume;
    const [chosen, reports] = [new Set(blocks), new Map<number, ReportOf<S>>()];
    const tally = tallyOf(stage, blocks.length);
    for (const colour of tiling.colours(layout.halo.map((cells) => 2 * cells))) {
      const due = colour.filter((block) => chosen.has(block));
      for (const [k, report] of (await job.stage(stage, due.map(orderOf), tally)).entries()) {
        const { journal, transfers }: ReportOf<"specks" | "vote" | "recut"> = report;
        if (journal) this.journals[due[k]].push({ block: due[k], record: journal, turn: this.turns++ });
        for (const [account, cells] of transfers) this.balances.excess[account] += cells;
        reports.set(due[k], report);
      }
    }
    return reports;
  }

  private async dissolve(blocks: readonly number[], exempt: ReadonlySet<number>): Promise<void> {
    const { volume, rules } = this;
    const { bodies, layout, phases } = volume;
    const mostCells = product(speckSpan(layout.spacing, rules.radius));
    const isSmall = (body: number): boolean =>
      bodies.sizes[body] <= mostCells && (rules.keeps !== "bodies" || phases[body] === 0);
    const smallIn = (block: number): number[] =>
      Array.from(volume.bodiesIn(block).filter(isSmall), (body) => bodies.firsts[body]);
    const reports = await this.sweep(
      "specks",
      blocks.filter((block) => smallIn(block).some((first) => !exempt.has(first))),
      (block) => ({ ...this.inPatch(block), exempt: smallIn(block).filter((first) => exempt.has(first)) }),
    );
    this.gone = [...reports.values()]
      .flatMap(({ gone }) => gone)
      .sort((a, b) => b.cells - a.cells || a.first - b.first);
  }

  /** Returns the blocks that have a boundary. */
  private async vote(blocks: readonly number[]): Promise<number[]> {
    if (this.rules.keeps === "nothing") return [...blocks];
    const { excess } = this.balances;
    const orders = blocks.map((block) => ({
      ...this.inPatch(block),
      bound: this.accountsNear(block).filter((id) => this.bound.has(id)),
      excess: this.accountsNear(block).flatMap((id): [number, number][] => (excess[id] ? [[id, excess[id]]] : [])),
    }));
    const polls = await this.volume.job.stage("poll", orders);
    const votes = new Map(polls.flatMap(({ votes }, k) => (votes ? [[blocks[k], votes]] : [])));
    await this.sweep("vote", [...votes.keys()], (block) => ({ ...this.inPatch(block), votes: votes.get(block) ?? "" }));
    return blocks.filter((_, k) => polls[k].isBusy);
  }

  private accountsNear(block: number): number[] {
    const { volume } = this;
    const near = volume.tiling.touching(patchOf(volume.layout, block)).flatMap((other) => [...volume.bodiesIn(other)]);
    return [...new Set(near.map((body) => this.accountOf(body)))];
  }

  /** Returns the balances, if they cannot be brought within their bounds. */
  private async recut(blocks: readonly number[]): Promise<Balances | undefined> {
    const { job, counts } = this.volume;
    const { balances } = this;
    const isPartition = counts.filter(Boolean).length > 2;
    const upsetIn = (block: number): [number, number][] => {
      const upset = this.accountsNear(block).filter((id) => balances.overdraft(id) > 0);
      return upset.map((id) => [id, Math.sign(balances.excess[id]) * balances.overdraft(id)]);
    };
    const trials = await job.stage(
      "trial",
      blocks.map((block) => ({ ...this.inPatch(block), upset: upsetIn(block), isPartition })),
    );
    const tried = new Map(blocks.map((block, k) => [block, trials[k].tried]));
    const fulfil = (quotas: ReadonlyMap<number, Quota[]>) =>
      this.sweep(
        "recut",
        [...quotas.keys()].filter((block) => quotas.get(block)?.length),
        (block) => ({
          ...this.inPatch(block),
          tried: tried.get(block) ?? "",
          quotas: quotas.get(block) ?? [],
        }),
      );

    const planned = balances.copy();
    const allotment = new Allotment(planned);
    for (const { histograms } of trials) allotment.add(loadHistograms(job.site.scratch, histograms));
    const isOfSpecks = ({ from, to }: Dissolved): boolean => planned.overdraft(from) + planned.overdraft(to) > 0;
    if (!allotment.rebalance() && this.gone.some(isOfSpecks)) return planned;
    allotment.settle();
    const quotas = new Map(
      blocks.map((block, k) => [
        block,
        allotment.quotasOf(block, loadHistograms(job.site.scratch, trials[k].histograms)),
      ]),
    );
    await fulfil(quotas);

    // A move that a block counted on may have been barred since by another's. Each round mends a count or rules out a wall.
    while (balances.overdrawn().length > 0) {
      const repairs = allotment.repairs(balances.copy());
      if (repairs.size === 0) return balances;
      for (const [block, { short }] of await fulfil(repairs))
        for (const [k, quota] of repairs.get(block)?.entries() ?? []) if (short[k] > 0) allotment.exhaust(block, quota);
    }
    return undefined;
  }
}
