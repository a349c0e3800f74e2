import fc from "fast-check";
import { expect, test } from "vitest";
import { positionOf, product } from "../../dist/core/grid.js";
import { extentsOf } from "../../src/browser/page/extent.ts";

const shapes = fc.array(fc.integer({ min: 1, max: 30 }), { minLength: 2, maxLength: 3 });
const marks = fc.array(fc.tuple(fc.nat(), fc.integer({ min: 1, max: 2 })), { maxLength: 6 });

test("the slices show every cell of a label, and start at one that holds some", () => {
  const holds = (shape, cells, label) => {
    const data = new Uint8Array(product(shape));
    for (const [cell, value] of cells) data[cell % data.length] = value;
    const own = [...data.keys()].filter((cell) => (label ? data[cell] === label : data[cell]));
    const extents = extentsOf({ data, shape }, label);
    expect(extents?.length).toBe(own.length > 0 ? shape.length : undefined);
    for (const [axis, { low, high, middle }] of (extents ?? []).entries()) {
      const places = own.map((cell) => positionOf(cell, shape)[axis]).sort((a, b) => a - b);
      expect(0 <= low && low <= middle && middle < high && high <= shape[axis]).toBe(true);
      expect(places.filter((place) => place < low || place >= high)).toEqual([]);
      expect(middle).toBe(places[(places.length - 1) >> 1]);
    }
  };
  fc.assert(fc.property(shapes, marks, fc.constantFrom(undefined, 1), holds), { seed: 1, numRuns: 60 });
});

test("a small organ is shown large", () => {
  const data = new Uint8Array(200 * 200).fill(1, 200 * 50 + 100, 200 * 50 + 110);
  for (const { low, high } of extentsOf({ data, shape: [200, 200] })) expect(high - low).toBeLessThan(25);
});
