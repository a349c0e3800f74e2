import { join } from "node:path";
import { readGrid } from "mcflow/io";
import { expect, test } from "vitest";
import { seededRandom } from "../../dist/core/random.js";
import { smoothFile } from "../commands/support.js";
import { throughBlocks } from "../node/blocks/support.js";
import { scratchFolder } from "../node/support.js";
import { volumeOf } from "./drawing.js";
import { randomMap } from "./support.js";

/** The result and the summary of `smooth` on one store, whole and in blocks. */
async function bothWays(grid, settings, block) {
  const folder = scratchFolder();
  const divided = await throughBlocks(folder, "smooth", grid, { ...settings, block });
  const [input, output] = ["in.zarr", "whole.zarr"].map((name) => join(folder, name));
  const summary = await smoothFile({ input, output, settings });
  return { whole: { summary, result: await readGrid(output) }, divided };
}

/** Takes a random map, some of the steps, and blocks of random sides. */
async function expectAlikeInBlocks(seed) {
  const random = seededRandom(1000 + seed);
  const map = randomMap(
    seed,
    [
      [17, 19],
      [7, 8, 9],
      [1, 14, 13],
    ][seed % 3],
  );
  const some = (share, value) => (random() < share ? value : undefined);
  // Masks have holes, and wide ids must survive the records.
  const { data } = [
    map,
    { data: map.data.map((id) => 7 * (id > 1)) },
    { data: BigUint64Array.from(map.data, (id) => (id ? 2n ** 63n + BigInt(id) : 0n)) },
    { data: Int16Array.from(map.data, (id) => (id === 5 ? -3 : id)) },
  ][seed % 4];
  const ids = [...new Set(data)].filter(Boolean).map(String);
  const settings = {
    radius: 0,
    as: "labels",
    merge: ids.length > 3 ? some(0.5, [[random() < 0.3 ? "0" : ids[0], ids[1]]]) : undefined,
    lock: ids.length > 3 ? some(0.2, [ids[2]]) : undefined,
    minVolume: some(0.7, 4 * map.spacing.reduce((product, step) => product * step)),
    keepLargest: some(0.4, true),
    fillHoles: true,
  };
  const block = map.shape.map((length) => Math.ceil(length / (1 + 2 * random()))).reverse();
  const { whole, divided } = await bothWays({ ...map, data }, settings, block);
  expect(divided.result.data).toEqual(whole.result.data);
  const { blocks, ...summary } = divided.summary;
  expect(blocks).toBeGreaterThan(1);
  expect(summary).toEqual(whole.summary);
}

const seeds = Array.from({ length: Number(process.env.MCFLOW_RUNS ?? 16) }, (_, k) => 1 + k);

test.each(seeds)("the random map %i is cleaned in blocks as it is whole", expectAlikeInBlocks);

const SHAPE = [18, 18, 18];
const from = (place, centre) => Math.hypot(...place.map((at) => at - centre));

test("a hole that is larger than a block is filled, and one with a channel through other blocks is not", async () => {
  const shell = (...place) => 255 * (place.every((at) => at > 0 && at < 17) && place.some((at) => at < 3 || at > 14));
  const settings = { radius: 0, fillHoles: true, block: [6] };
  const closed = await throughBlocks(scratchFolder(), "smooth", volumeOf(SHAPE, shell), settings);
  expect(closed.summary.cleaning).toEqual({ fillHoles: { bodies: 1, cells: 12 ** 3 } });
  const pierced = volumeOf(SHAPE, (x, y, z) => (x > 9 && y === 5 && z === 6 ? 0 : shell(x, y, z)));
  expect((await throughBlocks(scratchFolder(), "smooth", pierced, settings)).result.data).toEqual(pierced.data);
});

test("smoothing keeps the volume that cleaning leaves, and specks get their note", async () => {
  const isSpeck = (x, y, z) => x % 3 === 0 && y % 3 === 0 && z % 3 === 0 && from([x, y, z], 8.5) > 8;
  const ball = volumeOf(SHAPE, (...place) => from(place, 8.5) < 5);
  const salted = volumeOf(SHAPE, (...place) => from(place, 8.5) < 5 || isSpeck(...place));
  const notes = [];
  const controls = { onNote: (note) => notes.push(note) };
  await throughBlocks(scratchFolder(), "smooth", salted, { radius: 0, block: [9] }, controls);
  expect(notes.join()).toMatch(/specks hold .*`minVolume: 20`/);
  const { whole, divided } = await bothWays(salted, { radius: 2, minVolume: 20 }, [9]);
  for (const { summary } of [whole, divided]) expect(summary.volume.after).toBe(ball.data.filter(Boolean).length);
});

test("a file's only label is merged like any other", async () => {
  const grid = volumeOf([4, 4, 4], (x) => 5 * (x > 1));
  const { whole, divided } = await bothWays(grid, { radius: 0, merge: [[1, 5]] }, [2]);
  for (const { result } of [whole, divided]) expect(result.data).toEqual(grid.data.map((id) => id / 5));
});

test.each([
  [{ interpolate: true }, /`interpolate` needs the whole volume/],
  [{ merge: [[1, 9]] }, /`merge` names 9, which is no label/],
  [{ merge: [[2, 1]], inside: 1 }, /`merge` needs labels, and `inside`/],
])("blocks refuse %j", async (settings, message) => {
  const grid = volumeOf([4, 4, 4], (x) => x > 1);
  await expect(throughBlocks(scratchFolder(), "smooth", grid, { ...settings, block: [2] })).rejects.toThrow(message);
});
