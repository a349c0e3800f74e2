import { mkdirSync, readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { evolveLabelsSync, evolveSync } from "mcflow";
import { readGrid, writeGrid } from "mcflow/io";
import { expect } from "vitest";
import { bricks, disk } from "../shapes.js";
import { scratchFolder } from "../support.js";

/** A folder with inputs in `in`, one of labels and the rest fields, and the means to check what is made of them. */
export async function someFiles(count) {
  const root = scratchFolder();
  const [inDir, outDir] = ["in", "out"].map((name) => join(root, name));
  mkdirSync(inDir);
  const grids = Array.from({ length: count }, (_, index) => (index === 1 ? bricks(32) : disk(40, 12 + index / 4)));
  const names = grids.map((_, index) => `${index}.npy`);
  const inputs = names.map((name) => join(inDir, name));
  await Promise.all(grids.map((grid, index) => writeGrid(inputs[index], grid)));

  /** The outputs are those of the library, and nothing else was left beside them. */
  async function expectOutputs(options) {
    expect(readdirSync(outDir).sort()).toEqual(names.toSorted());
    for (const [index, grid] of grids.entries()) {
      const expected = index === 1 ? evolveLabelsSync(grid, options).labels : evolveSync(grid, options).field;
      expect((await readGrid(join(outDir, names[index]))).data).toEqual(expected.data);
    }
  }
  return { root, inDir, outDir, inputs, expectOutputs };
}

export const contentOf = (path) => readFileSync(path, "base64");
