import { readFileSync } from "node:fs";
import { describe, expect, test } from "vitest";
import { Lattice } from "../../dist/band/lattice.js";
import { Tiles } from "../../dist/band/tiles.js";
import { chooseBackend } from "../../dist/kernels/choose.js";
import { table } from "../../dist/kernels/table.js";
import { bindings } from "../../scripts/bindings.js";
import { inRoot } from "../../scripts/lib/shell.js";

const unformatted = (text) => text.replace(/[\s\\,]/g, "");

test.each(Object.keys(bindings))("%s is what the table of kernels gives", (path) => {
  expect(unformatted(readFileSync(inRoot(path), "utf8"))).toBe(unformatted(bindings[path]));
});

describe.each(["native", "wasm"])("on %s", (backend) => {
  test.each(Object.keys(table))("%s refuses each block that is too short", (name) => {
    const workspace = chooseBackend(backend).open(1);
    const tiles = new Tiles(new Lattice([8, 16], [1, 1], false), workspace);
    tiles.addLayer(0, Int32Array.of(0, 1), () => 0);
    tiles.commit();
    const parameters = Object.entries(table[name].parameters);
    const argument = (type, length) => {
      if (type === "number") return 1;
      if (type === "tiles" && length > 0) return tiles.block;
      const block = type === "floats" ? workspace.floats(length) : workspace.integers(length);
      block.view.fill(1);
      return block;
    };
    for (const [short] of parameters.filter(([, { length }]) => length)) {
      const values = parameters.map(([each, { type }]) => argument(type, each === short ? 0 : 4096));
      expect(() => workspace.kernels[name](...values)).toThrow(`${name}: ${short} is too short`);
    }
    workspace.dispose();
  });
});
