// Debian packages without root: apt works on private lists, and what it downloads is unpacked under .cache/.
import { mkdirSync, readdirSync, rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { cached, launcher, run, say, which } from "./shell.js";

export const hasApt = () => which("apt-get") !== undefined;

/** The name of the library folders for one of Node's architectures. */
export const multiarch = (cpu) => `${{ x64: "x86_64", arm64: "aarch64" }[cpu] ?? cpu}-linux-gnu`;

/** Fetches private package lists into `folder`/apt, and returns an apt-get that uses them and downloads to `folder`. */
function privateApt(folder, settings) {
  const state = join(folder, "apt");
  for (const part of ["lists/partial", "archives/partial"]) mkdirSync(join(state, part), { recursive: true });
  const options = [
    `Dir::State::lists=${join(state, "lists")}`,
    `Dir::Cache=${state}`,
    "Debug::NoLocking=true",
    "Acquire::Languages=none",
    "Acquire::Retries=3",
    ...settings,
  ].flatMap((setting) => ["-o", setting]);
  const apt = (...args) => run("apt-get", [...options, ...args], { cwd: folder });
  try {
    apt("update");
  } catch {
    // One dead repository fails the update. If it was the one we need, the download that follows says so.
  }
  return apt;
}

/**
 * Unpacks packages into .cache/`name` and returns that folder, which mirrors the system's root.
 * With `dependencies`, those that the system lacks come too. `architecture` is Debian's name, such as "arm64".
 */
export function unpackDebian(name, packages, { architecture, dependencies = false } = {}) {
  return cached(name, (folder) => {
    say(`unpacking ${packages.join(", ")} into .cache/`);
    const apt = privateApt(folder, architecture ? [`APT::Architectures::=${architecture}`] : []);
    const wanted = packages.map((wish) => (architecture ? `${wish}:${architecture}` : wish));
    const plan = dependencies ? apt("install", "--simulate", "--no-install-recommends", ...wanted) : "";
    const missing = Array.from(plan.matchAll(/^Inst (\S+)/gm), (match) => match[1]);
    apt("download", ...new Set([...wanted, ...missing]));
    for (const archive of readdirSync(folder).filter((file) => file.endsWith(".deb"))) {
      run("dpkg", ["-x", archive, "."], { cwd: folder });
      rmSync(join(folder, archive));
    }
    rmSync(join(folder, "apt"), { recursive: true });
  });
}

/**
 * The path of a program: the system's, else a launcher for the one in `packages`, unpacked with what they need.
 * `relocation` gives the arguments that tell it which folder stands for the root.
 */
export function debianProgram(name, packages, relocation = () => []) {
  const system = which(name);
  if (system || !hasApt()) return system;
  const top = unpackDebian(`debian/${packages[0]}`, packages, { dependencies: true });
  const libraries = ["usr/lib", "lib"].map((folder) => join(top, folder, multiarch(process.arch)));
  const env = { LD_LIBRARY_PATH: libraries.join(":"), PATH: `${join(top, "usr/bin")}:${process.env.PATH}` };
  return launcher(name, [join(top, "usr/bin", name), ...relocation(top)], env);
}

/** Downloads the upstream archive of a source package into `folder`, and returns its path. */
export function downloadDebianSource(name, folder) {
  const format = ["--no-release-info", "--format", "deb-src $(REPO_URI) $(RELEASE) $(COMPONENT)"];
  const lines = run("apt-get", ["indextargets", ...format, "Identifier: Packages"]).split("\n");
  const list = join(folder, "sources.list");
  writeFileSync(list, [...new Set(lines)].join("\n"));
  const apt = privateApt(folder, [`Dir::Etc::SourceList=${list}`, "Dir::Etc::SourceParts=-"]);
  apt("source", "--download-only", name);
  return join(
    folder,
    readdirSync(folder).find((file) => /\.orig\.tar\.\w+$/.test(file)),
  );
}
