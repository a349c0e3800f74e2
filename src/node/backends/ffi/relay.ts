// A thread that carries requests to the child process, and wakes the thread that waits for the answer.
import { fork } from "node:child_process";
import { fileURLToPath } from "node:url";
import { type MessagePort, workerData } from "node:worker_threads";
import type { FfiAnswer, FfiRequest } from "./isolated.js";

const { port, answered }: { port: MessagePort; answered: Int32Array } = workerData;
let waiting = false;

function answer(message: FfiAnswer): void {
  if (!waiting) return;
  waiting = false;
  port.postMessage(message);
  Atomics.store(answered, 0, 1);
  Atomics.notify(answered, 0);
}

const child = fork(fileURLToPath(new URL("./host.js", import.meta.url)), {
  serialization: "advanced",
  stdio: ["ignore", "ignore", "ignore", "ipc"],
  execArgv: [],
});
child.on("message", answer);
child.on("error", (error) => answer({ failure: `ffi-napi's process is out of reach: ${error.message}` }));
child.on("exit", (code, signal) => answer({ failure: `ffi-napi's process ended with ${signal ?? code}` }));
port.on("message", (request: FfiRequest) => {
  waiting = true;
  child.send(request);
});
