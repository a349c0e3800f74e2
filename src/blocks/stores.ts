/** What blocks need of the place where Zarr stores lie. */
import type { TypedArray } from "../core/grid.js";
import type { Header } from "../io/formats/zarr/header.js";
import type { Store, ZarrImage } from "../io/formats/zarr/read.js";
import type { Put } from "../io/formats/zarr/write.js";

export interface Stores {
  isStore(path: string): boolean;
  /** Whether an output of this name is a store. */
  namesStore(path: string): boolean;
  at(path: string): Store;
  open(path: string, member?: string): Promise<ZarrImage>;
  /** The path of the finest level of a store's only image. */
  finestLevelOf(path: string): string | undefined;
  /** The path by which another process finds the same store. */
  absolute(path: string): string;
  /** Changes when a file of one array of a store does. */
  stampOf(path: string, array: string): string;
  hashOf(content: object): string;
  /** The header with which a result is written at a path: its own, or for labels beside an image one that fits that. */
  headerAt(path: string, header: Header): Promise<Header>;
  scratchOf(output: string): Scratch;
}

export interface Waiting {
  signal?: AbortSignal;
  /** Is called once, if there is another to wait for. */
  onWait?(): void;
}

export type Arrays = Record<string, TypedArray>;

/**
 * Where the blocks of a job exchange their cells, and which remembers what is done. A record is named by the hash of its
 * content, and a report by the hash of its order. So any of them may be written twice, and none goes stale.
 */
export interface Scratch {
  /** Where the result goes in the end. */
  readonly output: string;
  readonly folder: string;
  /**
   * Refuses an output that cannot be written, or would replace the input. Then waits until no other command works here,
   * and says whether an earlier one left work.
   */
  claim(input: string, waiting: Waiting): Promise<{ goesOn: boolean; release(): Promise<void> }>;
  /** Refuses an output that would replace another store that the job reads. */
  spare(path: string): void;
  /** Comes before anything is written. */
  create(): void;
  /** Stores some arrays, each of which can be read by itself, and gives the name of the record. */
  save(arrays: Arrays): Promise<string>;
  /** The arrays of a record whose names are wanted. */
  load<A = Arrays>(name: string, isWanted?: (array: string) => boolean): A;
  /** The same for anything that `structuredClone` takes. */
  saveValue(value: unknown): Promise<string>;
  loadValue<T>(name: string): T;
  discard(name: string): Promise<void>;
  /** What came of an order, if it is done. */
  reportOf<R>(order: object): R | undefined;
  report(order: object, report: object): Promise<void>;
  /** Where a result is put together. */
  storeNamed(name: string): { folder: string; put: Put };
  /** Whether it was moved to its place, by a run that was killed at its very end. */
  isPublished(store: string): boolean;
  /** Moves a result to its place in one step. */
  publish(store: string): Promise<void>;
  remove(): Promise<void>;
}
