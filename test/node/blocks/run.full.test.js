import { readdirSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { signedDistance, voronoi } from "mcflow";
import { readGrid, writeGrid } from "mcflow/io";
import { expect, test } from "vitest";
import { runFile } from "../../commands/support.js";
import { labelsOf } from "../../segmentation/support.js";
import { refusal, scratchFolder } from "../support.js";
import { expectAgreement, maskOf, roughGrains, throughBlocks } from "./support.js";

const grains = (shape = [80, 96], count = 16, spacing = undefined) => voronoi({ shape, grains: count, spacing });

/** The same settings on the same store, in blocks and whole. `files` are written first, and named by their options. */
async function bothWays(grid, given, block, files = {}) {
  const folder = scratchFolder();
  const settings = { ...given };
  for (const [option, content] of Object.entries(files)) {
    settings[option] = join(folder, option + (content.shape ? ".zarr" : ".csv"));
    await (content.shape ? writeGrid : writeFileSync)(settings[option], content);
  }
  const divided = await throughBlocks(folder, "run", grid, { ...settings, block });
  const output = join(folder, "whole.zarr");
  const summary = await runFile({ input: join(folder, "in.zarr"), output, settings });
  expect(readdirSync(folder).filter((name) => /partial|^\./.test(name))).toEqual([]);
  return [divided, { summary, result: await readGrid(output) }];
}

const rows = (header, row) => [header, ...Array.from({ length: 16 }, (_, k) => row(k + 1))].join("\n");
const core = labelsOf([80, 96], (point) => Math.hypot(...point) < 17);

test.each([
  ["labels, with a last step that is cut short", grains(), { time: 41 }, [48, 40]],
  ["labels in 3D", grains([24, 40, 56], 8), { time: 12 }, [28, 40, 12]],
  ["labels that are frozen and bound", grains(), { time: 30, frozen: [3], maxShift: 2, mobility: 1.5 }, [48]],
  [
    "labels of a material",
    grains(),
    { time: 16, timeStep: 4 },
    [32, 80],
    { mobility: "a,b,value\n1,2,2\n5,9,0.3", energy: rows("label,energy", (id) => `${id},${(id % 4) / 50}`) },
  ],
  [
    "labels on a heating ramp",
    grains(),
    { time: 60, mobility: 4, activationEnergy: 1e4 },
    [48, 40],
    { temperature: "0,300\n50,900" },
  ],
  ["a rough mask", maskOf(roughGrains([80, 96], 16)), { time: 20 }, [48, 40]],
  ["a mask in 3D", maskOf(grains([24, 40, 56], 8)), { time: 7 }, [28, 40, 12]],
  ["a mask that is pushed", maskOf(grains([50, 96], 12, [2, 1])), { time: 24, timeStep: 3, forcing: 0.2 }, [48, 25]],
  [
    "a mask between obstacles",
    labelsOf([80, 96], ([y, x]) => Math.hypot(x, y) < 24 + 5 * Math.cos(9 * Math.atan2(y, x))),
    { time: 40, kernel: "heat", forcing: -0.4, maxShift: 9 },
    [48, 40],
    { keepInside: core },
  ],
])("%s: in blocks as whole", async (_, grid, settings, block, files) => {
  const [divided, whole] = await bothWays(grid, settings, block, files);
  expectAgreement(grid, whole.result, divided.result, block);
  const { time, steps, extinct, labels } = whole.summary;
  expect(divided.summary).toMatchObject({ time, steps, extinct, ...(labels && { labels }) });
  expect(divided.summary.volume.after / whole.summary.volume.after).toBeCloseTo(1, 1);
});

test("a field keeps its positions between the cells, and its side", async () => {
  const field = signedDistance(labelsOf([70, 70], ([y, x]) => Math.hypot(x, y / 2) < 14));
  const inverted = { ...field, data: Float64Array.from(field.data, (value) => -value) };
  const [divided, whole] = await bothWays(inverted, { time: 20, inside: "light" }, [35]);
  expect(divided.result.data).toBeInstanceOf(Float64Array);
  const errors = whole.result.data.map((value, cell) => Math.abs(value - divided.result.data[cell]));
  expect(Math.max(...errors)).toBeLessThan(0.01);
});

test("a shape vanishes when it does whole, and no time leaves it as it is", async () => {
  const disk = labelsOf([60, 200], ([y, x]) => Math.hypot(x + 50, y) < 5);
  const [divided, whole] = await bothWays(disk, { time: 1e4 }, [50]);
  const { time, steps } = whole.summary;
  expect(divided.summary).toMatchObject({ time, steps, extinct: true, volume: { after: 0 } });
  for (const grid of [disk, grains()]) {
    const { result } = await throughBlocks(scratchFolder(), "run", grid, { time: 0, block: [50] });
    expect(result.data).toEqual(grid.data);
  }
});

test("what cannot be split is refused by name, and leaves nothing behind", async () => {
  const folder = scratchFolder();
  const [mask, other] = [maskOf(grains([20, 20], 4)), join(folder, "other.zarr")];
  await writeGrid(other, core);
  for (const [command, grid, settings, message] of [
    ["run", mask, { keepVolume: "total" }, /`keepVolume` needs the whole/],
    ["run", mask, { tolerance: 0.1 }, /`tolerance` needs the whole/],
    ["run", mask, { boundary: "periodic" }, /`boundary: "periodic"` needs the whole/],
    ["run", mask, { forcing: other }, /`forcing` from a file needs the whole/],
    ["run", mask, { keepInside: other }, /has 96 × 80 cells, and the input has 20 × 20/],
    ["run", mask, { checkpoint: { path: other } }, /`checkpoint`/],
    ["run", grains([20, 20], 4), { splitIds: true }, /`splitIds` needs the whole/],
    ["run", grains([20, 20], 4), { kernel: "heat" }, /`kernel` asks for the paper's scheme/],
    ["smooth", mask, { resample: [2] }, /`resample` needs the whole/],
    ["smooth", mask, { block: [4, 4, 4] }, /`block` must give one length for each of its 2 axes/],
    ["smooth", mask, { only: [7] }, /only names the label 7/],
    ["smooth", signedDistance(mask), {}, /smooth takes a mask or labels/],
  ]) {
    const all = { block: [10], ...(command === "run" && { time: 1 }), ...settings };
    await expect(throughBlocks(folder, command, grid, all)).rejects.toMatchObject(refusal(expect.any(String), message));
    expect(readdirSync(folder).sort()).toEqual(["in.zarr", "other.zarr"]);
  }
});
