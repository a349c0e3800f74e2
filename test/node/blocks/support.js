import { createHash } from "node:crypto";
import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { voronoi } from "mcflow";
import { readGrid, writeGrid } from "mcflow/io";
import { expect } from "vitest";
import { positionOf, product, stridesOf } from "../../../dist/core/grid.js";
import { seededRandom } from "../../../dist/core/random.js";
import runTask from "../../../dist/node/batch/thread.js";
import { inBlocks } from "../../commands/support.js";

/** Grains whose walls are roughened, with specks. The ids that `isBackground` picks become 0. */
export function roughGrains(
  shape,
  grains,
  { seed = 1, spacing, noise = 1.2, isBackground = (id) => id % 3 === 0 } = {},
) {
  const { data: smooth } = voronoi({ shape, grains, seed, spacing });
  const [random, strides] = [seededRandom(seed), stridesOf(shape)];
  const data = Uint16Array.from({ length: product(shape) }, (_, cell) => {
    const reach = random() < 2e-4 ? 8 : noise;
    const shaken = positionOf(cell, shape).reduce((sum, index, axis) => {
      const moved = Math.round(
        index + (reach * (2 * random() - 1) * Math.min(...(spacing ?? [1]))) / (spacing?.[axis] ?? 1),
      );
      return sum + strides[axis] * Math.max(0, Math.min(shape[axis] - 1, moved));
    }, 0);
    return isBackground(smooth[shaken]) ? 0 : smooth[shaken];
  });
  return { data, shape, spacing };
}

export const maskOf = (grid) => ({ ...grid, data: Uint8Array.from(grid.data, (id) => 255 * (id % 2)) });

/** Runs each task on this thread, as a worker would get it. */
export async function runHere(tasks, { signal, onVerdict }) {
  for (const task of tasks) {
    signal.throwIfAborted();
    onVerdict(task, await runTask({ task: JSON.parse(JSON.stringify(task)), orders: new SharedArrayBuffer(4) }));
  }
}

/** Stores a grid in a folder, does a command in blocks, and reads the result. */
export async function throughBlocks(folder, command, grid, settings, controls) {
  const [input, output] = ["in.zarr", "out.zarr"].map((name) => join(folder, name));
  if (grid) await writeGrid(input, grid);
  const summary = await inBlocks({ command, input, output, settings }, { run: runHere, ...controls });
  return { summary, result: await readGrid(output, { layer: 0 }) };
}

/**
 * How a result in blocks differs from the whole job's, as a share of the cells that the job changed: everywhere, within two
 * cells of a seam, and elsewhere. `block` has x first.
 */
export function disagreement(before, whole, divided, block) {
  const { shape } = whole;
  const sides = shape.map((_, axis) => block[shape.length - 1 - axis] ?? block[0]);
  const isAtSeam = (cell) =>
    positionOf(cell, shape).some((index, axis) => {
      const seam = Math.round((index + 0.5) / sides[axis]) * sides[axis];
      return seam > 0 && seam < shape[axis] && Math.abs(index + 0.5 - seam) < 2;
    });
  const [changed, differing] = [
    [0, 0],
    [0, 0],
  ];
  for (let cell = 0; cell < whole.data.length; cell++) {
    if (whole.data[cell] !== before.data[cell]) changed[Number(isAtSeam(cell))]++;
    if (whole.data[cell] !== divided.data[cell]) differing[Number(isAtSeam(cell))]++;
  }
  const all = changed[0] + changed[1];
  return {
    changed,
    differing,
    all,
    share: (differing[0] + differing[1]) / all,
    atSeams: differing[1] / changed[1],
    elsewhere: differing[0] / changed[0],
  };
}

/** Under 2% of what the job changed differs, and the seams have no more of that than chance would give them. */
export function expectAgreement(before, whole, divided, block) {
  const { changed, differing } = disagreement(before, whole, divided, block);
  const [all, wrong] = [changed, differing].map(([elsewhere, atSeams]) => elsewhere + atSeams);
  expect(all).toBeGreaterThan(300);
  expect(wrong / all).toBeLessThan(0.02);
  const expected = (wrong * changed[1]) / all;
  expect(differing[1]).toBeLessThanOrEqual(expected + 3 * Math.sqrt(expected) + 1);
}

/** The hash of each file of a store. */
export function bytesOf(store) {
  const files = readdirSync(store, { recursive: true, withFileTypes: true }).filter((entry) => entry.isFile());
  const paths = files.map((entry) => join(entry.parentPath ?? entry.path, entry.name)).sort();
  return paths.map(
    (path) => `${path.slice(store.length)} ${createHash("sha1").update(readFileSync(path)).digest("hex")}`,
  );
}
