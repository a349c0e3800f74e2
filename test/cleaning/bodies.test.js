// `merge`, `minVolume`, `keepLargest` and `fillHoles`, against their definitions by flooding.
import { describe, expect, test } from "vitest";
import { finish } from "../../dist/core/plan.js";
import { compare, jointSurface, outlines, smooth, surfaces } from "../../dist/index.js";
import { planSmoothing } from "../../dist/segmentation/plan-smoothing.js";
import { countsOf, labelsOf } from "../segmentation/support.js";
import { floods, neighboursOf, randomMap } from "./support.js";

const clean = (grid, options) => finish(planSmoothing(grid, { radius: 0, threads: 1, ...options }));
const row = (...ids) => ({ data: Uint8Array.from(ids), shape: [1, ids.length] });
const picture = (text) => {
  const rows = text.trim().split(/\s+/);
  return { data: Uint8Array.from(rows.join(""), (id) => Number(id) || 0), shape: [rows.length, rows[0].length] };
};

describe("on random maps", () => {
  const seeds = Array.from({ length: 60 }, (_, seed) => seed + 1);
  const bodiesIn = (grid, periodic) => floods(grid, (a, b) => a === b && a !== 0, true, periodic);

  test.each(["minVolume", "keepLargest"])("%s takes just the bodies that it should, and leaves no hole", (name) => {
    let removed = 0;
    for (const seed of seeds) {
      const [grid, periodic] = [randomMap(seed), seed % 3 === 0];
      const volume = grid.spacing.reduce((product, step) => product * step);
      const options = { [name]: name === "keepLargest" || 4 * volume, boundary: periodic ? "periodic" : "neumann" };
      const { segmentation, cleaning } = clean(grid, options);
      const bodies = bodiesIn(grid, periodic).filter(([cell]) => grid.data[cell] !== 0);
      const labelOf = (body) => grid.data[body[0]];
      const isLargest = (body) =>
        body === bodies.filter((other) => labelOf(other) === labelOf(body)).sort((a, b) => b.length - a.length)[0];
      const going = bodies.filter((body) => (name === "minVolume" ? body.length < 4 : !isLargest(body)));
      const gone = new Set(going.flat());
      expect(grid.data.every((id, cell) => gone.has(cell) || segmentation.data[cell] === id)).toBe(true);
      for (const body of going) {
        const around = body.flatMap((cell) => neighboursOf(grid.shape, cell, false, periodic));
        const taker = segmentation.data[body[0]];
        if (around.some((cell) => grid.data[cell] === 0)) expect(taker).toBe(0);
        else if (around.some((cell) => !gone.has(cell))) expect(taker).not.toBe(0);
      }
      const left = bodiesIn(segmentation, periodic).filter(([cell]) => segmentation.data[cell] !== 0);
      if (name === "minVolume") expect(left.filter((body) => body.length < 4)).toEqual([]);
      else expect(left.length).toBe(new Set(bodies.map(labelOf)).size);
      expect(cleaning[name].cells).toBe(grid.data.filter((id, cell) => segmentation.data[cell] !== id).length);
      removed += cleaning[name].bodies;
    }
    expect(removed).toBeGreaterThan(200);
  });

  test("fillHoles fills the background that a mask cuts off from the walls", () => {
    let filled = 0;
    for (const seed of seeds) {
      const labels = randomMap(seed);
      const grid = { ...labels, data: labels.data.map((id) => Number(id > 0)) };
      const faces = 2 * grid.shape.filter((length) => length > 1).length;
      const expected = grid.data.slice();
      for (const body of floods(grid, (a, b) => a === 0 && b === 0, false)) {
        if (body.every((cell) => neighboursOf(grid.shape, cell).length === faces)) {
          for (const cell of body) expected[cell] = 1;
        }
      }
      const { segmentation, cleaning } = clean(grid, { fillHoles: true });
      expect(segmentation.data).toEqual(expected);
      filled += cleaning.fillHoles.bodies;
    }
    expect(filled).toBeGreaterThan(100);
  });

  test("fillHoles gives a body of the background to the label beside it that bars every way to a wall", () => {
    const counts = { filled: 0, aroundIslands: 0, left: 0 };
    for (const seed of seeds.filter((seed) => seed % 4 < 3)) {
      const { data: noisy, ...box } = randomMap(seed);
      const [data, { shape }] = [noisy.map((id) => [0, 1, 1, 1, 1, 2][id]), box];
      const faces = 2 * shape.filter((length) => length > 1).length;
      const [beside, around] = [false, true].map((diagonal) =>
        Array.from(data, (_, cell) => neighboursOf(shape, cell, diagonal)),
      );
      // A way leads through faces, and within a label through edges and corners too.
      const escapes = (body, barred) => {
        const reached = new Set(body);
        for (const cell of reached) {
          if (beside[cell].length < faces) return true;
          const within = around[cell].filter((near) => data[cell] !== 0 && data[near] === data[cell]);
          for (const near of [...beside[cell], ...within]) if (data[near] !== barred) reached.add(near);
        }
        return false;
      };
      const expected = data.slice();
      for (const body of floods({ data, shape }, (a, b) => a === 0 && b === 0, false)) {
        const touched = [...new Set(body.flatMap((cell) => beside[cell].map((near) => data[near])))].filter(Boolean);
        const label = touched.find((barred) => !escapes(body, barred)) ?? 0;
        for (const cell of body) expected[cell] = label;
        counts[label === 0 ? "left" : touched.length > 1 ? "aroundIslands" : "filled"]++;
      }
      expect(clean({ data, ...box }, { fillHoles: true }).segmentation.data).toEqual(expected);
    }
    expect(Math.min(...Object.values(counts))).toBeGreaterThan(20);
  });
});

