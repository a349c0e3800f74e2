// The child process that runs ffi-napi for a worker thread. It ends when its channel closes.
import { messageOf } from "../../errors.js";
import type { Backend } from "../contract.js";
import { Unavailable } from "../unavailable.js";
import { ffiNapi } from "./bridges.js";
import { fftwBackend } from "./fftw.js";
import type { Answer, Request } from "./isolated.js";

let backend: Backend | undefined;

function serve({ values, shape, periodic, direction }: Request): Answer {
  try {
    backend ??= fftwBackend(ffiNapi());
    const workspace = backend.open(1);
    const block = workspace.floats(values.length);
    block.view.set(values);
    workspace.transform(block, shape, periodic)[direction]();
    values.set(block.view);
    workspace.dispose();
    return { values };
  } catch (error) {
    return { failure: messageOf(error), remedy: error instanceof Unavailable ? error.remedy : undefined };
  }
}

process.on("message", (request: Request) => process.send?.(serve(request)));
// Ctrl-C reaches the whole process group, and the parent may still want to finish its step.
process.on("SIGINT", () => {});
