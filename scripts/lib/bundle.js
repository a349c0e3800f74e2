// Bundling with esbuild. The licences of the packages that go into a bundle go into dist/licenses/.
import { mkdirSync, readdirSync, readFileSync, writeFileSync } from "node:fs";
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
  const files = readdirSync(folder).filter((file) => /^(licen[cs]e|notice)/i.test(file));
  return [`== ${name} ${version} (${license})`, ...files.map((file) => readFileSync(join(folder, file), "utf8"))].join(
    "\n\n",
  );
}