test.each([
  ["between two labels stays", "1122 1..2 1122", "1122 1..2 1122"],
  ["at a wall stays", "1.1 111", "1.1 111"],
  ["closed at its corners only is filled", ".1. 1.1 .1.", ".1. 111 .1."],
  ["around an island is filled", "11111 1...1 1.2.1 1...1 11111", "11111 11111 11211 11111 11111"],
  ["goes to the innermost label", "11111 12221 12.21 12221 11111", "11111 12221 12221 12221 11111"],
  [
    "between two labels within a third stays",
    "111111 122331 12..31 122331 111111",
    "111111 122331 12..31 122331 111111",
  ],
])("a hole %s", (_, before, after) => {
  expect(clean(picture(before), { fillHoles: true }).segmentation.data).toEqual(picture(after).data);
});

test("between periodic walls a hole may lie across one, and a channel is no hole", () => {
  const options = { fillHoles: true, boundary: "periodic" };
  const { segmentation } = clean(picture("1111 .11. 1111 .... 1111"), options);
  expect(segmentation.data).toEqual(picture("1111 1111 1111 .... 1111").data);
});

test("the steps act in their order, and the summary counts each", () => {
  const grid = picture("11122..3 1.122... 11122.11 .......1");
  const { segmentation, cleaning } = clean(grid, { fillHoles: true, keepLargest: true, minVolume: 2, merge: [[1, 2]] });
  expect(segmentation.data).toEqual(picture("11111... 11111... 11111... ........").data);
  expect(cleaning).toEqual({
    merge: { labels: 1, cells: 6 },
    minVolume: { bodies: 1, cells: 1 },
    keepLargest: { bodies: 1, cells: 3 },
    fillHoles: { bodies: 1, cells: 1 },
  });
});

test("labels that smooth leaves alone are not cleaned", () => {
  const grid = picture("111.222.1 1.1.2.2.. 111.222.2");
  const options = { keepLargest: true, fillHoles: true };
  const expected = picture("111.222.. 111.2.2.. 111.222.2").data;
  expect(clean(grid, { ...options, only: [1] }).segmentation.data).toEqual(expected);
  expect(clean(grid, { ...options, lock: [2] }).segmentation.data).toEqual(expected);
  expect(clean(grid, { ...options, lock: [0] }).segmentation.data).toEqual(grid.data);
});

