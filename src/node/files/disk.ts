import { constants } from "node:buffer";
import { open, realpath, stat } from "node:fs/promises";
import { dirname, isAbsolute, relative, resolve, sep } from "node:path";
import { describe, FlowError } from "../../core/errors.js";
import { about, damaged } from "../../io/format.js";
import { withinLimit } from "../../io/samples.js";
import { reasonOf } from "./reason.js";

/** Node reads less than 2 GiB in one call. */
const LONGEST_READ = 2 ** 30;

/** The whole of a regular file. A pipe or a device might never end. */
export async function readWhole(path: string, maxBytes: number): Promise<Uint8Array> {
  try {
    const found = await stat(path);
    if (!found.isFile()) throw damaged(found.isDirectory() ? "it is a folder" : "it is not a regular file");
    const bytes = Buffer.allocUnsafe(withinLimit(found.size, { maxBytes: Math.min(maxBytes, constants.MAX_LENGTH) }));
    const file = await open(path);
    try {
      for (let at = 0; at < bytes.length; ) {
        const { bytesRead } = await file.read(bytes, at, Math.min(bytes.length - at, LONGEST_READ));
        if (bytesRead === 0) throw damaged("it was cut short while it was read");
        at += bytesRead;
      }
    } finally {
      await file.close();
    }
    return bytes;
  } catch (error) {
    throw error instanceof FlowError ? error : damaged(reasonOf(error));
  }
}

/** A file that a header names. It must lie under the header's folder, both by its name and when links are followed. */
export function readBeside(header: string, name: string, maxBytes: number): Promise<Uint8Array> {
  const confined = (folder: string, path: string): string => {
    const way = relative(folder, path);
    if (way.split(sep)[0] === ".." || isAbsolute(way)) throw damaged("it lies outside the header's folder");
    return path;
  };
  const real = (path: string): Promise<string> =>
    realpath(path).catch((error) => Promise.reject(damaged(reasonOf(error))));
  return about(`its data file ${describe(name)}`, async () => {
    const folder = resolve(dirname(header));
    const path = confined(folder, resolve(folder, name));
    return readWhole(confined(await real(folder), await real(path)), maxBytes);
  });
}
