import type { Stores } from "../../blocks/stores.js";
import { geometryOf, labelEntriesOf, layersOf, spaceOf } from "../../io/formats/zarr/header.js";
import { labelImagesIn } from "../../io/formats/zarr/read.js";
import { inJson } from "../../labels/table.js";
import type { StoreReport } from "./options.js";

/** Reads no chunk. */
export async function describeStore(stores: Stores, path: string, member?: string): Promise<StoreReport> {
  const image = await stores.open(path, member);
  const { header, levels, chunks } = image;
  const labelImages = await labelImagesIn(stores.at(path), image.path.replace(/\/[^/]*$/, "") || "/");
  const { spacing, unit, orientation } = geometryOf(header);
  const shape = spaceOf(header);
  return {
    format: "OME-Zarr",
    version: header.version,
    type: header.type,
    axes: header.axes.map(({ name }) => name),
    layers: layersOf(header),
    ...{ shape, spacing, size: shape.toReversed(), cell: spacing.toReversed(), unit, orientation },
    chunks,
    levels,
    labelImages: labelImages.length > 0 ? labelImages : undefined,
    labels: header.labels && labelEntriesOf(header).map(([id, entry]) => ({ id: inJson(id), ...entry })),
  };
}
