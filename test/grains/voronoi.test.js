import { expect, test } from "vitest";
import { positionOf } from "../../dist/core/grid.js";
import { voronoi } from "../../dist/grains/voronoi.js";
import { spreadSites } from "../../dist/operators/distance/nearest.js";

test.each([false, true])("every cell gets its nearest site (periodic: %s)", (periodic) => {
  const box = { shape: [7, 19, 23], spacing: [2.5, 1, 0.7], periodic };
  const sites = new Int32Array(7 * 19 * 23);
  const positions = Array.from({ length: 20 }, (_, site) => {
    const cell = (site * 1237) % sites.length;
    sites[cell] = site + 1;
    return positionOf(cell, box.shape);
  });
  spreadSites(sites, Float64Array.from(positions.flat()), box);
  const apart = (cells, axis) => Math.min(cells, periodic ? box.shape[axis] - cells : Infinity) * box.spacing[axis];
  for (const [cell, site] of sites.entries()) {
    const here = positionOf(cell, box.shape);
    const distances = positions.map((there) => Math.hypot(...here.map((i, a) => apart(Math.abs(i - there[a]), a))));
    expect(distances[site - 1]).toBeCloseTo(Math.min(...distances), 9);
  }
});

test.each([1, 50, 600])("%i grains have the ids from 1, and are the same each time", (grains) => {
  const make = (seed) => voronoi({ shape: [20, 30], grains, seed, boundary: "periodic" }).data;
  expect([...new Set(make(3))].sort((a, b) => a - b)).toEqual(Array.from({ length: grains }, (_, i) => i + 1));
  expect(make(3)).toEqual(make(3));
});

test("another seed gives other grains", () => {
  const make = (seed) => voronoi({ shape: [20, 30], grains: 50, seed }).data;
  expect(make(4)).not.toEqual(make(3));
});

test("impossible requests are refused by name", () => {
  expect(() => voronoi({ shape: [2, 2], grains: 5 })).toThrow(/grains must be at most the number of cells, 4/);
  expect(() => voronoi({ grains: 5 })).toThrow(/shape must be/);
  expect(() => voronoi({ shape: [9], grains: 5, spacing: [1, 1] })).toThrow(/spacing must be/);
});
