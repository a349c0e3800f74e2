/** The stages of smoothing, as orders for the blocks of a volume and journals of what they have changed. */

import { positionOf } from "../core/grid.js";
import { lastAtMost } from "../core/growing.js";
import { arrayLike, type Region, widen } from "../core/region.js";
import { isEmpty, overlapOf } from "../core/tiling.js";
import { storedAs } from "../labels/table.js";
import { overhangOf } from "../segmentation/blocks/patch.js";
import type { Offers, Quota, VolumeBudget } from "../smoothing/budget.js";
import {
  type Accounts,
  type Blocks,
  type BodyTable,
  type Moved,
  type Outcome,
  smoothBlocks,
} from "../smoothing/driver.js";
import type { Smoothing } from "../smoothing/settings.js";
import { patchOf } from "./halo.js";
import { tallyOf } from "./job.js";
import type { OrderOf, ReportOf } from "./orders.js";
import type { InPatch, View } from "./patches.js";
import { gapBetween, sightOf } from "./shift.js";
import { isPlain, type Volume } from "./smooth-volume.js";

type Waiting<T> = Generator<Promise<unknown>, T>;

/** The value of a promise, for a generator whose caller waits for all that it yields. */
function* settled<T>(promise: Promise<T>): Waiting<T> {
  const values: T[] = [];
  yield promise.then((value) => values.push(value));
  return values[0];
}

/**
 * Blocks that change cells take turns like the colours of a chessboard. So each sees all that was done around it, and every
 * local promise holds as it does in a whole grid.
 */
export class Smoother implements Blocks<Promise<unknown>> {
  readonly bodies: BodyTable;
  readonly spacing: readonly number[];
  private accounts!: Accounts;
  /** The records of each block: of its accounts, of its journals, and where it has moves, of those and of its offers. */
  private tables: string[] = [];
  private journals: { block: number; record: string; turn: number }[][] = [];
  private moves = new Map<number, string>();
  private offered = new Map<number, string>();
  private turns = 0;

  constructor(
    private readonly volume: Volume,
    private readonly how: Smoothing,
  ) {
    this.bodies = { ...volume.bodies, phases: volume.phases };
    this.spacing = volume.layout.spacing;
  }

  async smooth(): Promise<Outcome> {
    const steps = smoothBlocks(this, this.how);
    for (let step = steps.next(); ; step = steps.next()) {
      if (step.done) return step.value;
      await step.value;
    }
  }

  *reset(accounts: Accounts): Waiting<void> {
    const { tiling, labels, bodies, job } = this.volume;
    [this.accounts, this.tables, this.offered] = [accounts, [], new Map()];
    this.journals = tiling.all.map(() => []);
    for (const block of tiling.all) {
      const own = this.volume.bodiesIn(block).map((body) => accounts.of(body));
      const ids = Int32Array.from(new Set(own).add(0)).sort();
      const phases = ids.map((id) => accounts.phases[id]);
      const values = arrayLike(bodies.values, ids.length);
      for (const [row, phase] of phases.entries()) values[row] = storedAs(labels[phase], values);
      const [locked, rows] = [Uint8Array.from(ids, (id) => accounts.locked[id]), own.map((id) => lastAtMost(ids, id))];
      this.tables.push(yield* settled(job.site.scratch.save({ ids, phases, values, locked, rows })));
    }
  }

  /** A body is left to the block of its first cell. */
  *dissolve(bodies: Int32Array): Waiting<Int32Array> {
    const { tiling } = this.volume;
    const firsts = Array.from(bodies, (body) => this.bodies.firsts[body]);
    const listed = new Map<number, number[]>();
    for (const [k, first] of firsts.entries()) {
      const low = positionOf(first, tiling.shape);
      const [block] = tiling.touching({ low, high: low.map((index) => index + 1) });
      if (!listed.get(block)?.push(k)) listed.set(block, [k]);
    }
    const takers = new Int32Array(bodies.length);
    const reports = this.sweep("specks", listed, (_, own) => ({ firsts: own.map((k) => firsts[k]) }));
    for (const [block, report] of yield* settled(reports))
      for (const [place, k] of listed.get(block)?.entries() ?? []) takers[k] = report.takers[place];
    return takers;
  }

  *listMoves(budget: VolumeBudget): Waiting<void> {
    const { volume, how } = this;
    const { tiling, surveys } = volume;
    const busy = tiling.all.filter((block) => {
      const reach = this.reachOf(tiling.regionOf(block));
      const near = tiling.touching(reach);
      const hasLabels = near.some((other) => !isEmpty(overlapOf(surveys[other].extent, reach)));
      return how.radius > 0 && hasLabels && !isPlain(surveys, near);
    });
    const orders = busy.map((block) => {
      const near = tiling.touching(patchOf(volume.layout, block)).flatMap((other) => [...volume.bodiesIn(other)]);
      const ids = [...new Set(near.map((body) => this.accounts.of(body)))].filter((id) => budget.overrun(id) > 0);
      return { ...this.inPatch(block), overruns: ids.map((id): [number, number] => [id, budget.overrun(id)]) };
    });
    const reports = yield* settled(volume.job.stage("guide", orders));
    this.moves = new Map(reports.flatMap(({ moves }, k) => (moves ? [[busy[k], moves]] : [])));
  }

