// node scripts/check/package.js [tarball] [git]
// Installs mcflow as users do, outside the checkout: from the packed tarball, and from git. Linux on x86-64.
import assert from "node:assert/strict";
import { spawnSync } from "node:child_process";
import {
  cpSync,
  existsSync,
  mkdirSync,
  mkdtempSync,
  readdirSync,
  readFileSync,
  rmSync,
  symlinkSync,
  writeFileSync,
} from "node:fs";
import { tmpdir } from "node:os";
import { delimiter, dirname, join, normalize } from "node:path";
import { pathToFileURL } from "node:url";
import { sharedFftw } from "../lib/fftw.js";
import { cachedPackages, inRoot, node, npm, run, say } from "../lib/shell.js";
import { checkBundles, checkManifest, checkNodes, checkTypes } from "./setups.js";

const scratch = mkdtempSync(join(tmpdir(), "mcflow-package-"));
const manifest = JSON.parse(readFileSync(inRoot("package.json"), "utf8"));
const installFlags = ["--no-audit", "--no-fund", "--prefer-offline"];

/** A PATH with every program of ours but the compilers and what drives them. */
function pathWithoutCompiler() {
  const bin = join(scratch, "bin");
  mkdirSync(bin);
  const folders = process.env.PATH.split(delimiter).filter(
    (folder) => existsSync(folder) && !/node_modules/.test(folder),
  );
  const programs = new Map(folders.reverse().flatMap((folder) => readdirSync(folder).map((name) => [name, folder])));
  for (const [name, folder] of programs) {
    if (!/\+\+|gcc|clang|^(cc|ld|make|cmake|ninja)$/.test(name)) symlinkSync(join(folder, name), join(bin, name));
  }
  return bin;
}

const bare = { PATH: pathWithoutCompiler(), CXX: "", NODE_PATH: "" };

/** A user's project, with the programs of consumer/ in it. */
function project(name) {
  const folder = join(scratch, name);
  cpSync(inRoot("scripts/check/consumer"), folder, { recursive: true });
  writeFileSync(join(folder, "package.json"), JSON.stringify({ name, private: true }));
  return folder;
}

/** Evolves the horse of the corpus, or without one a generated square, with the installed command. */
function evolveIn(folder, expectedBackend) {
  const ffi = expectedBackend === "ffi" && { MCFLOW_BACKEND: "ffi", MCFLOW_FFTW_LIBRARY: sharedFftw() };
  const options = { cwd: folder, env: { ...bare, ...ffi } };
  assert.equal(node(["module.mjs"], options).trim(), expectedBackend);
  const input = process.env.MCFLOW_CORPUS ? join(process.env.MCFLOW_CORPUS, "masks2d/horse.png") : "square.png";
  const args = ["run", input, "--time", "100", "-o", "out.png", "--json"];
  const { backend, volume } = JSON.parse(run(join(folder, "node_modules/.bin/mcflow"), args, options));
  assert.equal(backend, expectedBackend);
  return volume.after;
}

function pack() {
  const [{ filename, files, size, unpackedSize }] = JSON.parse(npm(["pack", "--json", "--pack-destination", scratch]));
  const paths = files.map(({ path }) => path);
  const allowed =
    /^(dist\/.*\.(js|d\.ts|json|html|css|txt)|prebuilds\/[\w-]+\/mcflow\.node(\.sha256)?|licenses\/.*|LICENSE|README\.md|package\.json)$/;
  assert.deepEqual(
    paths.filter((path) => !allowed.test(path)),
    [],
  );
  const addons = ["linux-x64", "linux-arm64"].map((platform) => `prebuilds/${platform}/mcflow.node`);
  const entries = Object.values(manifest.exports).flatMap((entry) => (entry.import ? Object.values(entry) : []));
  const needed = [...addons, ...entries.map(normalize), "dist/page/index.html", "licenses/GPL-2.0.txt"];
  for (const path of needed) assert.ok(paths.includes(path), path);
  for (const [bundle, notice] of Object.entries({ zarrita: /Blosc.*Zstandard.*LZ4/s, page: /notmasteryet/ }))
    assert.match(readFileSync(inRoot("dist/licenses", `${bundle}.txt`), "utf8"), notice);
  assert.doesNotMatch(run("readelf", ["--dynamic", "--dyn-syms", "--wide", ...addons]), /fftw/i);
  say(`packed ${paths.length} files in ${(size / 1e6).toFixed(1)} MB, ${(unpackedSize / 1e6).toFixed(1)} MB unpacked`);
  return join(scratch, filename);
}

