import { describe, FlowError } from "../core/errors.js";
import type { Grid, TypedArray } from "../core/grid.js";
import type { CrystalPhase } from "../crystals/orientations.js";
import type { Euler } from "../crystals/rotations.js";
import type { Symmetry } from "../crystals/symmetry.js";
import type { FoundGrains, Scan, ScanOptions } from "../grains/scan.js";
import type { ScoredGrid } from "../labels/phases.js";
import type { FileOptions } from "./source.js";

/** What the formats keep in `Grid.metadata`. A writer uses an entry only as far as it still fits the grid's values. */
export type Metadata = {
  /** Its name in the table of formats. */
  format?: string;
  /** Along which axes, in the order of the shape, the file says that its box was cropped to its content. */
  cropped?: boolean[];
  /** The label that the file declares to be its background, where that is not 0. */
  background?: number;
  /** Of the spacing: "mm", "um" and so on. */
  unit?: string;
  /** The seconds from one time point to the next. */
  interval?: number;
  /** Of each time point, where the file lists them. */
  times?: number[];
  /** Of a stored value, where that is less than a byte. */
  bits?: number;
  /** The values are indices of these colours: red, green, blue and alpha, from 0 to 255. */
  palette?: number[][];
  /** The values number the colours of an image that had no palette: each entry holds the channels of one pixel. */
  colours?: { bits: 8 | 16; entries: number[][] };
  whiteIsZero?: boolean;
  /** A stored value of this type means slope × value + intercept. */
  scale?: { slope: number; intercept: number; type: string };
  /** The file or its user said that the values are labels, whatever they look like. */
  isLabels?: boolean;
  /** Of each grain's crystal: Bunge's angles in degrees. */
  orientations?: { euler: Map<number, Euler>; symmetry: Symmetry; phases?: Map<number, CrystalPhase> };
  /** How the grains were found, where the file is a scan. */
  scan?: FoundGrains["cells"] & { threshold: number; grid: "square" | "hexagonal"; frame?: FileOptions["frame"] };
  /** A scan that was read as one of a folder's sections. The grid's own values are the phases of its cells. */
  section?: Scan;
  /** NRRD's key/value pairs, among them Slicer's segment names. */
  keyValues?: Record<string, string>;
  /** The name of the array, in a format that holds several. */
  member?: string;
  /** The values fill the cells between the file's points, and do not lie on them. */
  isCellData?: boolean;
  nifti?: { version: 1 | 2; fields: Record<string, number[]>; extensions: { code: number; base64: string }[] };
  /** The fields of a NRRD header that places its axes one by one. */
  nrrd?: Record<string, string>;
  /** GeoTIFF's tags and the orientation, and the height and width of the image that they describe. */
  tiff?: { size: number[]; tags: Record<string, number[]> };
  /** What follows the values of an MGH file, in base64. */
  mgh?: string;
  /** The `Header` of an OME-Zarr image. */
  zarr?: object;
};

export function metadataOf(grid: Pick<Grid, "metadata">): Metadata {
  return grid.metadata ?? {};
}

/** The entries that describe a file's box, and so hold for other values in it. */
export function metadataOfBox(metadata: Metadata): Metadata {
  const { format, cropped, unit, interval, times, member, isCellData, nifti, nrrd, tiff, zarr } = metadata;
  return { format, cropped, unit, interval, times, member, isCellData, nifti, nrrd, tiff, zarr };
}

/** One grid of a file. With `channels`, each cell holds that many values: grey and alpha, RGB or RGBA. */
export interface Stored extends ScoredGrid {
  channels?: number;
  /** The channels of the one colour that the file declares transparent. */
  transparent?: number[];
  /** What a user should know about how it was read. */
  notes?: string[];
  metadata: Metadata;
}

/** An array whose pages, its last `axes` axes, are decoded only when they are asked for. */
export interface Pages {
  axes: number;
  read(pages: readonly number[]): Promise<TypedArray>;
}

/** An array as a reader finds it: `shape` and `spacing` have all its axes, and `orientation` those of space. */
export interface Contents extends Omit<Stored, "data"> {
  data: TypedArray | Pages;
  /**
   * A letter for each axis, where the file says what they are: X, Y and Z for space, T for time, C for channels, L for
   * layers of overlapping segments, Q for something unknown, and S for samples, of which `channels` make the colour.
   */
  axes?: string;
  /** It is the one layer that was asked for, and the others were not read. */
  isChosen?: boolean;
  provenance?: Provenance;
}

