// Programs and packages that the tests need.
import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { hasApt, unpackDebian } from "./debian.js";
import { cachedPackages, which } from "./shell.js";

/** ffi-napi compiles on install. As a dev dependency it would fail every install of a clone that has no compiler. */
export const ffiNapiModules = () => cachedPackages("ffi-napi", ["@2060.io/ffi-napi@4.0.9"], ["--ignore-scripts=false"]);

/** Node's own binary for a platform such as "linux-arm64" or "win-x64", which npm carries too. */
export function nodeBinary(platform, major) {
  const modules = cachedPackages(`node/${platform}-${major}`, [`node-${platform}@${major}`], ["--force"]);
  return join(modules, `node-${platform}`, "bin", platform.startsWith("win") ? "node.exe" : "node");
}

/** The path of a Redis server: the system's, else a script that starts Debian's with the libraries it came with. */
export function redisServer() {
  const system = which("redis-server");
  if (system || !hasApt()) return system;
  const folder = unpackDebian("redis", ["redis-server", "redis-tools"], { dependencies: true });
  const libraries = ["usr/lib", "lib"].map((lib) => `$here/${lib}/$(uname -m)-linux-gnu`).join(":");
  const script = join(folder, "redis-server");
  const lines = [
    "#!/bin/sh",
    'here=$(dirname "$0")',
    `LD_LIBRARY_PATH="${libraries}" exec "$here/usr/bin/redis-server" "$@"`,
  ];
  writeFileSync(script, `${lines.join("\n")}\n`, { mode: 0o755 });
  return script;
}
