import type { Machine } from "../kernels/host.js";
import { Unavailable } from "../kernels/unavailable.js";

declare const navigator: { hardwareConcurrency?: number } | undefined;

function needsNode(): never {
  throw new Unavailable("a browser cannot load native code", "run mcflow in Node");
}

export const machine: Machine = {
  cores: (typeof navigator === "object" && navigator.hardwareConcurrency) || 1,
  // Browsers do not say. The ceiling of WASM bounds a job.
  memory: () => Infinity,
  variable: () => undefined,
  warn: (message) => console.warn(`mcflow: ${message}`),
  loadNative: needsNode,
  loadFfi: needsNode,
};
