import type { Box } from "../core/box.js";
import { product } from "../core/grid.js";
import { chooseBackend } from "./choose.js";
import type { BackendName, Integers, Workspace } from "./contract.js";
import { checkMemory, threadsOf } from "./machine.js";

export interface KernelOptions {
  backend?: "auto" | BackendName;
  threads?: number;
}

type Values = Uint8Array | Int32Array | Float32Array | Float64Array;

/** A block with the bytes of an array. */
export function blockOf(workspace: Workspace, { buffer, byteOffset, byteLength }: Values): Integers {
  const block = workspace.integers(Math.ceil(byteLength / 4));
  const { view } = block;
  new Uint8Array(view.buffer, view.byteOffset, byteLength).set(new Uint8Array(buffer, byteOffset, byteLength));
  return block;
}

/**
 * How kernels are told of a box, in 32 words: the axes, whether the walls are periodic and the bytes of a value, then the
 * shape from word 8 on, and the spacing as doubles from word 16 on.
 */
export function descriptionOf({ shape, spacing, periodic }: Box, bytesOfValue: number): Int32Array {
  const words = new Int32Array(32);
  words.set([shape.length, Number(periodic), bytesOfValue]);
  words.set(shape, 8);
  new Float64Array(words.buffer).set(spacing, 8);
  return words;
}

/** Runs kernels on a copy of row-major data, in a workspace that needs `spare` more bytes for each cell. */
export function onDense<T>(
  data: Values,
  box: Box,
  options: KernelOptions & { spare: number },
  work: (workspace: Workspace, box: Integers, values: Integers) => T,
): T {
  const backend = chooseBackend(options.backend);
  const cells = product(box.shape);
  checkMemory(
    { workspace: data.byteLength + options.spare * cells, block: Math.max(data.byteLength, 4 * cells), host: 0 },
    backend,
  );
  const words = descriptionOf(box, data.BYTES_PER_ELEMENT);
  const workspace = backend.open(threadsOf(options));
  try {
    return work(workspace, blockOf(workspace, words), blockOf(workspace, data));
  } finally {
    workspace.dispose();
  }
}
