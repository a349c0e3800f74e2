/** From grids to the bytes of a file. */
import { checkGrid, checkOrientation } from "../core/check.js";
import { mustBe } from "../core/errors.js";
import type { Grid } from "../core/grid.js";
import { dense } from "../core/views.js";
import { concat, isSame } from "./bytes.js";
import { gzip } from "./coding/compression.js";
import { about, metadataOf, type Series, unsupported, type Writer } from "./format.js";
import { nrrdWriter } from "./formats/nrrd/nrrd.js";
import { ENDINGS, endingOf, innerEndingOf, oneOf } from "./formats/table.js";
import { inOneType } from "./samples.js";
import { scaled, scaleOf } from "./scale.js";

interface Encoding {
  writer: Writer;
  ending: string;
  isGzipped: boolean;
}

function encodingOf(name: string): Encoding | undefined {
  const found = innerEndingOf(name);
  if (typeof found?.written !== "object") return undefined;
  return { writer: found.written, ending: found.ending, isGzipped: /\.(gz|mgz)$/i.test(name) };
}

/** The name under which to store what was read from `path`: the same, unless its format is one that is only read. */
export function writableName(path: string): string {
  const found = endingOf(path);
  if (found?.format.isStore) return path;
  if (typeof found?.written === "string") return path.slice(0, -found.ending.length) + found.written;
  return encodingOf(path) ? path : `${path}.nrrd`;
}

/** Refuses layers like these that could not be written under a name. */
export function checkSeries(name: string, series: Series): void {
  prepare(name, series);
}

function prepare(name: string, series: Series): Encoding & { values: Series } {
  const format = encodingOf(name);
  if (!format) {
    const endings = ENDINGS.filter(({ written, format }) => typeof written === "object" || format.isStore);
    throw unsupported(`its name must end in ${oneOf(endings.map(({ ending }) => `.${ending}`))}`);
  }
  const { writer, ending, isGzipped } = format;
  if (isGzipped && (writer.isDetached || writer === nrrdWriter)) {
    const reason = writer === nrrdWriter ? "NRRD compresses its data itself" : "its data lies in other files";
    throw unsupported(`other programs would not open it gzipped, as ${reason}; use .${ending} or .nii.gz`);
  }
  const { layers } = series;
  if (layers.length > 1 && !writer.holdsSeries) {
    const what = `${layers.length} ${series.along === "L" ? "layers" : "time points"}`;
    throw unsupported(
      `.${ending} holds one grid, not ${what}; use .tif, .nii.gz, .nrrd or .pvd, or choose one with \`layer\``,
    );
  }
  const values = inOneCoding(
    series,
    layers.every((grid) => writer.keepsScale?.(grid)),
  );
  for (const grid of values.layers) writer.check?.(grid);
  return { ...format, values };
}

/** The layers in one type and depth, and with their scale applied unless they share it and may keep it. */
export function inOneCoding(series: Series, mayKeepScale: boolean): Series {
  const { layers } = series;
  const keepsScale = mayKeepScale && layers.every((grid) => isSame(scaleOf(grid), scaleOf(layers[0])));
  const plain = keepsScale ? layers : layers.map(scaled);
  const arrays = inOneType(plain.map(({ data }) => data));
  const bits = layers.every((grid) => metadataOf(grid).bits === metadataOf(layers[0]).bits) ? {} : { bits: undefined };
  return {
    ...series,
    layers: plain.map((grid, k) => ({ ...grid, data: arrays[k], metadata: { ...grid.metadata, ...bits } })),
  };
}

export function checkedGrid(given: Grid): Grid {
  const grid = dense(given, "grid");
  checkGrid(grid, "grid");
  checkOrientation(grid, "grid");
  return grid;
}

/** The files that hold some layers under a name, by their names. A header comes after the files that it names. */
export async function encodeFiles(name: string, series: Series): Promise<Map<string, Uint8Array[]>> {
  const { writer, ending, isGzipped, values } = prepare(name, series);
  const stem = name.replace(/\.gz$/i, "").slice(0, -1 - ending.length);
  const files = new Map<string, Uint8Array[]>();
  const beside = (other: string, parts: Uint8Array[]): void => void files.set(stem + other, parts);
  const parts = await writer.write(values.layers[0], values, { stem, beside });
  // Of a pair, either file may be named.
  return files.set(ending === "img" ? `${stem}.hdr` : name, isGzipped ? [await gzip(parts)] : parts);
}

/** A name that ends in `format`, which must be a format of one file. */
export function nameInFormat(format: unknown): string {
  const name = `grid.${String(format).trim().replace(/^\./, "")}`;
  const found = typeof format === "string" ? encodingOf(name) : undefined;
  if (found && !found.writer.isDetached) return name;
  const single = oneOf(
    ENDINGS.flatMap(({ ending, written }) => (typeof written === "object" && !written.isDetached ? ending : [])),
  );
  throw mustBe("INVALID_OPTION", "`format`", `the ending of a single file: ${single}`, format);
}

export async function encodeSeries(series: Series, format: string): Promise<Uint8Array> {
  const name = nameInFormat(format);
  const files = await about(`cannot encode ${format}`, () => encodeFiles(name, series));
  return concat(files.get(name) ?? []);
}

/** The bytes of the file that `writeGrid` would write. `format` is its ending, such as "nii.gz". */
export async function encodeGrid(grid: Grid, format: string): Promise<Uint8Array> {
  return encodeSeries({ layers: [checkedGrid(grid)] }, format);
}
