import { FlowError } from "../core/errors.js";
import type { BackendName } from "./contract.js";
import { type Kernels, kernelNames } from "./kernels.js";

type KernelName = (typeof kernelNames)[number];

/** Compiled code, whose functions take each block in a form of their own: a typed array, or an address. */
export type Compiled<Handle> = Record<KernelName, (...args: (Handle | number)[]) => number>;

/** Float32Array or Int32Array. */
export type ViewType<T> = new (buffer: ArrayBuffer, byteOffset: number, length: number) => T;

/** Turns what compiled code threw into what the caller should see. */
export type Explain = (error: unknown) => unknown;

export function explaining<T>(explain: Explain, call: () => T): T {
  try {
    return call();
  } catch (error) {
    throw explain(error);
  }
}

export function outOfMemory(backend: BackendName, cause: unknown): FlowError {
  const advice = backend === "native" ? "" : "; it holds 4 GiB in all and 1 GiB in one grid, the native one far more";
  return new FlowError("LIMIT_EXCEEDED", `the ${backend} backend ran out of memory${advice}`, { cause });
}

/** The kernels of `compiled`, taking blocks. */
export function bindKernels<Handle>(compiled: Compiled<Handle>, explain: Explain): Kernels {
  const bind = (name: KernelName) => {
    const kernel = compiled[name];
    return (...args: ({ handle: Handle } | number)[]): number => {
      const handles = args.map((arg) => (typeof arg === "number" ? arg : arg.handle));
      return explaining(explain, () => kernel.apply(compiled, handles));
    };
  };
  return Object.fromEntries(kernelNames.map((name) => [name, bind(name)])) as unknown as Kernels;
}
