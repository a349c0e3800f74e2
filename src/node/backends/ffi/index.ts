// The ffi backend: the WASM kernels, with the system's FFTW for the transforms.
import { isMainThread } from "node:worker_threads";
import { describe } from "../../../core/errors.js";
import type { Backend } from "../../../kernels/contract.js";
import { firstThatLoads, Unavailable } from "../../../kernels/unavailable.js";
import { type Bridge, ffiNapi, findFfiNapi, koffi } from "./bridges.js";
import { fftwBackend } from "./fftw.js";
import { isolatedBackend } from "./isolated.js";

/** In order of preference, under the names that MCFLOW_FFI takes. */
const bridges = new Map<string, () => Bridge | "isolated">([
  ["koffi", koffi],
  [
    "ffi-napi",
    () => {
      findFfiNapi();
      return isMainThread ? ffiNapi() : "isolated";
    },
  ],
]);

export function loadFfi(): Backend {
  const asked = process.env.MCFLOW_FFI;
  const choices = new Map([...bridges].filter(([name]) => !asked || name === asked));
  if (choices.size === 0) {
    throw new Unavailable(`MCFLOW_FFI is ${describe(asked)}`, `set it to ${[...bridges.keys()].join(" or ")}`);
  }
  const remedy = 'run "npm install koffi", or "npm install @2060.io/ffi-napi" where there is a compiler';
  const bridge = firstThatLoads([...choices.keys()].join(" or "), [...choices.values()], remedy);
  return bridge === "isolated" ? isolatedBackend() : fftwBackend(bridge);
}
