import { describe, expect, test } from "vitest";
import { seededRandom } from "../../dist/core/random.js";
import { fillFromGrains } from "../../dist/grains/fill.js";
import { fillLabels, grainsOf, splitLabels, voronoi } from "../../dist/index.js";
import { distinct, gridOf } from "../io/support.js";
import { drawnLines, scattered, shareEqual } from "./support.js";

const placeOf = (cell, shape) =>
  shape.map((length, axis) => Math.floor(cell / shape.slice(axis + 1).reduce((a, b) => a * b, 1)) % length);

function apart(one, other, { shape, spacing = [1, 1, 1] }, boundary) {
  const [p, q] = [placeOf(one, shape), placeOf(other, shape)];
  const gaps = p.map((index, axis) => Math.abs(index - q[axis]));
  const wrapped = gaps.map((gap, axis) => (boundary === "periodic" ? Math.min(gap, shape[axis] - gap) : gap));
  return Math.hypot(...wrapped.map((gap, axis) => gap * spacing[axis]));
}

const BOXES = [
  [[13, 17], [1, 1], "neumann"],
  [[13, 17], [2.5, 1], "periodic"],
  [[5, 6, 7], [3, 1, 0.7], "neumann"],
  [[2, 1, 30], [1, 1, 1], "periodic"],
  [[90], [1], "neumann"],
];

describe("fillLabels", () => {
  test.each(BOXES)(
    "gives each missing cell of %j, spaced %j, a nearest label with %s walls",
    (shape, spacing, boundary) => {
      for (const share of [0.3, 0.9]) {
        const random = seededRandom(3);
        const label = () => (random() < share ? -Math.floor(2 * random()) : 1 + Math.floor(4 * random()));
        const holed = gridOf(Int16Array, shape, label, { spacing });
        const { data } = fillLabels(holed, { missing: [0, -1], boundary });
        const known = [...data.keys()].filter((cell) => holed.data[cell] > 0);
        for (const cell of data.keys()) {
          const nearest = (cells) => Math.min(...cells.map((other) => apart(cell, other, holed, boundary)));
          expect(nearest(known.filter((other) => holed.data[other] === data[cell]))).toBeCloseTo(nearest(known), 9);
        }
      }
    },
  );

  test("restores a map, and shifts its boundaries no way", () => {
    const clean = voronoi({ shape: [128, 128], grains: 40, seed: 1 });
    expect(shareEqual(fillLabels(scattered(clean, 0.3), { missing: [0] }), clean)).toBeGreaterThan(0.988);
    const halves = gridOf(Uint8Array, [40, 9], (x) => (x === 4 ? 0 : x < 4 ? 1 : 2));
    expect(fillLabels(halves, { missing: [0] }).data.filter((label) => label === 1).length).toBe(180);
  });

  test("gives a frozen label only the cells that it encloses", () => {
    const row = { data: Int8Array.of(1, 0, 0, 0, 9, 0, 9, 9, 0, 2), shape: [1, 10] };
    expect([...fillFromGrains(row, { missing: [0] }, [9]).data]).toEqual([1, 1, 1, 1, 9, 9, 9, 9, 2, 2]);
  });

  test("keeps the type, the ids and the input", () => {
    const labels = { data: BigUint64Array.of(0n, 2n ** 63n + 1n, 0n, 0n, 5n), shape: [1, 5], metadata: { unit: "um" } };
    const [big, before] = [labels.data[1], labels.data.slice()];
    expect(fillLabels(labels, { missing: [0, 5n, 77] })).toEqual({ ...labels, data: before.map(() => big) });
    expect(labels.data).toEqual(before);
  });
});

test.each(BOXES)(
  "splitLabels numbers the bodies of %j as a flood does, spaced %j with %s walls",
  (shape, _, boundary) => {
    const random = seededRandom(4);
    const labels = gridOf(Int8Array, shape, () => Math.floor(3 * random()) - 1);
    const ids = new Int32Array(labels.data.length);
    let count = 0;
    for (const start of ids.keys()) {
      const flood = ids[start] ? [] : [start];
      if (flood.length > 0) ids[start] = ++count;
      for (const cell of flood) {
        for (const other of ids.keys()) {
          if (ids[other] || labels.data[other] !== labels.data[cell] || apart(cell, other, labels, boundary) > 1)
            continue;
          ids[other] = count;
          flood.push(other);
        }
      }
    }
    expect(splitLabels(labels, { boundary }).data).toEqual(ids);
  },
);

test.each([[[96, 96]], [[30, 30, 30]]])("grainsOf finds the grains between lines drawn in %j", (shape) => {
  const clean = voronoi({ shape, grains: 8, seed: 2 });
  const { data } = grainsOf(drawnLines(clean));
  const cells = new Map();
  for (const [cell, id] of data.entries()) {
    const pair = `${id} ${clean.data[cell]}`;
    cells.set(pair, (cells.get(pair) ?? 0) + 1);
  }
  const matched = [...cells.values()].sort((a, b) => b - a).slice(0, 8);
  expect(distinct(data)[0]).toBe(1);
  expect(matched.reduce((a, b) => a + b) / data.length).toBeGreaterThan(0.93);
});

test.each([
  [/every cell has one of the missing/, (grid) => fillLabels(grid, { missing: [1] })],
  [/missing must be an array/, (grid) => fillLabels(grid, { missing: 1 })],
  [/missing must be an array/, (grid) => fillLabels(grid, {})],
  [/no cell is 0/, (grid) => grainsOf(grid)],
  [/whole numbers/, (grid) => splitLabels({ ...grid, data: Float32Array.of(1, 0.5) })],
  [/boundary must be/, (grid) => splitLabels(grid, { boundary: "open" })],
])("a refusal says %s", (message, call) => {
  expect(() => call({ data: Uint8Array.of(1, 1), shape: [1, 2] })).toThrow(message);
});
