// The system's FFTW, called through a bridge. It works on WASM's memory in place.
import { constants } from "node:os";
import { describe } from "../../../core/errors.js";
import type { Backend, Floats, Transform } from "../../../kernels/contract.js";
import { firstThatLoads } from "../../../kernels/unavailable.js";
import { WasmWorkspace, wasmBackend } from "../../../kernels/wasm.js";
import type { Bridge, CFunction, CValue } from "./bridges.js";

interface Fftw {
  readonly plan: CFunction;
  readonly execute: CFunction;
  readonly destroy: CFunction;
}

// From fftw3.h.
const kinds = { hartley: 2, dct3: 4, dct2: 5 };
const estimate = 1 << 6;

class FftwWorkspace extends WasmWorkspace {
  private readonly plans: CValue[] = [];

  constructor(
    module: object,
    private readonly fftw: Fftw,
  ) {
    super(module, "ffi");
  }

  override transform(values: Floats, shape: readonly number[], periodic: boolean): Transform {
    const planned = (kind: number): (() => void) => {
      const lengths = Int32Array.from(shape);
      const kindOfAxis = lengths.map(() => kind);
      const plan = this.fftw.plan(shape.length, lengths, values.view, values.view, kindOfAxis, estimate);
      if (!plan) throw new Error(`FFTW could not plan a transform of shape ${describe(shape)}`);
      this.plans.push(plan);
      // The block is named again at each call, as WASM's memory may have moved. Its alignment stays the same.
      return () => void this.fftw.execute(plan, values.view, values.view);
    };
    return {
      forward: planned(periodic ? kinds.hartley : kinds.dct2),
      backward: planned(periodic ? kinds.hartley : kinds.dct3),
    };
  }

  override dispose(): void {
    for (const plan of this.plans.splice(0)) this.fftw.destroy(plan);
    super.dispose();
  }
}

function libraryNames(): string[] {
  if (process.env.MCFLOW_FFTW_LIBRARY) return [process.env.MCFLOW_FFTW_LIBRARY];
  if (process.platform === "win32") return ["libfftw3f-3.dll", "fftw3f.dll"];
  if (process.platform !== "darwin") return ["libfftw3f.so.3"];
  return ["", "/opt/homebrew/lib/", "/usr/local/lib/"].map((folder) => `${folder}libfftw3f.3.dylib`);
}

/**
 * Worker threads share FFTW's planner, which is safe only once it has been told to lock. Except on Windows, the lock
 * lives in a companion library. The planner calls into it from then on, so it is opened once more and never closed.
 */
function lockPlanner(bridge: Bridge, path: string): void {
  const windows = process.platform === "win32";
  const companion = windows ? path : path.replace(/fftw3f(?=[^/]*$)/, "fftw3f_threads");
  const makeThreadSafe = bridge(companion)("fftwf_make_planner_thread_safe", "void", []);
  if (!windows) bridge(null)("dlopen", "size_t", ["string", "int"])(companion, constants.dlopen.RTLD_LAZY);
  makeThreadSafe();
}

function openFftw(bridge: Bridge, path: string): Fftw {
  const library = bridge(path);
  lockPlanner(bridge, path);
  return {
    plan: library("fftwf_plan_r2r", "size_t", ["int", "pointer", "pointer", "pointer", "pointer", "int"]),
    execute: library("fftwf_execute_r2r", "void", ["size_t", "pointer", "pointer"]),
    destroy: library("fftwf_destroy_plan", "void", ["size_t"]),
  };
}

export function fftwBackend(bridge: Bridge): Backend {
  const fftw = firstThatLoads(
    "FFTW",
    libraryNames().map((path) => () => openFftw(bridge, path)),
    "install FFTW (libfftw3-single3 on Debian, fftw in Homebrew), or name it in MCFLOW_FFTW_LIBRARY",
  );
  return wasmBackend("ffi", (module) => new FftwWorkspace(module, fftw));
}
