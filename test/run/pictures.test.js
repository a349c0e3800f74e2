import { outlines, smooth } from "mcflow";
import { encodeGrid, readGrid } from "mcflow/io";
import { expect, test } from "vitest";

const pictureOf = async (grey) => {
  const data = Uint8Array.from({ length: 64 * 64 }, (_, cell) =>
    grey(Math.hypot((cell % 64) - 31.3, (cell >> 6) - 32.1)),
  );
  return encodeGrid({ data, shape: [64, 64] }, "png");
};
const antiAliased = (radius) => Math.round(255 * Math.max(0, Math.min(1, 20.5 - radius)));

test("the greys of an anti-aliased picture place the edge of one shape", async () => {
  const picture = await readGrid(await pictureOf(antiAliased));
  const [shapes, smoother] = [outlines(picture), smooth(picture, { radius: 2 })];
  picture.data.fill(0);
  expect([...(await shapes).keys()]).toEqual([1]);
  const [[ring]] = (await shapes).get(1).coordinates;
  expect(Math.max(...ring.map(([x, y]) => Math.abs(Math.hypot(x - 31.3, y - 32.1) - 20)))).toBeLessThan(0.1);
  const { data } = await smoother;
  expect(new Set(data)).toEqual(new Set([0, 255]));
  expect(data.filter(Boolean).length / (Math.PI * 20 ** 2)).toBeCloseTo(1, 1.7);
});

test("the labels of a picture stay labels", async () => {
  const picture = await readGrid(await pictureOf((radius) => (radius < 10 ? 1 : radius < 20 ? 2 : 0)));
  expect([...(await outlines(picture)).keys()].sort()).toEqual([1, 2]);
});

test("greys that were read as labels stay labels", async () => {
  const picture = await readGrid(await pictureOf(antiAliased), { as: "labels" });
  expect((await outlines(picture)).size).toBeGreaterThan(20);
});
