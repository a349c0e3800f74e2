import { readFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { measure, signedDistance } from "../../dist/index.js";
import { readGrid } from "../../dist/io/index.js";
import { corpus, distinct, NO_CORPUS, scratch } from "../io/support.js";
import { cellsOf, commandIn, facesOf } from "./support.js";

const at = scratch();
const mcflow = commandIn(at());
if (!corpus) console.warn(NO_CORPUS);

/** A file of the corpus before and after a command. */
async function through(line, name, output) {
  await mcflow.json(`${line} -o ${output}`, join(corpus, name));
  const [before, after] = await Promise.all([readGrid(join(corpus, name)), readGrid(at(output))]);
  expect(after.data.constructor).toBe(before.data.constructor);
  expect([after.shape, after.spacing, after.orientation]).toEqual([before.shape, before.spacing, before.orientation]);
  return [before, after];
}

/** The largest share by which a label of at least so many cells has changed. */
function worstChange(before, after, least) {
  const now = cellsOf(after);
  const large = [...cellsOf(before)].filter(([, cells]) => cells >= least);
  return Math.max(...large.map(([label, cells]) => Math.abs((now.get(label) ?? 0) / cells - 1)));
}

describe.skipIf(!corpus).concurrent(`other people's files (${NO_CORPUS})`, () => {
  test("the horse ends as one piece without holes, and loses area at 2π", async () => {
    const [, after] = await through("run --time 500 --every 100 --csv horse.csv", "masks2d/horse.png", "horse.png");
    expect(distinct(after.data)).toEqual([0, 255]);
    const sides = [after, { ...after, data: after.data.map((grey) => 255 - grey) }];
    expect(sides.map((side) => measure(signedDistance(side)).components)).toEqual([1, 1]);
    const areas = readFileSync(at("horse.csv"), "utf8")
      .trim()
      .split("\n")
      .slice(1)
      .map((row) => row.split(",")[1]);
    expect(areas[5] / 40600).toBeCloseTo(1, 2);
    expect(Math.abs((areas[2] - areas[5]) / (300 * 2 * Math.PI) - 1)).toBeLessThan(0.06);
  });

  test("a map of grains coarsens and gains no id", async () => {
    const [before, after] = await through("run --time 20", "labels2d/ebsd_grains_5deg_0.npy", "coarse.npy");
    expect(distinct(before.data)).toEqual(expect.arrayContaining(distinct(after.data)));
    expect(cellsOf(after).size).toBeLessThan(cellsOf(before).size - 21);
  });

  test("its large grains can keep their areas", async () => {
    const grids = await through("run --time 20 --keep-volume each", "labels2d/ebsd_grains_5deg_0.npz", "kept.npz");
    expect(worstChange(...grids, 300)).toBeLessThan(0.03);
  });

  test("smoothing keeps every organ", async () => {
    const [before, after] = await through("smooth --radius 3", "volumes/example_seg.nii.gz", "organs.nii.gz");
    expect(distinct(after.data)).toEqual(distinct(before.data));
    expect(worstChange(before, after, 1000)).toBeLessThan(0.02);
    expect(facesOf(after)).toBeLessThan(facesOf(before));
  });

  test("a tumour on thick slices keeps its volume", async () => {
    const grids = await through("smooth --radius 2", "volumes/lung1_label.nrrd", "tumour.nrrd");
    const [before, after] = grids.map(({ data }) => data.reduce((sum, value) => sum + value, 0));
    expect(Math.abs(after / before - 1)).toBeLessThan(0.01);
  });
});
