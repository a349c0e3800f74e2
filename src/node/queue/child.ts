/** What runs in a child process of a worker. It computes on a thread, so as to notice when the worker has gone. */
import { messageOf } from "../../core/errors.js";
import { runOnPool } from "../batch/local.js";
import type { Errand } from "./children.js";
import { confineContents } from "./payload.js";

// Anything but a verdict is left uncaught: it ends this process, and the job is tried in another.
process.on("message", async ({ task, cores, root }: Errand) => {
  try {
    await confineContents(task, root);
  } catch (error) {
    return process.send?.({ failure: messageOf(error) });
  }
  return process.send?.(await runOnPool(task, cores, { root }));
});

// The worker was killed, and its job goes to another. An orderly exit would wait for the thread's present kernel.
const die = (): void => void process.kill(process.pid, "SIGKILL");
process.on("disconnect", die);
if (!process.connected) die();

// A service manager may signal every process of a worker. It is for the worker to say when this one stops.
process.on("SIGTERM", () => {});
