/** What the order for a block is carried out with: the input, the scratch folder, and the result in it. */
import type { Grid, TypedArray } from "../core/grid.js";
import { type Region, shapeOf } from "../core/region.js";
import { about } from "../io/format.js";
import { type Header, inArray, spaceOf } from "../io/formats/zarr/header.js";
import { ZarrImage } from "../io/formats/zarr/read.js";
import { finerRegion, pyramidOf, subsampled, writeChunks } from "../io/formats/zarr/write.js";
import type { OperatorOptions } from "../operators/types.js";
import type { Scratch, Stores } from "./stores.js";

/** One time point or channel of the input. The stamp changes when one of its files does. */
export interface Source {
  /** Of another store than the input. */
  path?: string;
  member?: string;
  layer: number;
  stamp: string;
}

/** Where a region of one layer of the result goes. */
export interface Destination {
  store: string;
  header: Header;
  layer: number;
  region: Region;
}

export class Site {
  readonly scratch: Scratch;

  constructor(
    readonly stores: Stores,
    readonly input: string,
    output: string,
    readonly machine: Pick<OperatorOptions, "backend" | "threads"> = {},
  ) {
    this.scratch = stores.scratchOf(output);
  }

  read({ path = this.input, member, layer }: Source, region: Region): Promise<Grid> {
    return about(`cannot read ${path}`, async () => {
      const image = await this.stores.open(path, member);
      return { data: await image.read(unsqueezed(image.header, region, layer)), shape: shapeOf(region) };
    });
  }

  write({ store, header, layer, region }: Destination, data: TypedArray): Promise<void> {
    return writeChunks(this.scratch.storeNamed(store).put, header, 0, unsqueezed(header, region, layer), data);
  }

  /** Makes a region of the array of a level from the level before. */
  async coarsen({ store, header, level, region }: Omit<Destination, "layer"> & { level: number }): Promise<object> {
    const { folder, put } = this.scratch.storeNamed(store);
    const [fine, coarse] = pyramidOf(header).slice(level - 1);
    const finer = finerRegion(fine, coarse, region);
    const data = await about(`cannot read ${folder}`, async () =>
      (await ZarrImage.open(this.stores.at(`${folder}/${level - 1}`))).read(finer),
    );
    await writeChunks(put, coarse, level, region, subsampled(data, finer, fine, coarse, region));
    return {};
  }
}

/** The region of an array that a region without its axes of one cell stands for. */
function unsqueezed(header: Header, { low, high }: Region, layer: number): Region {
  const [starts, ends] = [[...low], [...high]];
  const space = spaceOf(header);
  const region = {
    low: space.map((length) => (length > 1 ? Number(starts.shift()) : 0)),
    high: space.map((length) => (length > 1 ? Number(ends.shift()) : 1)),
  };
  return inArray(header, region, layer);
}
