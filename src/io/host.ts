/** What reading and writing need of Node or a browser. The imports "#zlib" and "#disk" lead to the one or the other. */
import type { Contents, Series } from "./format.js";
import type { Meaning } from "./interpret/subject.js";
import type { FileOptions } from "./source.js";

/** What stands around deflated data, by the names of the web's streams: "deflate" is zlib's header and checksum. */
export type Wrapping = "gzip" | "deflate" | "deflate-raw";

export interface Zlib {
  compress(parts: readonly Uint8Array[], wrapping: "gzip" | "deflate"): Promise<Uint8Array>;
  /** Throws a `RangeError` as soon as the result outgrows `most` bytes. `isAnnounced` if it will have about so many. */
  decompress(packed: Uint8Array, wrapping: Wrapping, most: number, isAnnounced?: boolean): Promise<Uint8Array>;
}

export interface Disk {
  /** The path that a name or a URL stands for, if it is either. */
  pathOf(name: unknown): string | undefined;
  /** The arrays of a file or a folder. */
  readArrays(path: string, options: FileOptions & Meaning): Promise<Contents[]>;
  /** `check` is shown the path of each file before any is written. */
  writeSeries(path: string, series: Series, check?: (path: string) => Promise<void>): Promise<void>;
}
