import { evolveLabelsSync, labelFrames, voronoi } from "mcflow";
import { describe, expect, test } from "vitest";
import { history, junctionError, pairsOf, slopeOf, volumeRate } from "./grains.js";
import { fieldOf, maskOf } from "./shapes.js";
import { bothBackends, expectSameBits, expectWithin, on } from "./support.js";

const { acos, atan2, cos, hypot, PI, sin } = Math;
const cellsApart = (a, b) => a.data.filter((label, cell) => label !== b.data[cell]).length;
const ball = (shape, radius, spacing) => maskOf(shape, (...point) => hypot(...point) < radius, spacing);
const EQUAL = [1, 1, 1];

describe.each([
  ["along an axis", {}],
  ["turned", { turn: 0.4 }],
  ["on the diagonal", { turn: PI / 4 }],
  ["extruded", { depth: 2 }],
  ["extruded and turned", { depth: 2, turn: 0.6 }],
])("a travelling junction, %s,", (_, channel) => {
  test.each([
    [EQUAL, EQUAL, 0.04],
    [[1, 1, 0.5], EQUAL, 0.04],
    [[1, 1, 1.4], EQUAL, 0.04],
    [[1, 0.8, 1], EQUAL, 0.04],
    [[1, 1.2, 1], [1, 0.7, 0.5], 0.04],
    [EQUAL, [1, 0.3, 1], 0.04],
    [EQUAL, [1, 1, 0.1], 0.04],
    [[1, 1, 0.2], EQUAL, 0.1],
  ])("has its exact speed with the tensions %j and the mobilities %j", (tension, mobility, bound) => {
    expectWithin(junctionError(tension, mobility, channel), 0, bound);
  });
});

// Where the boundaries of a lens are arcs of circles, its thickness and its area give their angle with the flat one.
test.each([
  [0.5, 0.5],
  [1, 0],
  [1.4, 0],
  [1.4, 0.5],
])("a lens at rest on a boundary of tension %d, turned by %d, has Young's angle", (flat, turn) => {
  const half = acos(flat / 2);
  const shape = [150, 150];
  const frame = (y, x) => [cos(turn) * y + sin(turn) * x, cos(turn) * x - sin(turn) * y];
  // It starts with the wrong angle, as an ellipse.
  const labels = maskOf(shape, (y, x) => {
    const [across, along] = frame(y, x);
    return hypot(x, y) > 74 ? 3 : hypot(along / 54, across / (41 * half - 11)) < 1 ? 0 : across < 0 ? 1 : 2;
  });
  const options = { time: 2400, tension: pairsOf([1, 1, flat]), frozen: [3], keepVolume: "each" };
  const { data } = evolveLabelsSync(labels, options).labels;
  const across = fieldOf(shape, (y, x) => frame(y, x)[0]).data.filter((_, cell) => data[cell] === 0);
  const mean = (f) => across.reduce((sum, at) => sum + f(at), 0) / across.length;
  const variance = mean((at) => at * at) - mean((at) => at) ** 2;
  const varianceOverArea = (angle) => {
    let [moment, area] = [0, 0];
    for (let x = 0.0005; x < sin(angle); x += 0.001) {
      const height = Math.sqrt(1 - x * x) - cos(angle);
      [moment, area] = [moment + (0.004 * height ** 3) / 3, area + 0.004 * height];
    }
    return moment / area ** 2;
  };
  let angle = 0.3;
  while (varianceOverArea(angle) < variance / across.length) angle += 0.002;
  expectWithin((360 * angle) / PI, (360 * half) / PI, 2);
});

test.each([
  [{}],
  [{ tension: 0.5, mobility: 0.3 }],
  [{ tension: { pairs: [[0, 1, 0.4]] } }],
  [{ mobility: { default: 2, pairs: [[1, 0, 0.5]] } }],
  [{ timeStep: 1 }],
  [{}, [1, 0.6]],
])("a disk shrinks at 2π × tension × mobility with %j", (options, spacing) => {
  const factorOf = (value = 1) => value.pairs?.[0][2] ?? value;
  const rate = factorOf(options.tension) * factorOf(options.mobility);
  const disk = ball(spacing ? [110, 180] : [110, 110], 44, spacing);
  expectWithin(volumeRate(disk, 1, 500 / rate, options) / (-2 * PI * rate), 1, 0.01);
});

