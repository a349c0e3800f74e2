import { join } from "node:path";
import { readGrid } from "mcflow/io";
import { expect } from "vitest";
import { seededRandom } from "../../dist/core/random.js";
import { smoothFile } from "../commands/support.js";
import { throughBlocks } from "../node/blocks/support.js";
import { scratchFolder } from "../node/support.js";
import { randomMap } from "./support.js";

/** The result and the summary of `smooth` on one store, whole and in blocks. */
export async function bothWays(grid, settings, block) {
  const folder = scratchFolder();
  const divided = await throughBlocks(folder, "smooth", grid, { ...settings, block });
  const [input, output] = ["in.zarr", "whole.zarr"].map((name) => join(folder, name));
  const summary = await smoothFile({ input, output, settings });
  return { whole: { summary, result: await readGrid(output) }, divided };
}

/** Takes a random map, some of the steps, and blocks of random sides. */
export async function expectAlikeInBlocks(seed) {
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