test("a contact through a speck goes with the speck, unless each body is kept", async () => {
  const grid = picture("1111....2222 1111...12222 1111....2222 1111....2222");
  expect((await smooth(grid, { radius: 1 })).data[19]).not.toBe(1);
  expect((await smooth(grid, { radius: 1, keepVolume: "each" })).data.join("")).toMatch(/12/);
});

test("without a background, bodies that nothing can take stay", () => {
  expect([...clean(row(1, 2, 2), { minVolume: 9, background: null }).segmentation.data]).toEqual([1, 2, 2]);
});

describe("merge", () => {
  test.each([
    [[[2, 1]], [0, 2, 2, 3]],
    [[[0, 3]], [0, 1, 2, 0]],
    [[[3, 0]], [3, 1, 2, 3]],
    [[[9, 1, 3]], [0, 9, 2, 9]],
  ])("%j", (merge, ids) => {
    expect([...clean(row(0, 1, 2, 3), { merge }).segmentation.data]).toEqual(ids);
  });

  test("tells apart ids that differ in their last bit", async () => {
    const ids = [0n, 2n ** 63n, 2n ** 63n + 1n, 2n ** 63n + 2n];
    const { data } = await smooth(
      { data: BigUint64Array.from(ids), shape: [4] },
      { radius: 0, merge: [[ids[3], ids[1]]] },
    );
    expect([...data]).toEqual([0n, ids[3], ids[2], ids[3]]);
  });
});

test.each([
  [{ merge: [1, 2] }, /merge must be an array of lists/],
  [{ merge: [[]] }, /merge must be an array of lists/],
  [{ merge: [[1, 7]] }, /merge names the label 7, which no cell has/],
  [{ merge: [[300, 1]] }, /label 300, which a Uint8Array cannot hold/],
  [
    {
      merge: [
        [1, 2],
        [2, 3],
      ],
    },
    /label 2 in two lists/,
  ],
  [{ minVolume: -1 }, /minVolume must be/],
  [{ keepLargest: 2 }, /keepLargest must be/],
  [{ interpolate: "depth" }, /interpolate must be/],
])("refuses %j", (options, message) => {
  expect(() => clean(row(0, 1, 2, 3), options)).toThrow(message);
});

describe("a hollow ball of two labels, with a speck", () => {
  const labelAt = ([z, y, x]) => {
    const r = Math.hypot(z, y, x);
    return r > 3 && r < 7 ? 1 + Number(x > 0) : Number(Math.hypot(z - 8, y - 8, x - 8) < 1);
  };
  const [dirty, ball] = [labelAt, (p) => Number(Math.hypot(...p) < 7)].map((at) => labelsOf([20, 20, 20], at));
  const options = { merge: [[1, 2]], minVolume: 20, fillHoles: true };

  test("is smoothed as the ball is: the speck's volume goes with it", async () => {
    const smoothed = await smooth(dirty, { ...options, radius: 2 });
    expect(countsOf(smoothed)).toEqual(countsOf(ball));
    expect((await compare(smoothed, await smooth(ball, { radius: 2 }))).get(1).dice).toBe(1);
  });

  test("has the ball's surface", async () => {
    expect(await surfaces(dirty, options)).toEqual(await surfaces(ball));
    expect(await jointSurface(dirty, options)).toEqual(await jointSurface(ball));
  });

  test("has no place among the labels of its joint surface for one that has gone", async () => {
    expect((await jointSurface(dirty, { merge: [[1, 2]], minVolume: 1e6 })).labels).toEqual([]);
  });

  test("has the disc's outline, as probabilities too", async () => {
    const slice = ({ data }) => ({ data: data.slice(4000, 4400), shape: [20, 20] });
    expect(await outlines(slice(dirty), options)).toEqual(await outlines(slice(ball)));
    const soft = (grid) => ({ ...grid, data: Float32Array.from(grid.data, (id) => (id ? 0.9 : 0.2)) });
    expect(await outlines(soft(slice(dirty)), { fillHoles: true })).toEqual(await outlines(soft(slice(ball))));
  });
});
