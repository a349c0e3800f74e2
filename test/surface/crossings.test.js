import { expect, test } from "vitest";
import { crossings, folds, leastAngles, welded } from "./crossings.js";

const FLOOR = [0, 0, 0, 4, 0, 0, 0, 4, 0];
const meshOf = (points, triangles) => ({ vertices: Float32Array.from(points), triangles: Uint32Array.from(triangles) });

test.each([
  ["passes through", [1, 1, -1, 1, 1, 1, 9, 9, 1], 1],
  ["passes through by the least float32", [1, 1, -(2 ** -149), 1, 1, 1, 2, 1, 1], 1],
  ["touches", [1, 1, 0, 1, 1, 1, 2, 1, 1], 0],
  ["passes by", [3, 3, -1, 3, 3, 1, 9, 9, 1], 0],
])("the check of crossings knows a triangle that %s another", (_, other, count) => {
  expect(crossings(meshOf([...FLOOR, ...other], [0, 1, 2, 3, 4, 5]))).toHaveLength(count);
});

test("it finds a crossing beside a shared vertex", () => {
  const parts = [meshOf(FLOOR, [0, 1, 2]), meshOf([0, 0, 0, 1, 1, -1, 1, 1, 1], [0, 1, 2]), meshOf(FLOOR, [2, 1, 0])];
  expect(crossings(welded(parts))).toEqual([[0, 1]]);
});

test("the corner of a cube has three folds, and angles of 45° and 60°", () => {
  const corner = meshOf([...FLOOR, 0, 0, 4], [0, 2, 1, 0, 1, 3, 0, 3, 2, 1, 2, 3]);
  expect(folds(corner)).toBe(3);
  expect(Array.from(leastAngles(corner), Math.round)).toEqual([45, 45, 45, 60]);
});
