/** A job in blocks, as its submitter sees it: stages of orders, with a reduction between two, and at last a store. */
import { describe, FlowError } from "../core/errors.js";
import { spacingOf } from "../core/grid.js";
import type { Region } from "../core/region.js";
import { Tiling } from "../core/tiling.js";
import { version } from "../core/version.js";
import { about, type Stored } from "../io/format.js";
import { checkLayer } from "../io/formats/zarr/grid.js";
import {
  cropped,
  geometryOf,
  type Header,
  inArray,
  isSpace,
  layersOf,
  spaceOf,
  unitName,
} from "../io/formats/zarr/header.js";
import type { ZarrImage } from "../io/formats/zarr/read.js";
import { checkHeader, chunksOf, pyramidOf, writeArrays, writeGroup } from "../io/formats/zarr/write.js";
import { unitOf } from "../io/geometry.js";
import type { Meaning } from "../io/interpret/subject.js";
import type { OperatorOptions } from "../operators/types.js";
import { AbortError, onAbort } from "../run/abort.js";
import type { Order, OrderOf, ReportOf, Stage } from "./orders.js";
import { Site, type Source } from "./site.js";
import type { Stores } from "./stores.js";
import type { Runner, Task, Watcher } from "./tasks.js";

export interface BlockSettings extends Meaning, Pick<OperatorOptions, "backend" | "threads"> {
  layer?: number;
  member?: string;
  /** The cells of a block in the order x, y, z, or one length for all axes. */
  block?: number[];
  maxMemory?: number;
  /** Gives the input the spacing that a user asks for, where one does. */
  measured?(stored: Stored): Stored;
}

/** Of the blocks that are done, `kept` were so before this command. */
export interface BlockProgress {
  stage: string;
  done: number;
  total: number;
  kept: number;
}

export const tallyOf = (stage: string, total: number): BlockProgress => ({ stage, done: 0, total, kept: 0 });

export interface BlockControls {
  run: Runner;
  signal?: AbortSignal;
  onNote?(text: string): void;
  onBlocks?(progress: BlockProgress): void;
}

/** The orders that write one layer, but for where to. */
export type Writing<S extends Stage> = Omit<OrderOf<S>, "store" | "header" | "layer">[];

export class BlockJob {
  /** How many blocks fit in memory at once. */
  lanes = 1;
  readonly shape: number[];
  readonly spacing: number[];
  readonly sources: Source[];
  /** Of the result. */
  readonly header: Header;
  /** The input without its cells: its size, spacing, unit and names of labels. */
  readonly described: Stored;
  /** The result that is yet to be moved to its place. */
  private written?: { store: string; levels: Header[] };

  private constructor(
    readonly site: Site,
    readonly image: ZarrImage,
    readonly settings: BlockSettings,
    readonly controls: BlockControls,
  ) {
    const { layer, member } = settings;
    const space = spaceOf(image.header);
    checkHeader(image.header);
    checkLayer(image.header, layer);
    const header = cropped(image.header, inArray(image.header, { low: space.map(() => 0), high: space }, layer));
    const { unit, ...place } = geometryOf(header);
    const described = {
      data: new Uint8Array(),
      shape: space,
      ...place,
      metadata: { format: "OME-Zarr", unit, zarr: header },
    } as unknown as Stored;
    this.described = settings.measured?.(described) ?? described;
    const spacing = spacingOf(this.described);
    if (this.described !== described) {
      const named = unitName(unitOf(this.described)) ?? header.axes.findLast(isSpace)?.unit;
      for (const [k, axis] of header.axes.filter(isSpace).entries())
        Object.assign(axis, { scale: spacing[k], unit: named });
    }
    [this.header, this.shape, this.spacing] = [header, this.squeezed(space), this.squeezed(spacing)];
    if (this.shape.length < 2)
      throw new FlowError("UNSUPPORTED_FILE", "it is a single row of cells, which is not cut into blocks");
    const stamp = site.stores.hashOf([site.input, image.header, site.stores.stampOf(site.input, image.path)]);
    const layers = layer === undefined ? Array.from({ length: layersOf(header) }, (_, index) => index) : [layer];
    this.sources = layers.map((index) => ({ member, layer: index, stamp }));
  }

  /** Opens a job for `work`. One that is refused leaves nothing behind, and one that fails leaves what is done. */
  static async perform<T>(
    stores: Stores,
    input: string,
    output: string,
    settings: BlockSettings,
    controls: BlockControls,
    work: (job: BlockJob) => Promise<T>,
  ): Promise<T> {
    const site = new Site(stores, stores.absolute(input), output, { backend: settings.backend });
    const image = await about(`cannot read ${input}`, () => stores.open(input, settings.member));
    const onWait = (): void => controls.onNote?.(`waiting for another command that writes ${output}`);
    const { goesOn, release } = await site.scratch.claim(`${input}${image.path}`, { signal: controls.signal, onWait });
    try {
      const job = await about(input, () => new BlockJob(site, image, settings, controls));
      await stores.headerAt(output, job.header);
      if (goesOn) controls.onNote?.(`going on from ${site.scratch.folder}`);
      return await work(job);
    } catch (error) {
      if (!goesOn && error instanceof FlowError && !/^UN(READ|WRIT)ABLE|^QUEUE/.test(error.code))
        await site.scratch.remove();
      throw error;
    } finally {
      await release();
    }
  }

