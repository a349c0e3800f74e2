/**
 * What a row of the table of kernels is made of. Most kernels work on tiles of 64 cells, which a block of `tiles` describes
 * (see band/tiles.ts). A channel holds 64 values for each slot of that block, and a mask 64 bits. Flags are passed as 0 or 1.
 */
export interface Parameter {
  readonly type: "tiles" | "floats" | "integers" | "mask" | "number";
  /**
   * The least length of a block, as an expression that C++ and AssemblyScript both understand. It may use the numbers,
   * the blocks before it, and the functions of lengths.h and lengths.ts.
   */
  readonly length?: string;
}

export interface KernelSignature {
  readonly file: string;
  readonly about: string;
  readonly parameters: Readonly<Record<string, Parameter>>;
}

export type Table = Readonly<Record<string, KernelSignature>>;

export const number: Parameter = { type: "number" };
export const floats = (length: string): Parameter => ({ type: "floats", length });
export const integers = (length: string): Parameter => ({ type: "integers", length });
export const tiles: Parameter = { type: "tiles", length: "tilesLength(tiles)" };
export const mask: Parameter = { type: "mask", length: "2 * slots(tiles)" };
export const channel = floats("64 * slots(tiles)");
export const integerChannel = integers("64 * slots(tiles)");
