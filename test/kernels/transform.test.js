import { describe, expect, test } from "vitest";
import { chooseBackend } from "../../dist/kernels/choose.js";
import { everyBackend } from "../support/backends.js";

const size = (shape) => shape.reduce((product, length) => product * length, 1);
const noise = (shape) => Float32Array.from({ length: size(shape) }, (_, i) => (Math.sin(i + 1) * 43758.5453) % 1);

/** The matrices, as FFTW's manual defines them: the weight of input j in output k. */
const hartley = (j, k, n) => Math.cos((2 * Math.PI * j * k) / n) + Math.sin((2 * Math.PI * j * k) / n);
const dct2 = (j, k, n) => 2 * Math.cos((Math.PI * (j + 0.5) * k) / n);
const dct3 = (j, k, n) => (j === 0 ? 1 : dct2(k, j, n));

function byDefinition(values, shape, weight) {
  return shape.reduce((from, n, axis) => {
    const stride = size(shape.slice(axis + 1));
    return from.map((_, cell) => {
      const k = Math.floor(cell / stride) % n;
      let sum = 0;
      for (let j = 0; j < n; j++) sum += weight(j, k, n) * from[cell + (j - k) * stride];
      return sum;
    });
  }, Float64Array.from(values));
}

function transformed(backend, values, shape, periodic, directions, threads = 1) {
  const workspace = chooseBackend(backend).open(threads);
  const block = workspace.floats(values.length);
  block.view.set(values);
  const transform = workspace.transform(block, shape, periodic);
  for (const direction of directions) transform[direction]();
  const result = block.view.slice();
  workspace.dispose();
  return result;
}

function relativeError(actual, expected) {
  const norm = (values) => Math.sqrt(values.reduce((sum, value) => sum + value * value, 0));
  return norm(Float64Array.from(actual, (value, i) => value - expected[i])) / norm(expected);
}

const lines = [...Array.from({ length: 70 }, (_, i) => [i + 1]), [74], [121], [127], [210], [256], [509]];
const boxes = [
  [9, 37],
  [1, 20],
  [20, 1],
  [16, 24],
  [5, 1, 7],
  [12, 11, 10],
  [3, 4, 5, 6],
  [2, 1, 2, 3, 1, 2, 2, 3],
];
const large = [[100003], [65536], [3, 70001], [211, 360], [47, 64, 45], [523, 521]];

describe.each(everyBackend)("transforms on $name", ({ options: { backend }, use }) => {
  test.each([
    ["the DCT-II", false, "forward", dct2],
    ["the DCT-III", false, "backward", dct3],
    ["the Hartley transform", true, "forward", hartley],
    ["the Hartley transform backward", true, "backward", hartley],
  ])("%s equals its definition", (_, periodic, direction, weight) => {
    use();
    for (const shape of [...lines, ...boxes]) {
      const values = noise(shape);
      const result = transformed(backend, values, shape, periodic, [direction]);
      expect(relativeError(result, byDefinition(values, shape, weight)), `shape ${shape}`).toBeLessThan(2e-6);
    }
  });

  test.each([false, true])("large and prime shapes agree with the addon and come back, periodic: %s", (periodic) => {
    use();
    for (const shape of large) {
      const values = noise(shape);
      const modes = transformed(backend, values, shape, periodic, ["forward"]);
      expect(relativeError(modes, transformed("native", values, shape, periodic, ["forward"]))).toBeLessThan(2e-6);
      const scale = size(shape) * (periodic ? 1 : 2 ** shape.length);
      const back = transformed(backend, modes, shape, periodic, ["backward"]).map((value) => value / scale);
      expect(relativeError(back, values), `shape ${shape}`).toBeLessThan(2e-6);
    }
  });

  test("the bits do not depend on the number of threads", () => {
    use();
    const shape = [47, 64, 45];
    const withThreads = (threads) => transformed(backend, noise(shape), shape, false, ["forward", "backward"], threads);
    expect(relativeError(withThreads(5), withThreads(1))).toBe(0);
  });
});