test.each([
  [[64, 64, 64]],
  [
    [32, 64, 64],
    [1.6, 1, 1],
  ],
])("a sphere in %j shrinks at its rate", (shape, spacing) => {
  const squaredRadius = ({ volumes }) => ((3 * volumes.get(1)) / (4 * PI)) ** (2 / 3);
  expectWithin(volumeRate(ball(shape, 22, spacing), 1, 48, {}, squaredRadius) / -4, 1, spacing ? 0.08 : 0.04);
});

test.each([
  [12, 1],
  [20, 0.5],
  [30, 2],
])("stored energy makes %d the critical radius, with a tension of %d", (critical, tension) => {
  const options = { time: critical ** 2 / tension, tension, mobility: 0.7, energy: new Map([[0, tension / critical]]) };
  for (const factor of [0.9, 1.1]) {
    const { volumes } = evolveLabelsSync(ball([100, 100], factor * critical), options);
    const radius = Math.sqrt(volumes.get(1) / PI) / critical;
    expect((radius - factor) / (factor - 1)).toBeGreaterThan(0.4);
  }
});

test("a flat boundary moves at mobility × the difference of the energies, on unequal spacing too", () => {
  for (const [axis, spacing] of [
    [0, [2, 1]],
    [1, [2, 1]],
    [1, [1, 1]],
  ]) {
    const halves = maskOf(axis ? [8, 260] : [260, 8], (...point) => point[axis] < -100, spacing);
    const options = {
      mobility: 0.5,
      energy: new Map([
        [0, 7.3],
        [1, 7],
      ]),
    };
    const length = halves.shape[1 - axis] * spacing[1 - axis];
    expectWithin(volumeRate(halves, 1, 1280, options) / (0.15 * length), 1, 0.03);
  }
});

test("frozen particles never change, and stop the growth sooner as their share rises", () => {
  const grains = voronoi({ shape: [160, 160], grains: 200, seed: 4, boundary: "periodic" });
  const left = [0, 32, 20].map((gap) => {
    const inParticle = (cell) =>
      hypot(((cell + 7 * Math.floor(cell / 160 / gap)) % gap) - 4, (Math.floor(cell / 160) % gap) - 4) < 3.6;
    const labels = { ...grains, data: Int32Array.from(grains.data, (id, cell) => (gap && inParticle(cell) ? -1 : id)) };
    const all = history(labels, { time: 3000, every: 1000, frozen: [-1], boundary: "periodic" });
    expect(all[2].labels.data.map((id) => id === -1)).toEqual(labels.data.map((id) => id === -1));
    if (gap) expect(all[1].volumes.size - all[2].volumes.size).toBeLessThanOrEqual(1);
    return all[2].volumes.size;
  });
  expect(left[1]).toBeGreaterThan(2 * left[0]);
  expect(left[2]).toBeGreaterThan(1.5 * left[1]);
});

test.each([0, 0.3, PI / 4])("a flat twin of 10 cells, turned by %d, stays", (turn) => {
  const depth = (y, x) => Math.abs(cos(turn) * y + sin(turn) * x);
  const twin = maskOf([90, 90], (y, x) => depth(y, x) < 5);
  const isMiddle = maskOf([90, 90], (y, x) => hypot(x, y) < 20).data;
  const inMiddle = ({ data }) => data.filter((id, cell) => id === 1 && isMiddle[cell]).length;
  expectWithin(inMiddle(evolveLabelsSync(twin, { time: 60 }).labels) / inMiddle(twin), 1, 0.04);
});

