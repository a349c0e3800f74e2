// What a caller of `readGrid` sees. It names none of Node's types, so it compiles in a project that lacks them.

/** A file's name, or its content. */
export type Source = string | URL | Uint8Array | ArrayBuffer;

export interface FileOptions {
  /** Which grid to read, from 0, of a file that holds several: time points, channels or overlapping segments. */
  layer?: number;
  /** Which array to read of an NPZ archive that holds several. */
  member?: string;
  /** The most bytes that a file, or its data once inflated, may take. 2 GiB by default. */
  maxBytes?: number;
}
