import fc from "fast-check";
import { expect, test } from "vitest";
import { positionOf } from "../../dist/core/grid.js";
import { toMask } from "../../dist/core/mask.js";
import { labelComponents } from "../../dist/labels/components.js";
import { signedDistance } from "../../dist/operators/distance/signed-distance.js";
import { measure } from "../../dist/surface/levelset/measure.js";
import { ball, sample, seeded, smallGrids } from "../support/shapes.js";

test.each([
  [[48, 48], [1, 1], Math.PI * 400, Math.PI * 40],
  [[30, 90], [1.5, 0.5], Math.PI * 400, Math.PI * 40],
  [[48, 48, 48], [1, 1, 1], (Math.PI * 32000) / 3, Math.PI * 1600],
])("a ball of radius 20 on %j with spacing %j is measured to a thousandth", (shape, spacing, volume, surface) => {
  for (const profile of [(d) => d, (d) => 1e-9 * d * (d + 40)]) {
    const found = measure(sample(shape, (point) => profile(ball(20)(point)), spacing));
    expect(Math.abs(found.volume / volume - 1)).toBeLessThan(1e-3);
    expect(Math.abs(found.surface / surface - 1)).toBeLessThan(1e-3);
    expect(found.components).toBe(1);
  }
});

test("walls are no surface", () => {
  const of = (value) => measure(sample([4, 6], value, [2, 1]));
  expect(of(() => -1)).toEqual({ volume: 48, surface: 0, components: 1 });
  expect(of(() => 2)).toEqual({ volume: 0, surface: 0, components: 0 });
  expect(of(([, x]) => x - 0.25)).toEqual({ volume: 26, surface: 8, components: 1 });
});

test("periodic walls join bodies, and a sign that changes there is a surface", () => {
  const field = { data: Float32Array.of(-1, 1, 1, -1, -1), shape: [5] };
  expect(measure(field).components).toBe(2);
  expect(measure(field, { boundary: "periodic" }).components).toBe(1);
  const half = { data: Float32Array.of(-1, -1, 1, 1), shape: [4] };
  expect(measure(half, { boundary: "periodic" })).toEqual({ volume: 2, surface: 2, components: 1 });
});

test("a vanishing ball keeps a positive volume that goes to zero", () => {
  const volumes = [0.9, 0.6, 0.3, 0.03].map((r) => measure(sample([7, 7, 7], (p) => Math.hypot(...p) - r)).volume);
  expect(volumes).toEqual(volumes.toSorted((a, b) => b - a));
  expect(volumes[3]).toBeGreaterThan(0);
  expect(volumes[3]).toBeLessThan(1e-3);
});

test("the distance of a mask has the volume of its cells", () => {
  const mask = toMask(sample([40, 50], ([y, x]) => Math.sin(x / 2) * Math.cos(y / 3) + 0.3));
  const cells = mask.data.reduce((sum, value) => sum + value);
  expect(measure(signedDistance(mask)).volume).toBeCloseTo(cells, 3);
});

test("bodies are those of a flood fill", () => {
  const property = ({ data, shape }, periodic) => {
    const positions = Array.from(data, (_, cell) => positionOf(cell, shape));
    const apart = (i, j, axis) => Math.min(Math.abs(i - j), periodic ? shape[axis] - Math.abs(i - j) : Infinity);
    const touch = (a, b) => positions[a].reduce((sum, i, axis) => sum + apart(i, positions[b][axis], axis), 0) === 1;
    const labels = new Int32Array(data.length);
    let count = 0;
    const flood = (cell) => {
      labels[cell] = count;
      for (const other of data.keys()) if (data[other] && !labels[other] && touch(cell, other)) flood(other);
    };
    for (const cell of data.keys()) {
      if (!data[cell] || labels[cell]) continue;
      count++;
      flood(cell);
    }
    expect(labelComponents(Uint8Array.from(data), shape, periodic)).toEqual({ labels, count });
  };
  fc.assert(fc.property(smallGrids(fc.integer({ min: 0, max: 1 })), fc.boolean(), property), seeded);
});
