// What a caller of `readGrid` sees. It names none of Node's types, so it compiles in a project that lacks them.

import type { ScanOptions } from "../grains/scan.js";

/** A file's content. The last kind is a `Blob` or a `File`. */
export type Bytes = Uint8Array | ArrayBuffer | { readonly size: number; arrayBuffer(): Promise<ArrayBuffer> };

/** The name of a file or a folder, or a file's content. */
export type Source = string | URL | Bytes;

export interface FileOptions extends ScanOptions {
  /** Turns the orientations of a scan from the axes of an instrument into those of its map. */
  frame?: "oxford" | "edax1" | "edax2" | "edax3" | "edax4";
  /** Which grid to read, from 0, of a file that holds several: time points, channels or overlapping segments. */
  layer?: number;
  /** Which array to read of a file that holds several: NPZ, VTK or DREAM.3D. */
  member?: string;
  /** What the axes are, the slowest first, where the file does not say or is wrong: "TZYX", of T, C, Z, Y and X. */
  axes?: string;
  /** Of an OME-Zarr store, the cells to read: from `low` to just before `high`, in the order of the shape. */
  region?: { low: number[]; high: number[] };
  /** The most bytes that a file, or its data once inflated, may take. 2 GiB by default. */
  maxBytes?: number;
}
