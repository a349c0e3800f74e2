// dist/page/: the page as static files. Its script is a classic one, so the page also works when opened from a disk.
import { cpSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { relative } from "node:path";
import { bundle } from "./bundle.js";
import { inRoot, node } from "./shell.js";

const source = inRoot("src/browser/page");

/** The library comes from dist/, where its embedded modules are. */
const builtLibrary = {
  name: "built library",
  setup(build) {
    build.onResolve({ filter: /^\.\.\/\.\.\// }, ({ path, resolveDir }) =>
      resolveDir === source ? { path: inRoot("dist", relative("../..", path)), sideEffects: false } : undefined,
    );
  },
};

export async function buildPage() {
  node([inRoot("node_modules/typescript/bin/tsc"), "--project", source], { loud: true });
  rmSync(inRoot("dist/page"), { recursive: true, force: true });
  await bundle("page", {
    entryPoints: [`${source}/main.ts`],
    outfile: "dist/page/page.js",
    format: "iife",
    platform: "browser",
    minify: true,
    plugins: [builtLibrary],
  });
  const licences = [
    "LICENSE",
    "licenses/assemblyscript.txt",
    "dist/licenses/page.txt",
    "dist/licenses/gltf-transform.txt",
    "dist/licenses/browser-thread.txt",
  ];
  writeFileSync(
    inRoot("dist/page/licenses.txt"),
    licences.map((path) => readFileSync(inRoot(path), "utf8")).join("\n\n"),
  );
  cpSync(`${source}/static`, inRoot("dist/page"), { recursive: true });
}
