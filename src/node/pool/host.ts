// Not the global timers, which a user's tests may fake.
import { clearTimeout, setImmediate, setTimeout } from "node:timers";
import type { ThreadHost } from "../../run/host.js";
import { source } from "./thread-source.js";
import { startWorker } from "./worker.js";

export const threads: ThreadHost = {
  start: (listener) => startWorker(source, listener),
  soon: (callback) => void setImmediate(callback),
  after(ms, callback) {
    const timer = setTimeout(callback, ms).unref();
    return () => clearTimeout(timer);
  },
};
