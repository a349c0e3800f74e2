/** The size of a block, and how many are computed at once, from the memory that a job may take. */

import { machine } from "#machine";
import { FlowError } from "../core/errors.js";
import { product } from "../core/grid.js";
import { limits } from "../core/limits.js";
import { shapeOf, widen } from "../core/region.js";
import { overlapOf } from "../core/tiling.js";
import { spaceOf } from "../io/formats/zarr/header.js";
import type { Census } from "./census.js";
import { type Layout, tilingOf } from "./halo.js";
import { alongAxes, type BlockJob } from "./job.js";

/** What Node, its threads, the codecs and the reductions take, whatever the block. */
const RESERVED = 300e6;
/** Where no bound is given. It is not the machine's, so that every machine cuts the same blocks. */
const USUAL_MEMORY = 4e9;
/** A block is chosen so that so many fit. The number of cores must have no part in that, or it would change the result. */
const LANES = 2;
/** The side of a block that is tried first, and the least that is chosen, by the number of axes. */
const FIRST_SIDE: Readonly<Record<number, number>> = { 2: 4096, 3: 256 };
const LEAST_SIDE = 16;
const WIDE_HALO = 12;
/** The faces for each cell that the first cut allows for. */
const USUAL_DENSITY = 0.025;

/** What a block takes while it is computed: bytes for each cell of it and its halo, and for each face between two values. */
export interface Cost {
  cell: number;
  face: number;
  /** For each cell at the stage that takes most where there are few faces. */
  least?: number;
  /** For each cell of a part of the patch that is worked on at a time. */
  tile?: { cells: number; bytes: number };
}

export class Budget {
  private readonly bytes: number;

  constructor(private readonly job: BlockJob) {
    this.bytes = usable(job.settings.maxMemory ?? USUAL_MEMORY);
  }

  /**
   * Cuts the volume into blocks that fit. `count` has each block of a layout counted, and is told how many faces one can
   * have. A block that is too busy is only known then, and the volume is cut and counted again.
   */
  async cut<C extends Census>(
    halo: number[],
    cost: Cost,
    count: (layout: Layout, mostFaces: number) => Promise<C[]>,
  ): Promise<{ layout: Layout; censuses: C[] }> {
    const { job } = this;
    const given = this.givenBlock();
    // A block that is mostly halo is not made smaller for the sake of a second.
    const boundOf = ({ block }: Layout): number =>
      this.bytes / (block.some((side, axis) => side > 4 * halo[axis]) ? LANES : 1);
    const { shape, spacing } = job;
    const first = shape.map((length, axis) => Math.min(length, FIRST_SIDE[shape.length] * (halo[axis] > 24 ? 2 : 1)));
    let layout: Layout = { shape, spacing, halo, block: given ?? first };
    for (let density = USUAL_DENSITY; ; ) {
      const needOf = (some: Layout): number =>
        this.fixed +
        patchCells(some) * Math.max(cost.least ?? 0, cost.cell + density * cost.face) +
        (cost.tile ? cost.tile.bytes * Math.min(cost.tile.cells, patchCells(some)) : 0);
      while (!given && needOf(layout) > boundOf(layout) && shrunk(layout)) layout = shrunk(layout) ?? layout;
      this.admit(layout, this.fixed + patchCells(layout) * Math.max(cost.least ?? 0, cost.cell), true);
      const censuses = await count(
        layout,
        Math.ceil(this.bytes / Math.max(1, cost.face)) * (job.settings.maxMemory ? 1 : 100),
      );
      const faces = mostFacesOfPatch(layout, censuses);
      density = faces / patchCells(layout);
      if (!given && needOf(layout) > boundOf(layout) && shrunk(layout)) continue;
      this.admit(layout, needOf(layout), false);
      return { layout, censuses };
    }
  }

  /** About how long the side of a block with its halo can be, at so many bytes a cell. */
  sideAt(bytes: number): number {
    const given = this.givenBlock();
    return given ? Math.min(...given) : (this.bytes / LANES / bytes) ** (1 / this.job.shape.length);
  }

  private get available(): number {
    return usable(this.job.settings.maxMemory ?? machine.memory());
  }

  /** A chunk of the input is held as it is stored, in the codec's memory and decoded. */
  private get fixed(): number {
    return 3 * this.job.image.chunkBytes;
  }

  private admit(layout: Layout, need: number, isCounting: boolean): void {
    const block = layout.block.toReversed().join(" × ");
    if (patchCells(layout) > limits.cells)
      throw new FlowError("LIMIT_EXCEEDED", `a block of ${block} and its halo have more than ${limits.cells} cells`);
    if (need > this.available) {
      const megabytes = (bytes: number): string => `${(bytes / 1e6).toFixed(1)} MB`;
      const needs = `a block of ${block} cells, with a halo of ${layout.halo.toReversed().join(" × ")}, needs about ${megabytes(need)}`;
      const remedy = this.job.settings.block
        ? "make `block` smaller, or `maxMemory` larger"
        : "make `maxMemory` larger";
      throw new FlowError(
        "LIMIT_EXCEEDED",
        `${needs} of memory, but ${megabytes(this.available)} is left for it; ${remedy}`,
      );
    }
    // Until the blocks are counted, any of them may be the worst.
    this.job.lanes = Math.max(1, Math.floor(this.available / (isCounting ? Math.max(need, this.bytes / LANES) : need)));
  }

  private givenBlock(): number[] | undefined {
    const { job } = this;
    const { block } = job.settings;
    const sides = block && job.squeezed(alongAxes(block, spaceOf(job.header).length, "block"));
    return sides?.map((side, axis) => Math.min(side, job.shape[axis]));
  }
}

/** A bound that is too small to hold the process is taken, like that of a whole job, for the work alone. */
function usable(memory: number): number {
  return Math.max(memory - RESERVED, Math.min(memory, RESERVED / 3));
}

function patchCells({ shape, block, halo }: Layout): number {
  return product(block.map((side, axis) => Math.min(shape[axis], side + 2 * halo[axis])));
}

/**
 * Shortens the side that is longest beside its halo, and of equal ones the slowest. Powers of two fit the chunks of a store,
 * but beside a wide halo the lengths between them are worth more than that.
 */
function shrunk(layout: Layout): Layout | undefined {
  const { block, halo } = layout;
  const room = block.map((side, axis) => (side >= 2 * LEAST_SIDE ? side / halo[axis] : 0));
  const axis = room.indexOf(Math.max(...room));
  const power = 2 ** Math.ceil(Math.log2(block[axis] / 2));
  const side = halo[axis] > WIDE_HALO && 1.5 * power < block[axis] ? 1.5 * power : power;
  return room[axis] > 0 ? { ...layout, block: block.with(axis, side) } : undefined;
}

/** A halo is taken to be as busy as the blocks that it lies in. */
function mostFacesOfPatch(layout: Layout, censuses: readonly Census[]): number {
  const tiling = tilingOf(layout);
  return tiling.all.reduce((most, block) => {
    const patch = widen(tiling.regionOf(block), layout.halo, layout.shape);
    const faces = tiling.touching(patch).reduce((sum, other) => {
      const region = tiling.regionOf(other);
      return sum + (censuses[other].faces * product(shapeOf(overlapOf(region, patch)))) / product(shapeOf(region));
    }, 0);
    return Math.max(most, faces);
  }, 0);
}
