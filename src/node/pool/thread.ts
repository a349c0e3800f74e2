/** What a worker thread of the pool runs. */
import { type MessagePort, parentPort } from "node:worker_threads";
import { softPictureOf } from "../../io/interpret/picture.js";
import { type Port, serve } from "../../run/pool/thread.js";

const port = parentPort as MessagePort;
const post: Port["post"] = (report, transfer) => port.postMessage(report, transfer);
port.on("message", serve({ post, soon: setImmediate }, softPictureOf));
