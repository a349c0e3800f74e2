// dist/cjs/: what the entries reach of dist/, module by module, for `require` on a Node that cannot require an ES module,
// and for Jest. Dependencies that come only as ES modules are converted too.
import { existsSync, mkdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { createRequire, isBuiltin } from "node:module";
import { dirname, join, posix } from "node:path";
import { transformSync } from "esbuild";
import { bundle } from "./bundle.js";
import { inRoot, manifest } from "./shell.js";

const { exports, imports, peerDependencies } = manifest();
const inDist = (path) => posix.relative("dist", path);

function write(file, text) {
  mkdirSync(dirname(inRoot("dist/cjs", file)), { recursive: true });
  writeFileSync(inRoot("dist/cjs", file), text);
}

/** Whether a package can be required, with all that it requires in turn. */
function isCommonJs(name, importer = import.meta.url) {
  let file;
  try {
    file = createRequire(importer).resolve(name);
  } catch {
    return false;
  }
  let folder = dirname(file);
  while (!existsSync(join(folder, "package.json"))) folder = dirname(folder);
  const { type, dependencies = {} } = JSON.parse(readFileSync(join(folder, "package.json"), "utf8"));
  const isOwnCommonJs = /\.[cm]js$/.test(file) ? file.endsWith(".cjs") : type !== "module";
  return isOwnCommonJs && Object.keys(dependencies).every((inner) => isCommonJs(inner, file));
}

/** The module of dist/ that a name stands for in Node, if it is one. */
function ownModule(name, importer) {
  if (name.startsWith("#")) return inDist(imports[name].node);
  return name.startsWith(".") ? posix.join(posix.dirname(importer), name) : undefined;
}

function pathTo(file, importer) {
  return `./${posix.relative(posix.dirname(importer), file)}`;
}

/** Converts these modules and all that they import. Returns the packages to convert, by the file that each is to be. */
function convertModules(entries) {
  const [files, packages] = [new Set(entries), new Map()];
  for (const file of files) {
    const { code } = transformSync(readFileSync(inRoot("dist", file), "utf8"), {
      format: "cjs",
      // This ending asks for Node's meaning of a default import.
      sourcefile: `${file}.mjs`,
      define: { "import.meta.url": "undefined" },
      banner: '"use strict";',
    });
    const converted = code.replace(/\b(require|import)\("([^"]+)"\)/g, (call, how, name) => {
      if (Object.hasOwn(peerDependencies, name)) return call;
      let target = ownModule(name, file);
      if (target) files.add(target);
      else if (!isBuiltin(name) && !isCommonJs(name)) {
        target = `packages/${name.replaceAll("/", "-")}.js`;
        packages.set(target, name);
      }
      const required = `require("${target ? pathTo(target, file) : name}")`;
      // Jest has no import() unless Node is given a flag.
      return how === "import" ? `Promise.resolve().then(() => ({ default: ${required}, ...${required} }))` : required;
    });
    write(file, converted);
  }
  return packages;
}

/** TypeScript tells the kind of a module by the place of its declarations, so these are copied. */
function copyDeclarations(entries) {
  const files = new Set(entries);
  for (const file of files) {
    const declarations = file.replace(/\.js$/, ".d.ts");
    const text = readFileSync(inRoot("dist", declarations), "utf8");
    for (const [, name] of text.matchAll(/(?:from |import\()"(\.[^"]+)"/g)) files.add(ownModule(name, file));
    const [, foreign] = /(?:from |import\()"([^.][^"]*)"/.exec(text) ?? [];
    if (foreign)
      throw new Error(
        `the public types reach ${foreign} through dist/${declarations}; users' TypeScript may not find it`,
      );
    write(declarations, text);
  }
}

export async function buildCommonJs() {
  rmSync(inRoot("dist/cjs"), { recursive: true, force: true });
  const entries = Object.values(exports).flatMap((entry) =>
    entry.require ? [posix.relative("dist/cjs", entry.require)] : [],
  );
  copyDeclarations(entries);
  for (const [file, name] of convertModules(entries)) {
    const contents = `import * as all from "${name}"; module.exports = Object.assign({ ...all }.default ?? {}, all);`;
    await bundle(posix.basename(file, ".js"), {
      stdin: { contents, resolveDir: inRoot() },
      outfile: join("dist/cjs", file),
      platform: "node",
      format: "cjs",
    });
  }
  write("package.json", '{ "type": "commonjs" }\n');
}
