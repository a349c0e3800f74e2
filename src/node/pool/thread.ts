/** What a worker thread of the pool runs. */
import { type MessagePort, parentPort } from "node:worker_threads";
import { serve } from "../../run/pool/thread.js";

const port = parentPort as MessagePort;
port.on("message", serve({ post: (report, transfer) => port.postMessage(report, transfer), soon: setImmediate }));
