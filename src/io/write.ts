import { basename } from "node:path";
import { fileURLToPath } from "node:url";
import { checkGrid, checkOrientation } from "../core/check.js";
import { mustBe } from "../core/errors.js";
import type { Grid } from "../core/grid.js";
import { checkWritable, writeAtomic } from "../node/files/atomic.js";
import { gzip } from "./compression.js";
import { about, unsupported, type Writer } from "./format.js";
import { niftiWriter } from "./formats/nifti/nifti.js";
import { nrrdWriter } from "./formats/nrrd/nrrd.js";
import { npyWriter } from "./formats/numpy/npy.js";
import { npzWriter } from "./formats/numpy/npz.js";
import { pngWriter } from "./formats/png/png.js";
import { tiffWriter } from "./formats/tiff/write.js";
import { scaled } from "./scale.js";

const WRITERS: Readonly<Record<string, Writer>> = {
  ".png": pngWriter,
  ".tif": tiffWriter,
  ".tiff": tiffWriter,
  ".nii": niftiWriter,
  ".nrrd": nrrdWriter,
  ".npy": npyWriter,
  ".npz": npzWriter,
};

function writerOf(path: string): Writer | undefined {
  return WRITERS[/(\.\w+)(\.gz)?$/.exec(basename(path).toLowerCase())?.[1] ?? ""];
}

/** The name under which to store what was read from `path`: the same, unless its format is one that is only read. */
export function writableName(path: string): string {
  return writerOf(path) ? path : path.replace(/\.jpe?g$/i, ".png").replace(/\.nhdr$/i, ".nrrd");
}

/** Refuses, before any work is spent on them, values like these that could not be written there. */
export async function checkOutput(path: string, grid: Grid): Promise<void> {
  await prepare(path, grid);
}

function prepare(path: string, grid: Grid): Promise<{ writer: Writer; values: Grid }> {
  checkWritable(path);
  checkGrid(grid, "grid");
  checkOrientation(grid, "grid");
  return about(`cannot write ${path}`, () => {
    const writer = writerOf(path);
    if (!writer) throw unsupported("its name must end in .png, .tif, .tiff, .nii, .nii.gz, .nrrd, .npy or .npz");
    // Only NIfTI can say that stored values stand for others.
    const values = writer === niftiWriter ? grid : scaled(grid);
    writer.check?.(values);
    return { writer, values };
  });
}

/** Writes a grid in the format that the name ends in, with its geometry and type. The file is replaced in one step. */
export async function writeGrid(destination: string | URL, grid: Grid): Promise<void> {
  const path =
    destination instanceof URL && destination.protocol === "file:" ? fileURLToPath(destination) : destination;
  if (typeof path !== "string") throw mustBe("INVALID_OPTION", "path", "a file name or a file: URL", path);
  const { writer, values } = await prepare(path, grid);
  const parts = await about(`cannot write ${path}`, () => writer.write(values));
  await writeAtomic(path, /\.gz$/i.test(path) ? await gzip(parts) : parts);
}
