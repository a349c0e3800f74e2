import { messageOf } from "../core/errors.js";
import { bindKernels, type Compiled, type Explain, explaining, outOfMemory, type ViewType } from "./bind.js";
import type { Backend, BackendName, Block, Floats, Integers, Transform, Workspace } from "./contract.js";
import type { Kernels } from "./kernels.js";
import { Unavailable } from "./unavailable.js";
import { base64 } from "./wasm-bytes.js";

/** The part of the WebAssembly API that is used here. TypeScript declares it only together with the DOM. */
declare const WebAssembly: {
  Module: new (bytes: Uint8Array) => object;
  Instance: new (module: object, imports: object) => { exports: Exports };
  RuntimeError: ErrorConstructor;
};

/** What assembly/index.ts exports. */
interface Exports extends Compiled<number> {
  readonly memory: { readonly buffer: ArrayBuffer };
  allocate(bytes: number): number;
  release(address: number): void;
  planTransform(shape: number, axes: number, periodic: boolean): number;
  applyTransform(plan: number, values: number, forward: boolean): void;
}

/** AssemblyScript's heap gives just under 1 GiB at a time, out of an address space of 4 GiB. */
const ceiling = { total: 2 ** 32 - 2 ** 26, block: 2 ** 30 - 256 };

/** A kernel takes a block as its address. */
class WasmBlock<T extends Float32Array | Int32Array> implements Block<T> {
  private current: T;

  constructor(
    private readonly memory: Exports["memory"],
    private readonly View: ViewType<T>,
    readonly handle: number,
    private readonly length: number,
  ) {
    this.current = new View(memory.buffer, handle, length);
  }

  /** Growing the memory empties every view of it. */
  get view(): T {
    if (this.current.length !== this.length) this.current = new this.View(this.memory.buffer, this.handle, this.length);
    return this.current;
  }
}

/** One instance of the module. WASM memory never shrinks, so only dropping the instance gives it back. */
export class WasmWorkspace implements Workspace {
  readonly kernels: Kernels;
  private readonly exports: Exports;
  private readonly blocks = new Map<Floats | Integers, number>();

  /** The heap traps when memory cannot grow. Every other check in assembly/ goes through `abort`, with a message. */
  private readonly explain: Explain = (error) =>
    error instanceof RangeError || (error instanceof WebAssembly.RuntimeError && /unreachable/.test(error.message))
      ? outOfMemory(this.backend, error)
      : error;

  constructor(
    module: object,
    private readonly backend: BackendName,
  ) {
    const env = { abort: (message: number) => this.abort(message >>> 0) };
    this.exports = explaining(this.explain, () => new WebAssembly.Instance(module, { env }).exports);
    this.kernels = bindKernels(this.exports, this.explain);
  }

  floats(length: number): Floats {
    return this.allocate(Float32Array, length);
  }

  integers(length: number): Integers {
    return this.allocate(Int32Array, length);
  }

  free(block: Floats | Integers): void {
    const address = this.blocks.get(block);
    if (address !== undefined) this.exports.release(address);
    this.blocks.delete(block);
  }

  transform(values: Floats, shape: readonly number[], periodic: boolean): Transform {
    const address = values.view.byteOffset;
    const lengths = this.allocate(Int32Array, shape.length);
    lengths.view.set(shape);
    const plan = explaining(this.explain, () => this.exports.planTransform(lengths.handle, shape.length, periodic));
    this.free(lengths);
    return {
      forward: () => this.exports.applyTransform(plan, address, true),
      backward: () => this.exports.applyTransform(plan, address, false),
    };
  }

  dispose(): void {
    this.blocks.clear();
  }

  private allocate<T extends Float32Array | Int32Array>(View: ViewType<T>, length: number): WasmBlock<T> {
    if (4 * length > ceiling.block) throw outOfMemory(this.backend, undefined);
    // An address above 2 GiB comes back as a negative number.
    const address = explaining(this.explain, () => this.exports.allocate(4 * length)) >>> 0;
    const block = new WasmBlock(this.exports.memory, View, address, length);
    this.blocks.set(block as Floats | Integers, address);
    return block;
  }

  /** A string of AssemblyScript is UTF-16, and its length in bytes stands just before it. */
  private abort(message: number): never {
    const { buffer } = this.exports.memory;
    const bytes = message === 0 ? 0 : new DataView(buffer).getUint32(message - 4, true);
    const text = String.fromCharCode(...new Uint16Array(buffer, message, bytes / 2)) || "a kernel failed";
    throw text === "Allocation too large" ? new RangeError(text) : new Error(text);
  }
}

let compiled: object | undefined;

/** A backend on the WASM kernels, whose workspaces `open` makes from the compiled module. */
export function wasmBackend(name: BackendName, open: (module: object) => Workspace): Backend {
  try {
    compiled ??= new WebAssembly.Module(Uint8Array.from(atob(base64), (byte) => byte.charCodeAt(0)));
  } catch (error) {
    const remedy = "run Node without --jitless, or let the page's Content-Security-Policy allow 'wasm-unsafe-eval'";
    throw new Unavailable(`cannot compile WebAssembly: ${messageOf(error)}`, remedy);
  }
  const module = compiled;
  return { name, levels: ["simd128"], ceiling, open: () => open(module) };
}

export function loadWasm(): Backend {
  return wasmBackend("wasm", (module) => new WasmWorkspace(module, "wasm"));
}
