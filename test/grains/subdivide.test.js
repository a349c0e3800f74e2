import { evolveLabelsSync } from "mcflow";
import { expect, test } from "vitest";
import { Subdivision } from "../../dist/grains/subdivide.js";
import { gridOf } from "../io/support.js";

test.each([2, 3])("each of %i parts along an axis has its cell's label, and they merge into the input", (factor) => {
  const labelAt = (x, y, z) => 2 ** 40 + x + 10 * y + 100 * z;
  const coarse = gridOf(BigInt64Array, [3, 4, 5], labelAt, { spacing: [6, 12, 18] });
  const subdivision = new Subdivision(coarse, factor);
  const [shape, spacing] = [[3, 4, 5].map((length) => length * factor), [6, 12, 18].map((step) => step / factor)];
  const fine = gridOf(BigInt64Array, shape, (...place) => labelAt(...place.map((index) => Math.floor(index / factor))));
  expect(subdivision.fine()).toEqual({ ...fine, spacing });
  expect(subdivision.merged(fine)).toEqual(coarse);
});

test("a cell goes to the commonest label of its parts, and in a tie to the one that lies deeper", () => {
  const subdivision = new Subdivision({ data: Uint8Array.of(1, 1, 2), shape: [1, 3] }, 4);
  expect(subdivision.box.shape).toEqual([1, 12]);
  const parts = Uint8Array.of(1, 3, 3, 2, 2, 2, 1, 1, 1, 1, 2, 2);
  const leads = Float32Array.of(100, 0.5, 0.5, 100, 1.8, 0.8, 0.2, 1.2, 1.1, 0.1, 0.9, 1.9);
  expect([...subdivision.merged({ data: parts }, leads).data]).toEqual([3, 2, 2]);
});

// Half of the cells along a boundary are ties, and a disk that kept them would be a quarter of a cell too wide.
test.each([{}, { kernel: "heat" }])("an even factor holds no boundary back, with %j", (options) => {
  const disk = gridOf(Uint8Array, [48, 48], (x, y) => Math.hypot(x - 23.3, y - 23.6) < 20);
  const { labels, volumes } = evolveLabelsSync(disk, { ...options, time: 24, refine: 2 });
  expect(labels.shape).toEqual(disk.shape);
  expect(Math.abs(labels.data.filter(Boolean).length - volumes.get(1))).toBeLessThan(8);
});

test("a box past the limits is refused before it is made", () => {
  expect(
    () =>
      new Subdivision(
        gridOf(Uint8Array, [50, 50, 50], () => 1),
        100,
      ),
  ).toThrow("`refine: 100`");
});
