/** Tags that mean nothing to a flow, but place or turn its result for other programs: GeoTIFF's, and the orientation. */

import type { Grid } from "../../../core/grid.js";
import { type Metadata, metadataOf } from "../../format.js";
import { type Directory, FIELD, type TiffTag } from "./directory.js";

export const CARRIED = {
  orientation: FIELD.short,
  modelPixelScale: FIELD.double,
  modelTiepoints: FIELD.double,
  modelTransformation: FIELD.double,
  geoKeys: FIELD.short,
  geoDoubles: FIELD.double,
  geoText: FIELD.text,
  noData: FIELD.text,
} satisfies Partial<Record<TiffTag, number>>;

const MOST_VALUES = 2 ** 16;
const RASTER_TYPE_KEY = 1025;
const PIXEL_IS_POINT = 2;

export function carriedOf(page: Directory): Metadata["tiff"] {
  const entries = (Object.keys(CARRIED) as TiffTag[])
    .map((tag): [TiffTag, number[]] => [tag, page.numbers(tag, MOST_VALUES)])
    .filter(([tag, values]) => values.length > 0 && !(tag === "orientation" && values[0] === 1));
  const size = [page.number("height"), page.number("width")];
  return entries.length > 0 ? { size, tags: Object.fromEntries(entries) } : undefined;
}

/** The tags of a grid that covers the same ground as its source, though perhaps with other pixels. */
export function carriedBy(grid: Grid): Record<string, number[]> {
  const { tiff } = metadataOf(grid);
  if (!tiff) return {};
  const ratios = [1, 2].map((k) => tiff.size[2 - k] / grid.shape[grid.shape.length - k]);
  if (ratios.every((ratio) => ratio === 1)) return tiff.tags;
  const { modelPixelScale, modelTiepoints, modelTransformation, geoKeys = [] } = tiff.tags;
  // An old pixel coordinate is ratio × the new one + shift. They count from the first pixel's corner, or its centre.
  const isPoint = geoKeys.some(
    (key, at) => at % 4 === 0 && key === RASTER_TYPE_KEY && geoKeys[at + 3] === PIXEL_IS_POINT,
  );
  const shifts = ratios.map((ratio) => (isPoint ? (ratio - 1) / 2 : 0));
  const transformed = (value: number, at: number, matrix: number[]): number =>
    at % 4 === 3 ? value + matrix[at - 3] * shifts[0] + matrix[at - 2] * shifts[1] : value * (ratios[at % 4] ?? 1);
  return {
    ...tiff.tags,
    ...(modelPixelScale && { modelPixelScale: modelPixelScale.map((step, axis) => step * (ratios[axis] ?? 1)) }),
    ...(modelTiepoints && {
      modelTiepoints: modelTiepoints.map((value, at) => (value - (shifts[at % 6] ?? 0)) / (ratios[at % 6] ?? 1)),
    }),
    ...(modelTransformation && { modelTransformation: modelTransformation.map(transformed) }),
  };
}
