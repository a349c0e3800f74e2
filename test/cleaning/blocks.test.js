// Cleaning in blocks gives the cells and the summary of the whole volume, which bodies.test.js holds to the definitions.
import { expect, test } from "vitest";
import { throughBlocks } from "../node/blocks/support.js";
import { scratchFolder } from "../node/support.js";
import { volumeOf } from "./drawing.js";
import { bothWays, expectAlikeInBlocks } from "./in-blocks.js";

test("a random map is cleaned in blocks as it is whole", () => expectAlikeInBlocks(2));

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