/** Where an array came from, and what else lies there. */
export interface Provenance {
  /** The files that hold it, or in a Zarr store the array's folder. */
  paths?: string[];
  /** What they hold beside it, in words. */
  unread?: string;
}

/** The grids of one file, all on one box. Several lie along time or along layers of segments. */
export interface Series<G extends Grid = Grid> {
  layers: readonly G[];
  along?: "T" | "L";
  /** The letters of the axes as the file had them, the slowest first. */
  order?: string;
  /** Of the whole file, where each layer's own describe only its segments. */
  keyValues?: Metadata["keyValues"];
}

/** Whether a file's values are greys or colours to be looked at, and not only numbers. */
export function isPicture(grid: Pick<Grid, "metadata">): boolean {
  const { format } = metadataOf(grid);
  return format === "PNG" || format === "JPEG" || format === "TIFF";
}

/** What a reader is given beside the bytes. */
export interface Reading extends ScanOptions, Pick<FileOptions, "frame"> {
  maxBytes: number;
  member?: string;
  /** It is one file of a folder. If it is a scan, its grains are found together with those of the others. */
  isSection?: boolean;
  /** The file's name without its folder, if it has one. */
  name?: string;
  /** Tells the user how the file was read. */
  note(text: string): void;
  /** Reads the first that exists of the files that a header names. */
  sibling(...names: string[]): Promise<Uint8Array>;
  /** Is told the names of the arrays that are passed over. */
  onUnread?(names: string[]): void;
}

export interface Reader {
  /** A file may hold several arrays, of which `member` chooses one. */
  hasMembers?: boolean;
  recognises(head: Uint8Array, name?: string): boolean;
  /** The length of the whole file, where its first bytes tell it. */
  lengthOf?(head: Uint8Array, reading: Reading): number | undefined;
  /** So many optional bytes may follow that length. */
  longestTrailer?: number;
  /** One array, or several that have nothing to do with each other. */
  read(bytes: Uint8Array, reading: Reading): Promise<Contents | Contents[]>;
}

/** Where a writer's bytes go. */
export interface Writing {
  /** The file's name without its folder and its ending. */
  stem: string;
  /** Adds a file that the header names. */
  beside(ending: string, parts: Uint8Array[]): void;
}

export interface Writer {
  /** It has an axis for time points or layers. */
  holdsSeries?: boolean;
  /** It writes a header and further files. */
  isDetached?: boolean;
  /** Whether it can say that this grid's values stand for others. */
  keepsScale?(grid: Grid): boolean;
  /** Refuses a grid that the format cannot hold. */
  check?(grid: Grid): void;
  /** `grid` is the first layer, and all are of one type. */
  write(grid: Grid, series: Series, writing: Writing): Promise<Uint8Array[]>;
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

/** A part of a file that its header promises. */
export function partOf(bytes: Uint8Array, start: number, length: number, what: string): Uint8Array {
  if (!(start >= 0 && length >= 0 && start + length <= bytes.length)) {
    throw damaged(`it is truncated or damaged: ${what} needs ${length} bytes at ${start}, of ${bytes.length} in all`);
  }
  return bytes.subarray(start, start + length);
}

/** The array that `member` names, or else the only one, or else the first of the `usual` names that is there. */
export function chooseMember<T extends { name: string }>(
  arrays: readonly T[],
  { member, onUnread }: Reading,
  usual: readonly (string | undefined)[] = [],
): T {
  const named = (wanted?: string): T[] => arrays.filter(({ name }) => name === wanted || name.endsWith(`/${wanted}`));
  const choices = member === undefined ? [arrays, ...usual.map(named)] : [named(member)];
  const [chosen] = choices.find(({ length }) => length === 1) ?? [];
  const others = arrays.filter((array) => array !== chosen).map(({ name }) => name);
  if (!chosen) throw ambiguous(`it holds the arrays ${describe(others)}; choose one with \`member\``);
  if (others.length > 0) onUnread?.(others);
  return chosen;
}

/** Refuses a grid with more or fewer axes than a format has. */
export function checkAxisCount({ shape: { length } }: Grid, format: string, least = 2): void {
  if (length >= least && length <= 3) return;
  throw unsupported(`${format} holds ${least === 2 ? "2 or 3" : "3"} axes of space, not ${length}; use .nrrd or .npy`);
}
