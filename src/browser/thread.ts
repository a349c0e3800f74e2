/** What a Web Worker of the pool runs. */

import { softPictureOf } from "../io/interpret/picture.js";
import type { PoolMessage } from "../run/pool/protocol.js";
import { serve } from "../run/pool/thread.js";
import { soon } from "./turn.js";

declare const self: {
  onmessage: (event: { data: PoolMessage }) => void;
  postMessage(message: unknown, transfer: ArrayBuffer[]): void;
};

const obey = serve({ post: (report, transfer) => self.postMessage(report, transfer), soon }, softPictureOf);
self.onmessage = ({ data }) => obey(data);