  /** Another store with the cells of the input, and one layer for all of the input's or one for each. */
  async overlay(path: string, { layer }: Source): Promise<Source> {
    const { stores, scratch } = this.site;
    const image = await about(`cannot read ${path}`, () => stores.open(path));
    const [own, wanted] = [image, this.image].map(({ header }) => spaceOf(header).toReversed().join(" × "));
    if (own !== wanted) throw new FlowError("INVALID_GRID", `${path} has ${own} cells, and the input has ${wanted}`);
    const layers = layersOf(image.header);
    if (layers > 1 && layers !== layersOf(this.image.header))
      throw new FlowError("INVALID_GRID", `${path} has ${layers} layers, and must have one or as many as the input`);
    scratch.spare(path);
    return { path: stores.absolute(path), layer: layers > 1 ? layer : 0, stamp: stores.stampOf(path, image.path) };
  }

  /** Of one value for each axis of space, those of the axes that have more than one cell. */
  squeezed(values: readonly number[]): number[] {
    const space = spaceOf(this.image.header);
    return values.filter((_, axis) => space[axis] > 1);
  }

  /** Has the orders of a stage carried out, but for those that are done, and returns their reports. */
  async stage<S extends Stage>(
    stage: S,
    given: readonly OrderOf<S>[],
    tally = tallyOf(stage, given.length),
  ): Promise<ReportOf<S>[]> {
    const { site, controls } = this;
    const orders = given.map((order): Order => ({ stage, version, ...order }));
    const reports = orders.map((order) => site.scratch.reportOf<ReportOf<S>>(order));
    const open = new Map<Task, number>();
    for (const [index, order] of orders.entries()) {
      if (!reports[index])
        open.set(
          { command: "block", input: site.input, output: site.scratch.output, settings: { ...site.machine, order } },
          index,
        );
    }
    const advance = (blocks: number): void => {
      tally.done += blocks;
      controls.onBlocks?.({ ...tally });
    };
    if (controls.signal?.aborted) throw new AbortError(controls.signal.reason);
    tally.kept += orders.length - open.size;
    advance(orders.length - open.size);
    if (open.size === 0) return reports as ReportOf<S>[];

    site.scratch.create();
    const stop = new AbortController();
    const stopListening = onAbort(controls.signal, () => stop.abort(controls.signal?.reason));
    let failure: string | undefined;
    const onVerdict: Watcher["onVerdict"] = (task, verdict) => {
      if ("failure" in verdict) {
        failure ??= verdict.failure;
        return stop.abort();
      }
      reports[open.get(task) ?? 0] = verdict.summary as ReportOf<S>;
      advance(1);
    };
    try {
      await controls.run(
        [...open.keys()],
        { signal: stop.signal, onVerdict, onNote: (text) => controls.onNote?.(text) },
        this.lanes,
      );
    } catch (error) {
      if (failure === undefined) throw error;
    } finally {
      stopListening();
    }
    if (failure !== undefined) throw new FlowError("UNWRITABLE_FILE", failure);
    return reports as ReportOf<S>[];
  }

  /** The regions that are written at once: whole chunks, and about as large as a block. */
  regionsToWrite(block: readonly number[]): Region[] {
    const chunks = this.squeezed(chunksOf(this.header).filter((_, axis) => isSpace(this.header.axes[axis])));
    const tiling = new Tiling(
      this.shape,
      chunks.map((side, axis) => (block[axis] >= 2 * side ? 2 * side : side)),
    );
    return tiling.all.map((index) => tiling.regionOf(index));
  }

  /** Writes every layer and the pyramid, within the scratch folder. Returns the reports of each layer. */
  async write<S extends Stage>(stage: S, layers: readonly Writing<S>[], own = this.header): Promise<ReportOf<S>[][]> {
    const {
      scratch,
      stores: { hashOf, headerAt },
    } = this.site;
    const header = await headerAt(scratch.output, own);
    const store = hashOf([version, header, ...layers.flat().map((order) => hashOf(order))]);
    const orders = layers.flatMap((writing, layer) => writing.map((order) => ({ ...order, store, header, layer })));
    const reports = await this.stage(stage, orders as OrderOf<S>[], tallyOf("write", orders.length));
    const levels = pyramidOf(header);
    if (!scratch.isPublished(store)) {
      this.written = { store, levels };
      scratch.create();
      await writeArrays(scratch.storeNamed(store).put, levels);
    }
    const tilings = levels.slice(1).map(
      (level) =>
        new Tiling(
          level.axes.map(({ length }) => length),
          chunksOf(level),
        ),
    );
    const tally = tallyOf(
      "pyramid",
      tilings.reduce((sum, { count }) => sum + count, 0),
    );
    for (const [k, tiling] of tilings.entries()) {
      await this.stage(
        "coarsen",
        tiling.all.map((index) => ({ store, header, level: k + 1, region: tiling.regionOf(index) })),
        tally,
      );
    }
    return layers.map(({ length }) => reports.splice(0, length));
  }

  /** Moves the result to its place in one step, and removes the scratch folder. */
  async finish(): Promise<void> {
    const { scratch } = this.site;
    if (this.written) {
      await writeGroup(scratch.storeNamed(this.written.store).put, this.written.levels);
      await scratch.publish(this.written.store);
    }
    await scratch.remove();
  }
}

/** A flag that has x first, or one value for all axes, in the order of a shape. */
export function alongAxes(values: readonly number[], axes: number, option: string): number[] {
  if (values.length === 1 || values.length === axes)
    return Array.from({ length: axes }, (_, k) => values[axes - 1 - k] ?? values[0]);
  const wanted = `one length for each of its ${axes} axes, or one for all`;
  throw new FlowError("INVALID_OPTION", `\`${option}\` must give ${wanted}, got ${describe(values)}`);
}
