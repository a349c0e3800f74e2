import { expect, test } from "vitest";
import { positionOf, product } from "../../dist/core/grid.js";
import { DisjointSets } from "../../dist/labels/disjoint-sets.js";
import { LabelMap } from "../../dist/labels/label-map.js";
import { Neighbourhood } from "../../dist/labels/neighbourhood.js";
import { LabelTable } from "../../dist/labels/table.js";

test("sets are numbered in the order of their least members", () => {
  const sets = new DisjointSets(7);
  expect([sets.join(6, 4), sets.join(4, 1), sets.join(5, 3), sets.join(1, 6)]).toEqual([true, true, true, false]);
  expect(sets.find(6)).toBe(1);
  expect(sets.number()).toEqual({ numbers: Int32Array.of(0, 1, 2, 3, 1, 3, 1), count: 4 });
});

test("a table keeps apart the ids that one double stands for", () => {
  const ids = BigUint64Array.of(2n ** 60n + 1n, 7n, 2n ** 60n, 7n);
  const table = LabelTable.of([ids], 0);
  expect(table.labels).toEqual([0, 7, 2n ** 60n, 2n ** 60n + 1n]);
  expect(table.toPhases(ids, new Uint8Array(4))).toEqual(Uint8Array.of(3, 1, 2, 1));
  expect(table.idsLike(ids)).toEqual(BigUint64Array.of(0n, 7n, 2n ** 60n, 2n ** 60n + 1n));
  expect(() => table.phasesNamed("only", [8])).toThrow(/only names the label 8/);
});

test.each([
  [0, [0, -2, 5], [2, 1, 3]],
  [5, [5, -2, 0], [3, 1, 2]],
  [9, [9, -2, 0, 5], [0, 1, 2, 3]],
  [null, [Number.NaN, -2, 0, 5], [0, 1, 2, 3]],
])("the background %s is phase 0", (background, labels, counts) => {
  const map = LabelMap.of(Int8Array.of(5, 5, 0, -2, 0, 5), { shape: [6], spacing: [1], periodic: false }, background);
  expect([map.labels, [...map.counts()]]).toEqual([labels, counts]);
});

test.each([[[4, 3, 5]], [[1, 12, 5]], [[60, 1]]])(
  "the faces on the walls of %j are those of the labels' cells",
  (shape) => {
    const cells = Uint8Array.from({ length: 60 }, (_, cell) => ((cell * cell) % 7) % 3);
    const { runs } = LabelMap.of(cells, { shape, spacing: shape.map(() => 1), periodic: false }, 0);
    const wallsAt = (cell) =>
      positionOf(cell, shape).reduce((sum, x, axis) => sum + (x === 0) + (x === shape[axis] - 1), 0);
    expect(runs.countWallFaces(0)).toBe(cells.reduce((sum, id, cell) => sum + (id ? wallsAt(cell) : 0), 0));
  },
);

test.each([false, true])("a neighbourhood has the cells at its offsets, periodic: %s", (periodic) => {
  const shape = [2, 9, 5];
  const offsets = [
    [0, 1, -1],
    [0, -3, 0],
    [-5, 0, 2],
  ];
  for (const some of [offsets, offsets.slice(0, 2)]) {
    const near = new Neighbourhood({ shape, periodic }, some);
    for (let cell = 0; cell < product(shape); cell++) {
      const expected = some.map((offset) => {
        const place = positionOf(cell, shape).map((index, axis) => index + offset[axis]);
        if (!periodic && place.some((index, axis) => index < 0 || index >= shape[axis])) return -1;
        return place.reduce((sum, index, axis) => sum * shape[axis] + ((index + 90) % shape[axis]), 0);
      });
      expect([...near.around(cell)]).toEqual(expected);
    }
  }
});
