import { describe, mustBe } from "../../core/errors.js";
import { bindKernels, explaining, outOfMemory, type ViewType } from "../../kernels/bind.js";
import type { Backend, Block, Floats, Integers, Transform, Workspace } from "../../kernels/contract.js";
import type { Kernels } from "../../kernels/kernels.js";
import { stopWord } from "../pool/worker.js";
import { type Addon, type AddonWorkspace, loadAddon } from "./addon.js";

/** The addon takes a block as the typed array itself. */
interface NativeBlock<T extends Float32Array | Int32Array> extends Block<T> {
  readonly handle: T;
}

const explain = (error: unknown): unknown => (error instanceof RangeError ? outOfMemory("native", error) : error);

class NativeWorkspace implements Workspace {
  readonly kernels: Kernels;
  private readonly buffers = new Set<ArrayBufferLike>();

  constructor(
    private readonly addon: Addon,
    private readonly compiled: AddonWorkspace,
  ) {
    this.kernels = bindKernels(compiled, explain);
  }

  floats(length: number): Floats {
    return this.allocate(Float32Array, length);
  }

  integers(length: number): Integers {
    return this.allocate(Int32Array, length);
  }

  free(block: Floats | Integers): void {
    if (this.buffers.delete(block.view.buffer)) this.addon.release(block.view.buffer);
  }

  transform(values: Floats, shape: readonly number[], periodic: boolean): Transform {
    const plan = explaining(explain, () => this.compiled.planTransform(Int32Array.from(shape), periodic));
    const apply = (forward: boolean) =>
      explaining(explain, () => this.compiled.applyTransform(plan, values.view, forward));
    return { forward: () => apply(true), backward: () => apply(false) };
  }

  dispose(): void {
    this.compiled.dispose();
    for (const buffer of this.buffers) this.addon.release(buffer);
    this.buffers.clear();
  }

  private allocate<T extends Float32Array | Int32Array>(View: ViewType<T>, length: number): NativeBlock<T> {
    const buffer = explaining(explain, () => new ArrayBuffer(4 * length + 64));
    const view = new View(buffer, this.addon.alignmentOffset(buffer), length);
    this.buffers.add(buffer);
    return { view, handle: view };
  }
}

/** The widest vector level, unless MCFLOW_SIMD asks for another. */
function chooseLevel(levels: readonly string[]): number {
  const asked = process.env.MCFLOW_SIMD;
  if (!asked) return levels.length - 1;
  if (levels.includes(asked)) return levels.indexOf(asked);
  throw mustBe("BACKEND_UNAVAILABLE", "MCFLOW_SIMD", `one of ${levels.map(describe).join(", ")} on this CPU`, asked);
}

export function loadNative(): Backend {
  const addon = loadAddon();
  return {
    name: "native",
    levels: addon.levels,
    // Kernels index a block with 32-bit integers.
    ceiling: { total: Infinity, block: 4 * (2 ** 31 - 1) },
    open: (threads, stop = stopWord) =>
      new NativeWorkspace(addon, new addon.Workspace(threads, chooseLevel(addon.levels), stop)),
  };
}
