/** The reductions of smoothing in blocks: what only the whole volume can say of bodies and of counts. */
import { arrayLike, type Label, widen } from "../core/region.js";
import type { Tiling } from "../core/tiling.js";
import { joinPieces, type Pieces, phasesOfBodies, type WholeBodies } from "../segmentation/blocks/bodies.js";
import { type Layout, tilingOf } from "./halo.js";
import type { BlockJob } from "./job.js";
import type { OrderOf, ReportOf } from "./orders.js";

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
