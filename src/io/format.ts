import { FlowError } from "../core/errors.js";
import type { Grid } from "../core/grid.js";

/** What the formats keep in `Grid.metadata`. A writer uses an entry only as far as it still fits the grid's values. */
export type Metadata = {
  format?: "PNG" | "JPEG" | "TIFF" | "NIfTI" | "NRRD" | "NPY" | "NPZ";
  /** Of the spacing: "mm", "um" and so on. */
  unit?: string;
  /** Of a stored value, where that is less than a byte. */
  bits?: number;
  /** The values are indices of these colours: red, green, blue and alpha, from 0 to 255. */
  palette?: number[][];
  /** The values number the colours of an image that had no palette: each entry holds the channels of one pixel. */
  colours?: { bits: 8 | 16; entries: number[][] };
  whiteIsZero?: boolean;
  /** A stored value of this type means slope × value + intercept. */
  scale?: { slope: number; intercept: number; type: string };
  nifti?: { version: 1 | 2; fields: Record<string, number[]>; extensions: { code: number; base64: string }[] };
  /** NRRD's key/value pairs, among them Slicer's segment names. */
  keyValues?: Record<string, string>;
  /** The name of the array in its NPZ archive. */
  member?: string;
};

export function metadataOf(grid: Pick<Grid, "metadata">): Metadata {
  return grid.metadata ?? {};
}

/** A file's content. With `channels`, each cell holds that many values: grey and alpha, RGB or RGBA. */
export interface Stored extends Grid {
  channels?: number;
  /** The channels of the one colour that the file declares transparent. */
  transparent?: number[];
  metadata: Metadata;
}

/** Whether a file's values are greys or colours to be looked at, and not only numbers. */
export function isPicture({ metadata: { format } }: Stored): boolean {
  return format === "PNG" || format === "JPEG" || format === "TIFF";
}

/** What a reader is given beside the bytes. */
export interface Reading {
  maxBytes: number;
  layer?: number;
  member?: string;
  /** Reads a file that a header names. */
  sibling(name: string): Promise<Buffer>;
}

export interface Reader {
  /** A file may hold several grids, of which `layer` chooses one. */
  hasLayers?: boolean;
  recognises(head: Buffer): boolean;
  /** The length of the whole file, where its first bytes tell it. */
  lengthOf?(head: Buffer, reading: Reading): number;
  read(bytes: Buffer, reading: Reading): Promise<Stored>;
}

export interface Writer {
  /** Refuses a grid that the format cannot hold. */
  check?(grid: Grid): void;
  write(grid: Grid): Promise<Uint8Array[]>;
}

// Readers and writers give only the cause; `readGrid` and `writeGrid` put the file's name before it.

export function damaged(cause: string): FlowError {
  return new FlowError("UNREADABLE_FILE", cause);
}

export function unsupported(cause: string): FlowError {
  return new FlowError("UNSUPPORTED_FILE", cause);
}

export function ambiguous(cause: string): FlowError {
  return new FlowError("AMBIGUOUS_FILE", cause);
}

/** Runs `work`, and says in any refusal which file it is about. */
export async function about<T>(subject: string, work: () => T | Promise<T>): Promise<T> {
  try {
    return await work();
  } catch (error) {
    if (!(error instanceof FlowError)) throw error;
    throw new FlowError(error.code, `${subject}: ${error.message}`, { cause: error });
  }
}

export function startsWith(bytes: Buffer, magic: string): boolean {
  return bytes.toString("latin1", 0, magic.length) === magic;
}

/** A part of a file that its header promises. */
export function partOf(bytes: Buffer, start: number, length: number, what: string): Buffer {
  if (!(start >= 0 && length >= 0 && start + length <= bytes.length)) {
    throw damaged(`it is truncated or damaged: ${what} needs ${length} bytes at ${start}, of ${bytes.length} in all`);
  }
  return bytes.subarray(start, start + length);
}

/** Which to read of the `count` grids that lie on top of each other in a file. */
export function chooseLayer(count: number, what: string, { layer }: Reading): number {
  if (layer === undefined ? count === 1 : layer < count) return layer ?? 0;
  throw ambiguous(`it holds ${what}; choose one with --layer (the option layer), from 0 to ${count - 1}`);
}
