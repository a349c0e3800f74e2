// The system's FFTW, called through a bridge. It works on WASM's memory in place.
import { constants } from "node:os";
import { describe } from "../../../core/errors.js";
import { product } from "../../../core/grid.js";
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
const [unaligned, estimate] = [1 << 1, 1 << 6];
const flags = unaligned | estimate;

/** Nothing interrupts a call of FFTW, so an abort waits for so many cells. */
const BATCH_CELLS = 2 ** 18;

interface Batch {
  plan: CValue;
  /** Its first cell. */
  start: number;
}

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
      const batches = shape.flatMap((_, axis) => this.planAxis(values, shape, axis, kind));
      return () => {
        for (const { plan, start } of batches) {
          // The block is named again at each call, as WASM's memory may have moved.
          const lines = values.view.subarray(start);
          this.fftw.execute(plan, lines, lines);
        }
      };
    };
    return {
      forward: planned(periodic ? kinds.hartley : kinds.dct2),
      backward: planned(periodic ? kinds.hartley : kinds.dct3),
    };
  }

  /** The lines along one axis, in batches. Those of a batch are adjacent: rows for the last axis, and else columns. */
  private planAxis({ view }: Floats, shape: readonly number[], axis: number, kind: number): Batch[] {
    const [cells, length, stride] = [product(shape), shape[axis], product(shape.slice(axis + 1))];
    const [adjacent, apart] = stride === 1 ? [cells / length, length] : [stride, 1];
    const planFor = (lines: number): CValue => {
      const layout = [view, Int32Array.of(length), stride, apart];
      const plan = this.fftw.plan(1, Int32Array.of(length), lines, ...layout, ...layout, Int32Array.of(kind), flags);
      if (!plan) throw new Error(`FFTW could not plan a transform of shape ${describe(shape)}`);
      this.plans.push(plan);
      return plan;
    };
    const most = Math.min(adjacent, Math.ceil(BATCH_CELLS / length));
    const [full, rest] = [planFor(most), planFor(adjacent % most || most)];
    const batches: Batch[] = [];
    for (let block = 0; block < cells; block += adjacent * length) {
      for (let line = 0; line < adjacent; line += most) {
        batches.push({ plan: line + most <= adjacent ? full : rest, start: block + line * apart });
      }
    }
    return batches;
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
  const layout = ["pointer", "pointer", "int", "int"] as const;
  return {
    plan: library("fftwf_plan_many_r2r", "size_t", ["int", "pointer", "int", ...layout, ...layout, "pointer", "int"]),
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
