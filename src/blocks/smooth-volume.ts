/** The reductions of cleaning and smoothing in blocks: what only the whole volume can say of bodies and of counts. */
import { bodyStepsOf, tallyOf } from "../cleaning/bodies.js";
import type { BodyGraph } from "../cleaning/body-graph.js";
import type { CleaningOptions, CleaningSummary } from "../cleaning/options.js";
import { Growing } from "../core/growing.js";
import { arrayLike, type Label, widen } from "../core/region.js";
import type { Tiling } from "../core/tiling.js";
import { BACKGROUND } from "../labels/phases.js";
import { LabelTable } from "../labels/table.js";
import { joinPieces, type Pieces, type WholeBodies } from "../segmentation/blocks/bodies.js";
import type { Numbered } from "./body-stages.js";
import { type Layout, tilingOf } from "./halo.js";
import type { BlockJob } from "./job.js";
import type { OrderOf, ReportOf } from "./orders.js";

/** A surveyed volume, with its bodies joined. */
export class Volume {
  readonly tiling: Tiling;
  readonly labels: readonly Label[];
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
    /** A phase may have no cells. */
    readonly table: LabelTable,
  ) {
    this.tiling = tilingOf(layout);
    this.labels = table.labels;
    this.phases = table.toPhases(bodies.values, new Int32Array(bodies.values.length));
    this.counts = new Float64Array(this.labels.length);
    for (const [body, phase] of this.phases.entries()) this.counts[phase] += bodies.sizes[body];
  }

  static async join(
    job: BlockJob,
    layout: Layout,
    surveys: ReportOf<"survey">[],
    background: Label,
    table?: LabelTable,
  ): Promise<Volume> {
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
      const blocks = near.map((other) => numbered(surveys, starts, other));
      if (isPlain(surveys, near)) plain.push(...near.flatMap((other) => [starts[block], starts[other]]));
      else orders.push({ layout, block, blocks, background: String(background) });
    }
    const joins = (await job.stage("join", orders)).map((report) => report.joins);
    const bodies = joinPieces(pieces as Pieces, [plain, ...joins]);
    return new Volume(job, layout, surveys, starts, bodies, table ?? LabelTable.of([bodies.values], background));
  }

  /** The bodies that have a piece in a block. */
  bodiesIn(block: number): Int32Array {
    return this.bodies.ofPiece.subarray(this.starts[block], this.starts[block + 1]);
  }

  /** The volume in which each body has another phase, of this table or of another. Only blocks that change are stored again. */
  async relabelled(phases: Int32Array, table = this.table): Promise<Volume> {
    const { job, layout, surveys, bodies } = this;
    const [ids, background] = [table.idsLike(bodies.values), table.labels[BACKGROUND]];
    const orders: OrderOf<"relabel">[] = [];
    for (const block of this.tiling.all) {
      const own = this.bodiesIn(block);
      if (own.every((body) => ids[phases[body]] === bodies.values[body])) continue;
      const values = arrayLike(ids, own.length);
      for (const [piece, body] of own.entries()) values[piece] = ids[phases[body]];
      const labels = await job.site.scratch.save({ values });
      orders.push({ layout, block, cells: surveys[block].record, labels, background: String(background) });
    }
    const after = [...surveys];
    for (const [k, report] of (await job.stage("relabel", orders)).entries()) after[orders[k].block] = report;
    return Volume.join(job, layout, after, background, table);
  }

  /** Takes the steps that `cleaned` takes on a whole map, on the same graph of bodies. */
  async cleaned(options: CleaningOptions, locked: Uint8Array, cellVolume: number) {
    const summary: CleaningSummary = {};
    let volume: Volume = this;
    for (const step of bodyStepsOf(options, cellVolume)) {
      const graph = await volume.graph();
      const after = step.phasesOf(graph, locked);
      const tally = tallyOf(graph, after);
      summary[step.name] = tally;
      if (tally.bodies > 0) volume = await volume.relabelled(after);
    }
    return { volume, summary };
  }

  private async graph(): Promise<BodyGraph> {
    const { job, layout, tiling, surveys, starts, bodies, phases } = this;
    const isOutermost = new Uint8Array(phases.length);
    const orders = tiling.all.flatMap((block) => {
      const { low, high } = tiling.regionOf(block);
      const before = low.map((start, axis) => {
        if (start === 0) return null;
        const [other] = tiling.touching({ low: low.with(axis, start - 1), high: high.with(axis, start) });
        return numbered(surveys, starts, other);
      });
      if (!isPlain(surveys, [block, ...before.flatMap((other) => other?.block ?? [])]))
        return { layout, block, own: numbered(surveys, starts, block), before };
      if (low.includes(0) || high.some((end, axis) => end === layout.shape[axis]))
        isOutermost[this.bodiesIn(block)[0]] = 1;
      return [];
    });
    const contacts = new Growing(Int32Array);
    for (const [k, { record }] of (await job.stage("contacts", orders)).entries()) {
      const { isAtWall, ...lists } = job.site.scratch.load<Record<string, Int32Array>>(record);
      for (const [piece, body] of this.bodiesIn(orders[k].block).entries()) isOutermost[body] |= isAtWall[piece];
      for (const triples of Object.values(lists)) {
        for (let at = 0; at < triples.length; at += 3) {
          const [one, other] = [bodies.ofPiece[triples[at]], bodies.ofPiece[triples[at + 1]]];
          if (one !== other) for (const value of [one, other, triples[at + 2]]) contacts.push(value);
        }
      }
    }
    return { phases, cells: bodies.sizes, contacts: contacts.filled, isOutermost };
  }
}

function numbered(surveys: readonly ReportOf<"survey">[], starts: readonly number[], block: number): Numbered {
  return { block, cells: surveys[block].record, first: starts[block], count: surveys[block].bodies };
}

/** Whether some blocks hold one label between them. */
export function isPlain(surveys: readonly ReportOf<"survey">[], blocks: readonly number[]): boolean {
  return blocks.every(
    (block) => surveys[block].values.length === 1 && surveys[block].values[0] === surveys[blocks[0]].values[0],
  );
}
