// What every build script needs: the project's folders, and other programs.
import { spawnSync } from "node:child_process";
import { createHash } from "node:crypto";
import {
  existsSync,
  mkdirSync,
  mkdtempSync,
  readdirSync,
  readFileSync,
  renameSync,
  rmSync,
  statSync,
  writeFileSync,
} from "node:fs";
import { availableParallelism } from "node:os";
import { delimiter, dirname, join, resolve } from "node:path";
import { fileURLToPath } from "node:url";

export const root = resolve(fileURLToPath(import.meta.url), "../../..");
export const inRoot = (...parts) => resolve(root, ...parts);
export const inCache = (...parts) => inRoot(".cache", ...parts);
export const manifest = () => JSON.parse(readFileSync(inRoot("package.json"), "utf8"));

/** How many compilers run at once. */
export const jobs = process.env.CMAKE_BUILD_PARALLEL_LEVEL ?? String(availableParallelism());

/** Runs a program to its end and returns what it printed. Its output is shown only if it fails, or if `loud`. */
export function run(command, args, { loud = false, env = {}, ...options } = {}) {
  const result = spawnSync(command, args, {
    cwd: root,
    encoding: "utf8",
    maxBuffer: 2 ** 28,
    stdio: loud ? ["ignore", 2, 2] : "pipe",
    env: { ...process.env, ...env },
    ...options,
  });
  if (result.status === 0) return result.stdout;
  const cause = result.error?.message ?? (result.signal ? `killed by ${result.signal}` : `exit code ${result.status}`);
  throw new Error(`${[command, ...args].join(" ")}: ${cause}\n${result.stdout ?? ""}${result.stderr ?? ""}`.trim());
}

export const node = (args, options) => run(process.execPath, args, options);

/** npm is a batch file on Windows, which only a shell can start. */
export function npm(args, options) {
  if (process.platform !== "win32") return run("npm", args, options);
  return run(`npm ${args.map((arg) => `"${arg}"`).join(" ")}`, [], { shell: true, ...options });
}

/** Settings of the npm command that we run under, such as `pack --dry-run`, reach us and must not reach this. */
export function npmInstall(folder, args, options) {
  const own = ["--global=false", "--dry-run=false", "--no-audit", "--no-fund"];
  return npm(["install", "--prefix", folder, ...own, ...args], { cwd: folder, ...options });
}

/** The full path of a program on PATH, if it is there. */
export function which(program) {
  const name = process.platform === "win32" ? `${program}.exe` : program;
  return (process.env.PATH ?? "")
    .split(delimiter)
    .map((folder) => join(folder, name))
    .find(existsSync);
}

export const sha256 = (bytes) => createHash("sha256").update(bytes).digest("hex");

export function say(message) {
  console.error(`mcflow: ${message}`);
}

/** A folder of .cache/, filled on first use. It appears whole or not at all, so an interrupted run leaves no trap. */
export function cached(name, fill) {
  const folder = inCache(name);
  if (existsSync(folder)) return folder;
  mkdirSync(dirname(folder), { recursive: true });
  const draft = mkdtempSync(`${folder}-draft-`);
  try {
    fill(draft);
    if (!existsSync(folder)) renameSync(draft, folder);
  } finally {
    rmSync(draft, { recursive: true, force: true });
  }
  return folder;
}

/** Packages from npm that are too heavy or too fragile to be dev dependencies. Returns their node_modules. */
export function cachedPackages(name, packages, flags = []) {
  const folder = cached(name, (draft) => {
    say(`installing ${packages.join(", ")} into .cache/`);
    npmInstall(draft, [...flags, ...packages]);
  });
  return join(folder, "node_modules");
}

/** Writes a script into .cache/bin that runs `command` with `env` and its own arguments, and returns its path. */
export function launcher(name, command, env) {
  const settings = Object.entries(env).map(([variable, value]) => `${variable}=${value}`);
  const words = ["env", ...settings, ...command].map((word) => `'${word.replaceAll("'", "'\\''")}'`);
  const path = inCache("bin", name);
  mkdirSync(dirname(path), { recursive: true });
  writeAtomically(path, `#!/bin/sh\nexec ${words.join(" ")} "$@"\n`);
  return path;
}

/** Writes an executable by renaming, since a running process may have the old one open. */
export function writeAtomically(path, contents) {
  const draft = `${path}.${process.pid}`;
  writeFileSync(draft, contents, { mode: 0o755 });
  renameSync(draft, path);
}

function lastChange(path) {
  const status = statSync(path, { throwIfNoEntry: false });
  if (!status?.isDirectory()) return status?.mtimeMs ?? 0;
  return Math.max(status.mtimeMs, ...readdirSync(path).map((name) => lastChange(join(path, name))));
}

/** Whether `product` is missing, or older than anything under `sources`. */
export function isStale(product, sources) {
  const made = lastChange(inRoot(product));
  return made === 0 || sources.some((source) => lastChange(inRoot(source)) > made);
}