  *move(quotas?: ReadonlyMap<number, Quota[]>): Waiting<Map<number, Moved>> {
    const due = new Map([...this.moves].filter(([block]) => !quotas || quotas.has(block)));
    const reports = yield* settled(this.sweep("move", due, (block, moves) => ({ moves, quotas: quotas?.get(block) })));
    for (const [block, { offers }] of reports) this.offered.set(block, offers);
    return reports;
  }

  offers(): Map<number, Offers> {
    const { scratch } = this.volume.job.site;
    return new Map(
      Array.from(this.offered, ([block, record]) => [block, scratch.load<{ offers: Offers }>(record).offers]),
    );
  }

  /** The records that a region is made of now. */
  viewOf(region: Region): View {
    const { layout, tiling, surveys } = this.volume;
    return {
      layout,
      blocks: tiling
        .touching(region)
        .map((block) => ({ block, cells: surveys[block].record, accounts: this.tables[block] })),
      journals: tiling
        .touching(this.reachOf(region))
        .flatMap((block) => this.journals[block])
        .sort((one, other) => one.turn - other.turn)
        .map(({ block, record }) => ({ block, record })),
    };
  }

  /** The Hausdorff distance between a phase before and after. */
  async shiftOf(phase: number): Promise<number> {
    const { volume } = this;
    const { job, tiling, layout } = volume;
    const had = tiling.all.filter((block) => volume.bodiesIn(block).some((body) => volume.phases[body] === phase));
    const near = new Set(had.flatMap((block) => tiling.touching(patchOf(layout, block))));
    const orders = Array.from(near, (block) => ({ block, view: this.viewOf(patchOf(layout, block)), phase }));
    const changed = orders.filter(({ view }) => view.journals.length > 0);
    const reports = await job.stage("shift", changed);
    const emptied = new Set(changed.filter((_, k) => !reports[k].remains).map(({ block }) => block));
    const kept = orders.filter(({ block }) => had.includes(block) && !emptied.has(block));
    const diagonal = Math.hypot(...layout.block.map((side, axis) => (side + layout.halo[axis]) * layout.spacing[axis]));
    const again = changed.flatMap((order, k) => {
      if (Number(reports[k].shift) <= sightOf(layout)) return [];
      const gapTo = ({ block }: { block: number }): number =>
        Math.sqrt(gapBetween(tiling.regionOf(order.block), tiling.regionOf(block), layout));
      const gaps = orders.map((other) => ({ other, gap: gapTo(other) })).sort((one, other) => one.gap - other.gap);
      const sure = kept.reduce(
        (least, other) => Math.min(least, gapTo(other) + 2 * diagonal),
        Number(reports[k].shift),
      );
      reports[k] = { ...reports[k], shift: "0" };
      return { ...order, more: gaps.filter(({ gap }) => gap <= sure).map(({ other }) => other) };
    });
    const all = again.length > 0 ? [...reports, ...(await job.stage("shift", again))] : reports;
    return all.reduce((most, { shift }) => Math.max(most, Number(shift)), 0);
  }

  /** A region, and the cells that may change with it. */
  private reachOf(region: Region): Region {
    const { shape, spacing } = this.volume.layout;
    return widen(region, overhangOf(spacing, this.how.radius), shape);
  }

  private inPatch(block: number): InPatch {
    const { radius, keeps, maxShift } = this.how;
    const rules = { radius, keeps, ...(maxShift < Infinity && { maxShift }) };
    return { view: this.viewOf(patchOf(this.volume.layout, block)), block, rules };
  }

  /** Has some blocks change their cells, colour by colour. */
  private async sweep<S extends "specks" | "move", T>(
    stage: S,
    blocks: ReadonlyMap<number, T>,
    orderOf: (block: number, entry: T) => Omit<OrderOf<S>, keyof InPatch>,
  ): Promise<Map<number, ReportOf<S>>> {
    const { job, tiling, layout } = this.volume;
    const [reports, tally] = [new Map<number, ReportOf<S>>(), tallyOf(stage, blocks.size)];
    for (const colour of tiling.colours(layout.halo.map((cells) => 2 * cells))) {
      const due = colour.filter((block) => blocks.has(block));
      const orders = due.map((block) => ({ ...this.inPatch(block), ...orderOf(block, blocks.get(block) as T) }));
      for (const [k, report] of (await job.stage(stage, orders as OrderOf<S>[], tally)).entries()) {
        const { journal }: ReportOf<"specks" | "move"> = report;
        if (journal) this.journals[due[k]].push({ block: due[k], record: journal, turn: this.turns++ });
        reports.set(due[k], report);
      }
    }
    return reports;
  }
}
