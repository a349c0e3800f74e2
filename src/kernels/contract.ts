import type { Block, Floats, Integers } from "./block.js";
import type { Kernels } from "./kernels.js";

export type BackendName = "native" | "ffi" | "wasm";

export type { Block, Floats, Integers };

/**
 * The transform that diagonalises the Laplacian, planned once for one dense row-major block and applied in place
 * along every axis. Mode k of an axis of n cells is an eigenvector of the second difference, of eigenvalue
 * 2 cos(πk/n) − 2 between Neumann walls (DCT-II) and 2 cos(2πk/n) − 2 between periodic ones (Hartley).
 * `forward` then `backward` multiplies by 2n for each Neumann axis and by n for each periodic one.
 */
export interface Transform {
  forward(): void;
  backward(): void;
}

/** The memory, tables and plans of one run, and the kernels that work on them. */
export interface Workspace {
  /** Zeroed, and aligned to 64 bytes. Throws a FlowError when the memory cannot be had. */
  floats(length: number): Floats;
  integers(length: number): Integers;
  /** The block's view may be emptied or reused from here on, as after `dispose`: copy out what must be kept. */
  free(block: Floats | Integers): void;
  transform(values: Floats, shape: readonly number[], periodic: boolean): Transform;
  readonly kernels: Kernels;
  /** Gives back everything at once. */
  dispose(): void;
}

export interface Backend {
  readonly name: BackendName;
  /** The sets of vector instructions that it can use on this CPU, narrowest first. The last is the default. */
  readonly levels: readonly string[];
  /** The most bytes that one workspace, and one block of it, can hold. */
  readonly ceiling: { readonly total: number; readonly block: number };
  /**
   * A native kernel gives up with an error once `stop[0]` is not 0. By default that is when its thread is terminated,
   * which interrupts WASM without any help.
   */
  open(threads: number, stop?: Int32Array): Workspace;
}
