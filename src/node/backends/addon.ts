// Finding the native addon, and loading it without risk to the process.
import { createHash } from "node:crypto";
import { existsSync, readFileSync } from "node:fs";
import { join, resolve, toNamespacedPath } from "node:path";
import { messageOf } from "../../core/errors.js";
import type { Compiled } from "../../kernels/bind.js";
import { kernelNames } from "../../kernels/kernels.js";
import { Unavailable } from "../../kernels/unavailable.js";
import { inPackage } from "../package.js";
import { platformName } from "./platform.js";

export interface AddonWorkspace extends Compiled<Float32Array | Int32Array> {
  planTransform(shape: Int32Array, periodic: boolean): number;
  applyTransform(plan: number, values: Float32Array, forward: boolean): void;
  dispose(): void;
}

/** What native/addon.cpp exports. */
export interface Addon {
  readonly Workspace: new (threads: number, level: number, stop?: Int32Array) => AddonWorkspace;
  /** The vector levels that this CPU has, narrowest first. */
  readonly levels: readonly string[];
  alignmentOffset(buffer: ArrayBuffer): number;
  release(buffer: ArrayBufferLike): void;
}

const build = 'run "npm run build" in a clone of mcflow, with a C++ compiler, and name the addon in MCFLOW_ADDON';
const reinstall = `reinstall mcflow, or ${build}`;

/** The addon that MCFLOW_ADDON names, else this platform's, else the one that node-gyp built. */
export function loadAddon(): Addon {
  const named = process.env.MCFLOW_ADDON;
  if (named) return open(resolve(named));
  const platform = platformName();
  const root = inPackage(".");
  if (root === undefined) {
    const remedy =
      "install this version of mcflow in a node_modules above the bundle, or name its addon in MCFLOW_ADDON";
    throw new Unavailable("this code was bundled and moved away from the package, which has the addon", remedy);
  }
  const places = [`prebuilds/${platform}`, "build/Release"];
  const path = places.map((place) => join(root, place, "mcflow.node")).find(existsSync);
  if (path === undefined) throw new Unavailable(`this copy of mcflow has no addon for ${platform}`, build);
  return open(path);
}

function open(path: string): Addon {
  const module: { exports: Partial<Addon> } = { exports: {} };
  try {
    checkIntact(path);
    process.dlopen(module, toNamespacedPath(path));
  } catch (error) {
    throw new Unavailable(`cannot load ${path}: ${messageOf(error).replace(`${path}: `, "").trim()}`, reinstall);
  }
  const methods = module.exports.Workspace?.prototype ?? {};
  if (!kernelNames.every((name) => name in methods)) {
    throw new Unavailable(`${path} is not the addon of this version of mcflow`, reinstall);
  }
  return module.exports as Addon;
}

/** The system's loader maps a truncated library and then dies of SIGBUS, so damage must be found beforehand. */
function checkIntact(path: string): void {
  const record = `${path}.sha256`;
  if (!existsSync(record)) return;
  if (createHash("sha256").update(readFileSync(path)).digest("hex") !== readFileSync(record, "utf8").trim()) {
    throw new Error("it is damaged or was replaced, as it does not match the checksum beside it");
  }
}
