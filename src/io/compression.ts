import { promisify } from "node:util";
import * as zlib from "node:zlib";
import { messageOf } from "../core/errors.js";
import { damaged } from "./format.js";

/** No deflate stream grows by more than this: at best, two bits stand for 258 bytes. */
export const DEFLATE_RATIO = 1032;

/** Some writers pad their data. More than this beyond what the header announces is no padding. */
const PADDING = 2 ** 16;

const unzip = promisify(zlib.unzip);
export const deflate = promisify(zlib.deflate);

export function gzip(parts: readonly Uint8Array[]): Promise<Buffer> {
  return promisify(zlib.gzip)(parts.length === 1 ? parts[0] : Buffer.concat(parts));
}

export function checkRatio(packed: number, announced: number, ratio = DEFLATE_RATIO): void {
  if (announced > packed * ratio) {
    throw damaged(`it is truncated or damaged: its header announces ${announced} bytes, which ${packed} cannot hold`);
  }
}

/** Inflates gzip or zlib data, and stops as soon as it outgrows `most` bytes. */
export async function inflateAtMost(packed: Buffer, most: number): Promise<Buffer> {
  const chunkSize = Math.min(Math.max(most, 1024), 2 ** 22);
  try {
    return await unzip(packed, { maxOutputLength: most + PADDING, chunkSize });
  } catch (error) {
    if (error instanceof RangeError) throw damaged(`its compressed data inflates past the limit of ${most} bytes`);
    throw damaged(`its compressed data is truncated or damaged (${messageOf(error)})`);
  }
}

/** Inflates data whose length a header has announced. */
export async function inflate(packed: Buffer, announced: number): Promise<Buffer> {
  checkRatio(packed.length, announced);
  const bytes = await inflateAtMost(packed, announced);
  checkRatio(bytes.length, announced, 1);
  return bytes;
}

/** The first bytes of gzip data: enough to tell the format and to read a header. */
export async function inflateHead(packed: Buffer): Promise<Buffer> {
  return unzip(packed.subarray(0, 4096), { finishFlush: zlib.constants.Z_SYNC_FLUSH }).catch((error) => {
    throw damaged(`its compressed data is damaged (${messageOf(error)})`);
  });
}
