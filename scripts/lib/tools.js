// Programs and packages that the tests need.
import { join } from "node:path";
import { debianProgram } from "./debian.js";
import { cachedPackages } from "./shell.js";

/** ffi-napi compiles on install. As a dev dependency it would fail every install of a clone that has no compiler. */
export const ffiNapiModules = () => cachedPackages("ffi-napi", ["@2060.io/ffi-napi@4.0.9"], ["--ignore-scripts=false"]);

/** Node's own binary for a platform such as "linux-arm64" or "win-x64", which npm carries too. */
export function nodeBinary(platform, version) {
  const modules = cachedPackages(`node/${platform}-${version}`, [`node-${platform}@${version}`], ["--force"]);
  return join(modules, `node-${platform}`, "bin", platform.startsWith("win") ? "node.exe" : "node");
}

export const redisServer = () => debianProgram("redis-server", ["redis-server", "redis-tools"]);
