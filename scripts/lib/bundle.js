// Bundling with esbuild. The licences of the packages that go into a bundle go into dist/licenses/.
import { existsSync, mkdirSync, readdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { build } from "esbuild";
import { inRoot, root } from "./shell.js";

export async function bundle(name, options) {
  const result = await build({
    absWorkingDir: root,
    bundle: true,
    target: "es2022",
    metafile: true,
    legalComments: "none",
    logLevel: "warning",
    // Only node/package.ts reads it, and only in an ES module.
    logOverride: { "empty-import-meta": "silent" },
    banner: options.format === "esm" ? {} : { js: '"use strict";' },
    ...options,
  });
  const inputs = Object.values(result.metafile.outputs).flatMap((output) => Object.keys(output.inputs));
  const packages = new Set(inputs.flatMap((path) => /^.*node_modules\/(?:@[^/]+\/)?[^/]+/.exec(path) ?? []));
  mkdirSync(inRoot("dist/licenses"), { recursive: true });
  writeFileSync(inRoot("dist/licenses", `${name}.txt`), [...packages].sort().map(noticeOf).join("\n\n"));
  return result;
}

function noticeOf(path) {
  const folder = inRoot(path);
  const { name, version, license } = JSON.parse(readFileSync(join(folder, "package.json"), "utf8"));
  const own = readdirSync(folder).filter((file) => /^(licen[cs]e|notice)/i.test(file));
  // A package may hold others' code without their notices, which licenses/ then has under its name.
  const files = [...own.map((file) => join(folder, file)), inRoot("licenses", `${name}.txt`)].filter(existsSync);
  if (files.length === 0) throw new Error(`${name} is bundled without a licence; add it as licenses/${name}.txt`);
  return [`== ${name} ${version} (${license})`, ...files.map((file) => readFileSync(file, "utf8"))].join("\n\n");
}
