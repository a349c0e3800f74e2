/** Between an OME-Zarr image and a grid in memory. */
import { mustBe } from "../../../core/errors.js";
import type { Grid, TypedArray } from "../../../core/grid.js";
import { type Region, shapeOf, wholeOf } from "../../../core/region.js";
import { inJson } from "../../../labels/table.js";
import { ambiguous, metadataOf, type Stored } from "../../format.js";
import { unitOf } from "../../geometry.js";
import { legendOf } from "../../interpret/legend.js";
import { allBelow, announcedBytes, converted, typeOf, widthOf } from "../../samples.js";
import { cropped, geometryOf, type Header, headerFor, inArray, isSpace, layersOf, spaceOf } from "./header.js";
import { sampleTypeOf, type ZarrImage } from "./read.js";
import { checkHeader, type Put, pyramidOf, subsampled, writeArrays, writeChunks, writeGroup } from "./write.js";

export interface ImageOptions {
  /** Of space, in the order of the shape. */
  region?: Region;
  layer?: number;
  maxBytes?: number;
}

/** Where it has time points or channels, `axes` has a letter for each axis. */
type Layered<G> = G & { axes?: string };

export function checkRegion(region: Region, shape: readonly number[]): void {
  const fits = (ends: unknown): boolean =>
    Array.isArray(ends) && ends.length === shape.length && ends.every(Number.isInteger);
  const { low, high } = region;
  if (fits(low) && fits(high) && shape.every((length, k) => low[k] >= 0 && low[k] < high[k] && high[k] <= length))
    return;
  const allowed = `{ low, high }, with 0 ≤ low < high ≤ ${JSON.stringify(shape)} along each axis`;
  throw mustBe("INVALID_OPTION", "`region`", allowed, [...[low].flat(), "to", ...[high].flat()]);
}

export function checkLayer(header: Header, layer: number | undefined): void {
  const count = layersOf(header);
  if (layer === undefined || layer < count) return;
  const held = count === 1 ? "one layer" : `${count} time points or channels`;
  throw ambiguous(`it holds ${held}; choose one with \`layer\`, from 0 to ${count - 1}`);
}

export async function readImage(image: ZarrImage, options: ImageOptions): Promise<Layered<Stored>> {
  const space = spaceOf(image.header);
  const { region = wholeOf(space), layer, maxBytes = 2 ** 31 } = options;
  checkRegion(region, space);
  checkLayer(image.header, layer);
  const part = inArray(image.header, region, layer);
  const header = cropped(image.header, part);
  announcedBytes(shapeOf(part), widthOf(sampleTypeOf(header)), { maxBytes });
  const { spacing, orientation, unit } = geometryOf(header);
  const axes = header.axes.filter((axis) => isSpace(axis) || axis.length > 1);
  const [steps, letters] = [[...spacing], [..."ZYX".slice(-space.length)]];
  const lettered = axes.map((axis) => (isSpace(axis) ? letters.shift() : axis.type === "time" ? "T" : "C"));
  return {
    data: await image.read(part),
    shape: axes.map(({ length }) => length),
    spacing: axes.map((axis) => (isSpace(axis) ? Number(steps.shift()) : axis.scale)),
    ...(orientation && { orientation }),
    ...(axes.length > space.length && { axes: lettered.join("") }),
    metadata: { format: "OME-Zarr", ...(unit && { unit }), zarr: header },
  };
}

/** Refuses a grid that OME-Zarr cannot hold. */
export function headerOf(grid: Layered<Grid>): Header {
  const earlier = grid.metadata?.zarr as Header | undefined;
  const letters = grid.axes ?? "ZYX".padStart(grid.shape.length, "W").slice(-grid.shape.length);
  const header = headerFor(grid, letters, unitOf(grid), earlier);
  checkHeader(header);
  const type = typeOf(grid.data);
  if (type.startsWith("float") && type !== earlier?.type) return { ...header, type, labels: undefined };
  const isBool = earlier?.type === "bool" && type === "uint8" && allBelow(grid.data, 2);
  return { ...header, type: isBool ? "bool" : type, labels: header.labels ?? labelTableOf(grid) };
}

function labelTableOf(grid: Grid): Header["labels"] {
  const entries = Array.from(legendOf(grid), ([id, entry]) => ({ id: inJson(id), ...entry }));
  const colors = entries.flatMap(({ id, colour }) =>
    colour ? { "label-value": id, rgba: [...colour, id ? 255 : 0] } : [],
  );
  const properties = entries.flatMap(({ id, name }) => (name ? { "label-value": id, name } : []));
  if (colors.length + properties.length === 0 && !metadataOf(grid).isLabels) return undefined;
  return { ...(colors.length > 0 && { colors }), ...(properties.length > 0 && { properties }) };
}

export async function writeImage(put: Put, values: TypedArray, first: Header): Promise<void> {
  const levels = pyramidOf(first);
  const regions = levels.map(({ axes }) => wholeOf(axes.map(({ length }) => length)));
  let data = converted(values, sampleTypeOf(first));
  for (const [level, header] of levels.entries()) {
    if (level > 0) data = subsampled(data, regions[level - 1], levels[level - 1], header, regions[level]);
    await writeChunks(put, header, level, regions[level], data);
  }
  await writeArrays(put, levels);
  await writeGroup(put, levels);
}
