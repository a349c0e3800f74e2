// The modules of dist/ that hold what would otherwise be files beside the code, which a bundler would leave behind.
import { readFileSync, writeFileSync } from "node:fs";
import { bundle } from "./bundle.js";
import { inRoot, manifest } from "./shell.js";

function writeModule(path, name, text) {
  writeFileSync(inRoot("dist", path), `export const ${name} = ${JSON.stringify(text)};\n`);
}

/** glTF-Transform names Node's modules in its class for Node, which we do not use. */
const withoutNode = {
  name: "without Node",
  setup(build) {
    build.onResolve({ filter: /^node:/ }, ({ path }) => ({ path, namespace: "empty" }));
    build.onLoad({ filter: /./, namespace: "empty" }, () => ({ contents: "" }));
  },
};

export async function embed() {
  writeModule("core/version.js", "version", manifest().version);
  writeModule("kernels/wasm-bytes.js", "base64", readFileSync(inRoot("dist/mcflow.wasm"), "base64"));
  for (const [folder, options] of [
    // In Node the names stay, for the sake of stack traces.
    ["node/pool", { platform: "node", minifyWhitespace: true }],
    ["browser", { platform: "browser", minify: true }],
  ]) {
    const entryPoints = [`dist/${folder}/thread.js`];
    const { outputFiles } = await bundle(`${options.platform}-thread`, {
      entryPoints,
      format: "iife",
      write: false,
      ...options,
    });
    writeModule(`${folder}/thread-source.js`, "source", outputFiles[0].text);
  }
  await bundle("gltf-transform", {
    stdin: { contents: 'export { Document, Logger, WebIO } from "@gltf-transform/core";', resolveDir: inRoot() },
    outfile: "dist/render/meshes/gltf-transform.js",
    format: "esm",
    minify: true,
    plugins: [withoutNode],
  });
}
