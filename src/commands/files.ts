/** What the commands need of a disk. A browser has the same in memory. */
import type { Stores } from "../blocks/stores.js";
import { chooseLayer } from "../io/axes.js";
import { about, type Series, type Stored } from "../io/format.js";
import type { Disk } from "../io/host.js";
import type { FileOptions } from "../io/source.js";
import type { Destination } from "../render/recorders.js";

/** The path "-" stands for standard input and output. */
export interface Files extends Pick<Disk, "readArrays" | "writeSeries">, Destination {
  read(path: string, maxBytes: number): Promise<Uint8Array>;
  /** Refuses, before any work is spent on them, layers like these that could not be written there. */
  checkSeries(path: string, series: Series): Promise<void>;
  exists(path: string): boolean;
  /** One name for all the paths that lead to the same place, with / between its parts. */
  placeOf(path: string): string;
  /** Where there is a disk. */
  stores?: Stores;
}

export function isStandardOutput(path: string | undefined): boolean {
  return path === "-" || path === "/dev/stdout";
}

export function nameOfInput(path: string): string {
  return path === "-" ? "standard input" : path;
}

/** The one grid of a file that an option names. */
export function readOneGrid(files: Files, path: string, options: FileOptions): Promise<Stored> {
  return about(`cannot read ${path}`, async () => chooseLayer(await files.readArrays(path, options), undefined));
}
