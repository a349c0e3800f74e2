/** The installed package, which has the addon and the page. A bundle may lie beside it, or far from any. */
import { readFileSync } from "node:fs";
import { createRequire } from "node:module";
import { dirname, isAbsolute, join } from "node:path";
import { fileURLToPath, pathToFileURL } from "node:url";
import { workerData } from "node:worker_threads";
import { FlowError } from "../core/errors.js";
import { version } from "../core/version.js";

/** The file that holds this code. A thread of the pool has none, and is told that of the code that started it. */
export function location(): string {
  if (workerData?.mcflow) return workerData.mcflow.location;
  return typeof __filename === "string" && isAbsolute(__filename) ? __filename : fileURLToPath(import.meta.url);
}

/** The path of a file of this version of mcflow, if that is installed in a folder above this code. */
export function inPackage(path: string): string | undefined {
  for (let folder = dirname(location()); ; folder = dirname(folder)) {
    const root = [folder, join(folder, "node_modules", "mcflow")].find(isThisPackage);
    if (root) return join(root, path);
    if (folder === dirname(folder)) return undefined;
  }
}

/** An ES module of dist/, for a thread to import. */
export function moduleInPackage(path: string): URL {
  const file = inPackage(join("dist", path));
  if (file) return pathToFileURL(file);
  throw new FlowError(
    "BACKEND_UNAVAILABLE",
    "blocks need mcflow's own files; install it in a node_modules above the bundle",
  );
}

function isThisPackage(folder: string): boolean {
  try {
    const manifest = JSON.parse(readFileSync(join(folder, "package.json"), "utf8"));
    return manifest.name === "mcflow" && manifest.version === version;
  } catch {
    return false;
  }
}

/** A `require` that bundlers do not follow, for packages that may be absent. */
function unseenRequire(): NodeJS.Require {
  return Reflect.apply(createRequire, undefined, [inPackage("package.json") ?? location()]);
}

export function requireOptional<T>(name: string): T {
  return unseenRequire()(name);
}

/** The same for a package that is an ES module. */
export function importOptional<T>(name: string): Promise<T> {
  return import(/* webpackIgnore: true */ /* @vite-ignore */ name);
}

/** The file that `requireOptional` would load. Throws if there is none. */
export function resolveOptional(name: string): string {
  return unseenRequire().resolve(name);
}
