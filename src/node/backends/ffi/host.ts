// The child process that runs ffi-napi for a worker thread. It ends when its channel closes.
import { messageOf } from "../../../core/errors.js";
import type { Backend, Floats, Transform, Workspace } from "../../../kernels/contract.js";
import { Unavailable } from "../../../kernels/unavailable.js";
import { ffiNapi } from "./bridges.js";
import { fftwBackend } from "./fftw.js";
import type { FfiAnswer, FfiRequest } from "./isolated.js";

interface Planned {
  readonly key: string;
  readonly workspace: Workspace;
  readonly block: Floats;
  readonly transform: Transform;
}

let backend: Backend | undefined;
let last: Planned | undefined;

/** A run asks for the same transform at every step, so the last one is kept. */
function plan({ values, shape, periodic }: FfiRequest): Planned {
  const key = `${shape} ${periodic}`;
  if (last?.key === key) return last;
  last?.workspace.dispose();
  last = undefined;
  backend ??= fftwBackend(ffiNapi());
  const workspace = backend.open(1);
  const block = workspace.floats(values.length);
  last = { key, workspace, block, transform: workspace.transform(block, shape, periodic) };
  return last;
}

function serve(request: FfiRequest): FfiAnswer {
  try {
    const { block, transform } = plan(request);
    block.view.set(request.values);
    transform[request.direction]();
    return { values: block.view.slice() };
  } catch (error) {
    return { failure: messageOf(error), remedy: error instanceof Unavailable ? error.remedy : undefined };
  }
}

process.on("message", (request: FfiRequest) => process.send?.(serve(request)));
// Ctrl-C reaches the whole process group, and the parent may still want to finish its step.
process.on("SIGINT", () => {});