function checkNpm(tarball) {
  const folder = project("with-npm");
  const options = { cwd: folder, env: bare };
  const { status, stderr } = spawnSync("npm", ["install", ...installFlags, tarball], {
    cwd: folder,
    env: { ...process.env, ...bare, npm_config_loglevel: "warn" },
  });
  assert.deepEqual([status, String(stderr)], [0, ""], "npm fails or warns at install");
  const [bytes] = run("du", ["--summarize", "--bytes", "node_modules"], options).split("\t");
  say(`installed with its dependencies, it is ${(bytes / 1e6).toFixed(1)} MB`);
  const area = evolveIn(folder, "native");

  writeFileSync(join(folder, "node_modules/mcflow/prebuilds/linux-x64/mcflow.node"), "junk");
  assert.ok(Math.abs(evolveIn(folder, "wasm") - area) < 1e-4 * area, "WASM gives another area");
  assert.match(run(join(folder, "node_modules/.bin/mcflow"), ["doctor"], options), /damaged[\s\S]*reinstall/);

  npm(["install", "--ignore-scripts", "--no-save", ...installFlags, "koffi"], options);
  assert.ok(Math.abs(evolveIn(folder, "ffi") - area) < 1e-4 * area, "ffi gives another area");

  npm(["ci", ...installFlags], options);
  assert.equal(evolveIn(folder, "native"), area);
  say(`npm install, a damaged addon, koffi and npm ci: ok, with an area of ${area.toFixed(1)}`);
  return folder;
}

function checkPnpm(tarball) {
  const folder = project("with-pnpm");
  const pnpm = join(cachedPackages("pnpm", ["pnpm@10"]), "pnpm/bin/pnpm.cjs");
  node([pnpm, "add", "--store-dir", join(scratch, "store"), tarball], { cwd: folder, env: bare });
  evolveIn(folder, "native");
  say("pnpm: ok");
}

/** A repository of the work tree as it is, committed or not. */
function snapshot() {
  const cwd = join(scratch, "repository");
  const files = run("git", ["ls-files", "-z", "--cached", "--others", "--exclude-standard"]).split("\0");
  for (const file of files.filter((path) => path && existsSync(inRoot(path)))) {
    mkdirSync(dirname(join(cwd, file)), { recursive: true });
    cpSync(inRoot(file), join(cwd, file));
  }
  run("git", ["init"], { cwd });
  run("git", ["add", "."], { cwd });
  run("git", ["-c", "user.name=mcflow", "-c", "user.email=", "commit", "--message", "Snapshot"], { cwd });
  return `git+${pathToFileURL(cwd)}`;
}

function checkGit() {
  const url = snapshot();
  for (const [backend, env] of [
    ["native", {}],
    ["wasm", bare],
  ]) {
    const folder = project(`from-git-${backend}`);
    npm(["install", ...installFlags, url], { cwd: folder, env });
    evolveIn(folder, backend);
  }
  say("git, with a compiler and without: ok");
}

async function checkTarball() {
  const tarball = pack();
  checkManifest(tarball);
  const options = { cwd: checkNpm(tarball), env: bare };
  checkNodes(options);
  checkTypes(options);
  await checkBundles(options, join(scratch, "elsewhere"));
  checkPnpm(tarball);
}

const checks = { tarball: checkTarball, git: checkGit };
try {
  for (const name of process.argv.length > 2 ? process.argv.slice(2) : Object.keys(checks)) await checks[name]();
} finally {
  rmSync(scratch, { recursive: true, force: true });
}
