import { expect, test } from "vitest";
import { throughBlocks } from "../node/blocks/support.js";
import { scratchFolder } from "../node/support.js";
import { volumeOf } from "./drawing.js";
import { bothWays, expectAlikeInBlocks } from "./in-blocks.js";

const seeds = Array.from({ length: Number(process.env.MCFLOW_RUNS ?? 24) }, (_, k) => 3 + k);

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
