// node scripts/bindings.js
// Writes the kernels' bindings for TypeScript, C++ and AssemblyScript from src/kernels/table.ts.
import { writeFileSync } from "node:fs";
import { fileURLToPath } from "node:url";
import { table } from "../dist/kernels/table.js";
import { inRoot, node } from "./lib/shell.js";

const NOTICE = "// Written by `npm run bindings` from src/kernels/table.ts.";
const kernels = Object.entries(table).map(([name, kernel]) => ({
  ...kernel,
  name,
  parameters: Object.entries(kernel.parameters).map(([name, parameter]) => ({ name, ...parameter })),
}));
const each = (items, write, between = "\n") => items.map(write).join(between);
const list = ({ parameters }, write) => each(parameters, write, ", ");
const checks = (kernel) =>
  each(
    kernel.parameters.filter(({ length }) => length),
    ({ name, length }) => `  requireLength(${name}, ${length}, "${kernel.name}: ${name} is too short");`,
  );

/** How each language spells a type at the entry, and for C++ and AssemblyScript how it is handed on. */
const same = (name) => name;
const TYPES = {
  number: { ts: "number", cpp: ["double", same], as: ["f64", same] },
  floats: { ts: "Floats", cpp: ["Floats", (name) => `${name}.data`], as: ["Floats", same] },
  integers: { ts: "Integers", cpp: ["Integers", (name) => `${name}.data`], as: ["Integers", same] },
  mask: {
    ts: "Integers",
    cpp: ["Integers", (name) => `Mask{${name}.data}`],
    as: ["Integers", (name) => `changetype<Mask>(${name})`],
  },
  tiles: { ts: "Integers", cpp: ["Integers", (name) => `Tiles(${name}.data)`], as: ["Integers", same] },
};

function typeScript() {
  const method = (kernel) => `  /**
${each(kernel.about.split("\n"), (line) => `   * ${line.trim()}`)}
   */
  ${kernel.name}(${list(kernel, ({ name, type }) => `${name}: ${TYPES[type].ts}`)}): number;`;
  return `${NOTICE}
import type { Floats, Integers } from "./block.js";

export interface Kernels {
${each(kernels, method, "\n\n")}
}

export const kernelNames = [${each(kernels, ({ name }) => `"${name}"`, ", ")}] as const;
`;
}

function cppTable() {
  return `${NOTICE}
#pragma once

#include "context.h"

namespace mcflow {

struct Kernels {
${each(kernels, (kernel) => `  double (*${kernel.name})(Context&, ${list(kernel, ({ type }) => TYPES[type].cpp[0])});`)}
};

// clang-format off
#define MCFLOW_KERNELS(X)${each(kernels, ({ name }) => ` \\\n  X(${name})`, "")}
// clang-format on

}  // namespace mcflow
`;
}

function cppEntries() {
  const entry = (
    kernel,
  ) => `[](Context& context, ${list(kernel, ({ name, type }) => `${TYPES[type].cpp[0]} ${name}`)}) {
${checks(kernel)}
  return ${kernel.name}(context, ${list(kernel, ({ name, type }) => TYPES[type].cpp[1](name))});
},`;
  return `${NOTICE}

const Kernels kKernels{
${each(kernels, entry)}
};
`;
}

const moduleOf = (file) => `${file.replace("/", "_")}_`;

function assemblyScript() {
  const files = [...new Set(kernels.map(({ file }) => file))].sort();
  const entry = (
    kernel,
  ) => `export function ${kernel.name}(${list(kernel, ({ name, type }) => `${name}: ${TYPES[type].as[0]}`)}): f64 {
${checks(kernel)}
  return ${moduleOf(kernel.file)}.${kernel.name}(${list(kernel, ({ name, type }) => TYPES[type].as[1](name))});
}`;
  const used = new Set(each(kernels, checks).match(/\w+(?=\()/g));
  const imports = [
    ...files.map((file) => [file, `* as ${moduleOf(file)}`]),
    ["lengths", `{ ${[...used].sort().join(", ")} }`],
    ["pointer", "{ Floats, Integers }"],
    ["tiles", "{ Mask }"],
  ];
  return `${NOTICE}
${each(imports.sort(), ([file, names]) => `import ${names} from "./${file}";`)}

${each(kernels, entry, "\n\n")}
`;
}

export const bindings = {
  "src/kernels/kernels.ts": typeScript(),
  "native/kernels/signatures.h": cppTable(),
  "native/kernels/entries.h": cppEntries(),
  "assembly/kernels.ts": assemblyScript(),
};

if (process.argv[1] === fileURLToPath(import.meta.url)) {
  for (const [path, text] of Object.entries(bindings)) writeFileSync(inRoot(path), text);
  const paths = Object.keys(bindings);
  node([inRoot("node_modules/.bin/biome"), "format", "--write", ...paths.filter((path) => path.endsWith(".ts"))]);
  node([inRoot("node_modules/.bin/clang-format"), "-i", ...paths.filter((path) => path.endsWith(".h"))]);
}