test("tensions that make a label wet a boundary get a warning that names the three", () => {
  const thirds = maskOf([40, 40], (y, x) => 1 + Math.floor((3 * (atan2(y, x) + PI)) / (2 * PI)));
  const warningOf = (value) => evolveLabelsSync(thirds, { time: 4, tension: { pairs: [[3, 1, value]] } }).warning;
  expect(warningOf(2.5)).toMatch(/label 2 will wet the boundary between 1 and 3/);
  expect(warningOf(1.9)).toBeUndefined();
});

describe.each([
  [[70, 300], 60],
  [[50, 30, 21], 20],
])("a material in %j", (shape, count) => {
  const grains = voronoi({ shape, grains: count, seed: 8 });
  const ids = [...new Set(grains.data)];
  const euler = new Map(ids.map((id) => [id, [(id * 7) % 20, (id * 3) % 11, 0]]));
  const material = {
    orientations: { euler, symmetry: "cubic" },
    mobility: { pairs: ids.slice(1).map((id, k) => [ids[k], id, 0.3]) },
    energy: new Map(ids.map((id) => [id, (id % 3) / 20])),
    frozen: [ids[2]],
  };

  test.each([[{}], [material]])("gives the same bits everywhere (%#)", (options) => {
    const run = { ...options, time: 10, keepState: true, boundary: options.frozen ? "neumann" : "periodic" };
    const depths = ({ state }) => state.cells.holderOverSecond;
    expectSameBits(evolveLabelsSync, grains, run, depths);
    const [a, b] = bothBackends.map((backend) => on(backend, evolveLabelsSync)(grains, run).state);
    expect(Object.keys(a.cells).filter((name) => cellsApart({ data: a.cells[name] }, { data: b.cells[name] }))).toEqual(
      [],
    );
  });

  test("goes on from its state: twenty short calls give what one long one does", () => {
    const whole = evolveLabelsSync(grains, { ...material, time: 22 }).labels;
    expect(cellsApart(whole, grains)).toBeGreaterThan(0.03 * grains.data.length);
    expect(cellsApart(history(grains, { ...material, time: 22, every: 1.1 }).at(-1).labels, whole)).toBe(0);
  });

  test("is not steered by its frames", async () => {
    let last;
    for await (const frame of labelFrames(grains, { ...material, time: 13, every: 1 })) last = frame;
    expect(cellsApart(last.labels, evolveLabelsSync(grains, { ...material, time: 13 }).labels)).toBe(0);
  });
});

test("a caller may change the tension between calls", () => {
  let last = { labels: ball([100, 100], 40) };
  const areas = [];
  for (let call = 0, exact = 0; call < 200; call++) {
    const tension = 1 + 0.5 * sin(call);
    last = evolveLabelsSync(last.labels, { time: 1.5, tension, state: last.state, keepState: true });
    exact -= 2 * PI * 1.5 * tension;
    areas.push([exact, last.volumes.get(1)]);
  }
  expectWithin(slopeOf(areas), 1, 0.02);
});

test.each([2, 4, 12])("a disk in a foil of %d cells between frozen air keeps most of its speed", (cells) => {
  const foil = maskOf([cells + 8, 64, 64], (z, y, x) => (Math.abs(z - 0.6) > cells / 2 ? 2 : hypot(x, y) < 22));
  const thickness = foil.data.filter((id) => id < 2).length / 64 ** 2;
  const speed = volumeRate(foil, 1, 128, { frozen: [2] }) / (-2 * PI * thickness);
  expectWithin(speed, 0.9, 0.1);
});

test.each([0, 1])("no energy drives a grain through a frozen wall of one cell, at the slope %d", (slope) => {
  const data = Uint8Array.from(
    { length: 1600 },
    (_, cell) => 1 + Math.sign((cell % 40) - 20 + slope * (Math.floor(cell / 40) - 20)),
  );
  const options = { time: 100, frozen: [1], energy: new Map([[2, 1]]) };
  expect(evolveLabelsSync({ data, shape: [40, 40] }, options).labels.data).toEqual(data);
});
