// The rules of docs/architecture.md on what may import what.
import { readdirSync, readFileSync } from "node:fs";
import { isBuiltin } from "node:module";
import { join, posix } from "node:path";
import { buildSync } from "esbuild";
import { expect, test } from "vitest";
import { project } from "../node/support.js";

const LAYERS = [
  "calibration",
  "core",
  "crystals",
  "labels",
  "kernels",
  "band",
  "operators",
  "flows",
  "surface",
  "cleaning",
  "smoothing",
  "segmentation",
  "grains",
  "io",
  "render",
  "run",
  "blocks",
  "commands",
  "node",
  "browser",
  "cli",
];

/** The package's entries lie in src/ itself. They gather what is below, and the page uses them as any program would. */
function layerOf(file) {
  return file.includes("/") ? LAYERS.indexOf(file.split("/")[0]) : LAYERS.indexOf("run") + 0.5;
}

const files = readdirSync(join(project, "src"), { recursive: true })
  .map((file) => file.replaceAll("\\", "/"))
  .filter((file) => file.endsWith(".ts"));

const imports = files.flatMap((file) => {
  const text = readFileSync(join(project, "src", file), "utf8");
  return Array.from(text.matchAll(/\b(?:from |import ?\(?)"([^"\n]+)"/g), ([, name]) => ({ file, name }));
});

test("every folder is a layer", () => {
  expect(files.filter((file) => layerOf(file) < 0)).toEqual([]);
  expect(imports.length).toBeGreaterThan(files.length);
});

test("a layer imports only itself and those before it", () => {
  const isOfLater = ({ file, name }) => layerOf(posix.join(posix.dirname(file), name)) > layerOf(file);
  expect(imports.filter(({ name }) => name.startsWith(".")).filter(isOfLater)).toEqual([]);
});

test("only node/ and cli/ import Node's modules", () => {
  expect(imports.filter(({ file, name }) => isBuiltin(name) && !/^(node|cli)\//.test(file))).toEqual([]);
});

test("browser/ imports nothing of node/", () => {
  expect(imports.filter(({ file, name }) => file.startsWith("browser/") && name.includes("/node/"))).toEqual([]);
});

/** The files that a bundler takes for an entry, and those of them that are loaded at once. */
function reachOf(entry, platform) {
  const options = { bundle: true, write: false, metafile: true, format: "esm", logLevel: "silent" };
  const { inputs } = buildSync({ ...options, absWorkingDir: project, entryPoints: [entry], platform }).metafile;
  const loaded = new Set([entry]);
  for (const file of loaded) {
    for (const { path, kind, external } of inputs[file].imports) {
      if (kind !== "dynamic-import" && !external) loaded.add(path);
    }
  }
  return { taken: Object.keys(inputs), loaded: [...loaded] };
}

test.each(["index", "async", "io/index"])("for a browser, %s.js reaches nothing of Node", (entry) => {
  expect(reachOf(`dist/${entry}.js`, "browser").taken.filter((file) => file.startsWith("dist/node/"))).toEqual([]);
});

test("importing mcflow loads no file format, plot, queue or viewer", () => {
  const heavy = /^dist\/(io\/formats|render|node\/queue|browser\/page)\/|node_modules\/(three|bullmq|zarrita)\//;
  expect(reachOf("dist/index.js", "node").loaded.filter((file) => heavy.test(file))).toEqual([]);
});

/** Chains of imports that end where they began. A type's import counts too, since a reader must follow it. */
function circlesOf(edges) {
  const [circles, done] = [[], new Set()];
  const visit = (file, way) => {
    if (way.includes(file)) circles.push([...way.slice(way.indexOf(file)), file].join(" → "));
    else if (!done.has(file)) {
      for (const [from, to] of edges) if (from === file) visit(to, [...way, file]);
      done.add(file);
    }
  };
  for (const [file] of edges) visit(file, []);
  return circles;
}

test("no files import each other in a circle", () => {
  const sourceOf = ({ file, name }) => posix.join(posix.dirname(file), name).replace(/\.js$/, ".ts");
  const edges = imports.filter(({ name }) => name.startsWith(".")).map((one) => [one.file, sourceOf(one)]);
  expect(edges.filter(([, to]) => files.includes(to)).length).toBeGreaterThan(files.length);
  expect(circlesOf(edges)).toEqual([]);
  expect(circlesOf(["ab", "bc", "cd", "db"].map((pair) => [...pair]))).toEqual(["b → c → d → b"]);
});

test("no folder has more than 20 files", () => {
  const folders = files.map((file) => posix.dirname(file));
  const isCrowded = (folder) => folders.filter((other) => other === folder).length > 20;
  expect([...new Set(folders)].filter(isCrowded)).toEqual([]);
});
