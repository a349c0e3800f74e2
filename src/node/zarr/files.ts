/** OME-Zarr stores that are read or written whole. */
import { randomBytes } from "node:crypto";
import { existsSync } from "node:fs";
import { mkdir, rm } from "node:fs/promises";
import { basename, dirname, join, resolve } from "node:path";
import type { Grid } from "../../core/grid.js";
import { about } from "../../io/format.js";
import { headerOf, type ImageOptions, readImage, writeImage } from "../../io/formats/zarr/grid.js";
import { type Header, layersOf } from "../../io/formats/zarr/header.js";
import { besideImage } from "../../io/formats/zarr/labels.js";
import { labelImagesIn, pyramidIn, ZarrImage } from "../../io/formats/zarr/read.js";
import { typeHolding } from "../../io/samples.js";
import { publish } from "./publish.js";
import {
  checkStoreWritable,
  type Guard,
  hiddenBeside,
  imageOfLabels,
  isZarr,
  putInto,
  storeAt,
  targetOf,
  unwritable,
} from "./store.js";

/** The image at a path. A level of a pyramid has its spacing in the group above it, and so is opened from there. */
export async function openZarr(path: string, member?: string, guard?: Guard): Promise<ZarrImage> {
  const folder = resolve(path);
  const image = await ZarrImage.open(storeAt(folder, guard), member);
  if (image.path !== "/" || !isZarr(dirname(folder))) return image;
  const { header } = await ZarrImage.open(storeAt(dirname(folder), guard), basename(folder));
  return image.describedAs(header);
}

export async function readZarr(path: string, options: ImageOptions & { member?: string } = {}) {
  const image = await openZarr(path, options.member);
  const isPart = options.region !== undefined || (options.layer !== undefined && layersOf(image.header) > 1);
  const unread = isPart ? (options.region ? "the cells outside the region" : "the other layers") : undefined;
  return { ...(await readImage(image, options)), provenance: { paths: [join(path, image.path)], unread } };
}

/** The header with which a result is written at a path: its own, or in IMAGE/labels/NAME one that fits the image. */
export async function headerAt(path: string, header: Header): Promise<Header> {
  const folder = imageOfLabels(path);
  if (!folder) return header;
  const store = storeAt(folder);
  const image = await about(`cannot put labels beside ${dirname(dirname(path))}`, async () => {
    await labelImagesIn(store, "/");
    return pyramidIn(store);
  });
  return about(`cannot write ${path}`, () => besideImage(header, image, basename(resolve(path))));
}

/** Refuses a grid that could not be written there, and gives its header. */
export async function checkZarrOutput(path: string, grid: Grid & { axes?: string }): Promise<Header> {
  checkStoreWritable(path);
  const header = await about(`cannot write ${path}`, () => headerOf(grid));
  // Labels are often saved as floats, which a label image must not be.
  const mayNarrow = header.type.startsWith("float") && imageOfLabels(path);
  const type = mayNarrow && typeHolding([grid.data], ["uint8", "uint16", "uint32", "int32"]);
  return headerAt(path, type ? { ...header, type } : header);
}

/** The store is written beside its place, and moved there once it is whole. */
export async function writeZarr(path: string, grid: Grid & { axes?: string }): Promise<void> {
  const header = await checkZarrOutput(path, grid);
  const target = targetOf(path);
  const drafts = hiddenBeside(
    existsSync(dirname(target)) ? target : dirname(target),
    `${randomBytes(6).toString("hex")}.tmp`,
  );
  await mkdir(drafts).catch((error) => Promise.reject(unwritable(path, error)));
  try {
    await writeImage(putInto(join(drafts, "new"), drafts), grid.data, header);
    await publish(join(drafts, "new"), target, join(drafts, "old"));
  } finally {
    await rm(drafts, { recursive: true, force: true });
  }
}
