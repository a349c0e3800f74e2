/** The pool's threads in a browser. They start from a blob, so they need no file, no header and no bundler's help. */
import { FlowError } from "../core/errors.js";
import type { ThreadHost } from "../run/host.js";
import { source } from "./thread-source.js";
import { soon } from "./turn.js";

declare class Worker {
  constructor(url: string, options: { name: string });
  onmessage: (event: { data: unknown }) => void;
  onerror: (event: { message?: string }) => void;
  postMessage(message: unknown, transfer: ArrayBuffer[]): void;
  terminate(): void;
}

let url: string | undefined;

function failure(reason = "it did not start; a Content-Security-Policy must allow worker-src blob:"): FlowError {
  return new FlowError("BACKEND_UNAVAILABLE", `a Web Worker of mcflow failed: ${reason}`);
}

export const threads: ThreadHost = {
  start({ onMessage, onFailure }) {
    if (typeof Worker === "undefined") throw failure("this host has none; use the synchronous functions");
    url ??= URL.createObjectURL(new Blob([source], { type: "text/javascript" }));
    const worker = new Worker(url, { name: "mcflow" });
    worker.onmessage = ({ data }) => onMessage(data);
    worker.onerror = ({ message }) => onFailure(failure(message || undefined));
    return {
      post: (message, transfer = []) => worker.postMessage(message, transfer),
      keepAlive() {},
      terminate: async () => worker.terminate(),
    };
  },
  soon,
  after(ms, callback) {
    const timer = setTimeout(callback, ms);
    return () => clearTimeout(timer);
  },
};
