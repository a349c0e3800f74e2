import { readdirSync, statSync } from "node:fs";
import { join, resolve } from "node:path";
import type { Stores } from "../../blocks/stores.js";
import { hashOf, ScratchFolder } from "./scratch.js";
import { type Guard, isZarr, namesZarr, onlyImageIn, storeAt } from "./store.js";

export function storesOnDisk(guard?: Guard): Stores {
  return {
    isStore: isZarr,
    namesStore: namesZarr,
    at: (path) => storeAt(path, guard),
    open: async (path, member) => (await import("./files.js")).openZarr(path, member, guard),
    finestLevelOf: onlyImageIn,
    absolute: (path) => resolve(path),
    stampOf: (path, array) => stampOf(join(path, array)),
    hashOf,
    headerAt: async (path, header) => (await import("./files.js")).headerAt(path, header),
    scratchOf: (output) => new ScratchFolder(output, guard),
  };
}

/** A hash of the names, sizes and dates of the files under a folder. */
function stampOf(folder: string): string {
  const entries = readdirSync(folder, { withFileTypes: true }).sort((one, other) => (one.name < other.name ? -1 : 1));
  return hashOf(
    entries.map((entry) => {
      const path = join(folder, entry.name);
      const found = entry.isDirectory() ? undefined : statSync(path, { throwIfNoEntry: false });
      return [entry.name, entry.isDirectory() ? stampOf(path) : [found?.size, found?.mtimeMs]];
    }),
  );
}
