// ffi-napi aborts the whole process if a worker thread that uses it is terminated, even by process.exit, and crashes
// it when the last such thread ends. So a worker never loads it: its transforms go to a child process (host.ts).
// They are synchronous, and a blocked thread cannot listen to a child, so a second thread does (relay.ts).
import { MessageChannel, receiveMessageOnPort, Worker } from "node:worker_threads";
import type { Backend, Floats, Transform } from "../../../kernels/contract.js";
import { Unavailable } from "../../../kernels/unavailable.js";
import { WasmWorkspace, wasmBackend } from "../../../kernels/wasm.js";
import { inPackage } from "../../package.js";

export interface FfiRequest {
  readonly values: Float32Array;
  readonly shape: readonly number[];
  readonly periodic: boolean;
  readonly direction: keyof Transform;
}

export type FfiAnswer = { values: Float32Array } | { failure: string; remedy?: string };

type Ask = (request: FfiRequest) => Float32Array;

const START_TIMEOUT_MS = 60_000;

/** Starts the child, and tries it on one cell. Neither it nor the relay keeps this thread alive. */
function connect(): Ask {
  const relay = inPackage("dist/node/backends/ffi/relay.js");
  if (!relay) throw new Unavailable("ffi-napi needs files that a bundle does not have", 'run "npm install koffi"');
  const { port1, port2: port } = new MessageChannel();
  const answered = new Int32Array(new SharedArrayBuffer(4));
  const options = { workerData: { port, answered }, transferList: [port], execArgv: [] };
  new Worker(relay, options).unref();

  const ask = (request: FfiRequest, timeout = Infinity): Float32Array => {
    Atomics.store(answered, 0, 0);
    port1.postMessage(request);
    // The notice of the answer before may come late, so being woken does not mean that this one is there.
    while (Atomics.wait(answered, 0, 0, timeout) === "ok");
    const answer: FfiAnswer = receiveMessageOnPort(port1)?.message ?? { failure: "ffi-napi's process did not start" };
    if ("values" in answer) return answer.values;
    throw new Unavailable(answer.failure, answer.remedy ?? 'run "npm install koffi"');
  };
  ask({ values: new Float32Array(1), shape: [1], periodic: true, direction: "forward" }, START_TIMEOUT_MS);
  return ask;
}

class IsolatedWorkspace extends WasmWorkspace {
  constructor(
    module: object,
    private readonly ask: Ask,
  ) {
    super(module, "ffi");
  }

  override transform(block: Floats, shape: readonly number[], periodic: boolean): Transform {
    // The view is copied first, or the whole of WASM's memory would travel with it.
    const apply = (direction: keyof Transform): void =>
      block.view.set(this.ask({ values: block.view.slice(), shape, periodic, direction }));
    return { forward: () => apply("forward"), backward: () => apply("backward") };
  }
}

export function isolatedBackend(): Backend {
  const ask = connect();
  return wasmBackend("ffi", (module) => new IsolatedWorkspace(module, ask));
}
