import { availableParallelism, totalmem } from "node:os";
import type { Machine } from "../kernels/host.js";
import { loadFfi } from "./backends/ffi/index.js";
import { loadNative } from "./backends/native.js";

/** Asking for it reads files, which costs as much as a small step. */
let memory: number | undefined;

export const machine: Machine = {
  cores: availableParallelism(),
  memory: () => (memory ??= Math.min(totalmem(), process.constrainedMemory() || Infinity)),
  variable: (name) => process.env[name] || undefined,
  // Not emitWarning, which waits for the event loop, and so for the end of a synchronous flow.
  warn: (message) => process.emit("warning", Object.assign(new Error(message), { name: "FlowWarning" })),
  loadNative,
  loadFfi,
};
