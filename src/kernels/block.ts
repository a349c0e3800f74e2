/** An array that kernels can work on. Read `view` anew after any allocation or kernel: WASM memory may have moved. */
export interface Block<T extends Float32Array | Int32Array> {
  readonly view: T;
}
export type Floats = Block<Float32Array>;
export type Integers = Block<Int32Array>;
