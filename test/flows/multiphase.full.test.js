import { evolveLabelsSync, evolveSync, labelFrames, signedDistance, splitLabels, toMask, voronoi } from "mcflow";
import { describe, expect, test } from "vitest";
import { areaLawError, history, slopeOf } from "./grains.js";
import { fieldOf, maskOf, rolled } from "./shapes.js";
import { bothBackends, expectSameBits, expectWithin, on } from "./support.js";

const { floor, hypot, PI } = Math;
const cellsApart = (a, b) => a.data.filter((label, cell) => label !== b.data[cell]).length;

async function framesOf(labels, options) {
  const all = [];
  for await (const frame of labelFrames(labels, options)) all.push(frame);
  return all;
}

describe.each([3, 4, 5, 6, 7, 8, 9])("a grain of %d sides obeys dA/dt = (π/3)(n − 6)", (sides) => {
  test("however it is turned", () => {
    for (const turn of [0, 0.2 * sides, 1.7, 2.9]) expectWithin(areaLawError(sides, turn), 0, 0.025);
  });

  test("by the paper's scheme, at the error that it has", () => {
    for (const turn of [0, 1.7]) expectWithin(areaLawError(sides, turn, { kernel: "heat" }), 0, 0.1);
  });
});

test("in a network the area law has the slope 1, and no label appears where it was not a neighbour", () => {
  const options = { every: 4, boundary: "periodic" };
  const start = voronoi({ shape: [400, 400], grains: 130, seed: 1, boundary: "periodic" });
  const all = history(start, { ...options, time: 400 }).slice(24);
  const points = [];
  for (let first = 0; first + 15 < all.length; first += 15) {
    const run = all.slice(first, first + 16);
    for (const [id, sides] of run[0].neighbours) {
      if (run.some(({ neighbours }) => neighbours.get(id) !== sides)) continue;
      points.push([(PI / 3) * (sides - 6), slopeOf(run.map(({ time, volumes }) => [time, volumes.get(id)]))]);
    }
  }
  expectWithin(slopeOf(points), 1, 0.03);

  // A grain that vanishes leaves a gap of a few cells, which its neighbours fill in one step.
  const around = [-3, -2, -1, 0, 1, 2, 3];
  const strays = all.slice(1).flatMap(({ labels: { data } }, frame) => {
    const before = all[frame].labels.data;
    const at = (cell, y, x) => before[((floor(cell / 400) + y + 400) % 400) * 400 + ((cell + x + 400) % 400)];
    const changed = [];
    for (let cell = 0; cell < data.length; cell++) if (data[cell] !== before[cell]) changed.push(cell);
    return changed.filter((cell) => !around.some((y) => around.some((x) => at(cell, y, x) === data[cell])));
  });
  expect(strays).toEqual([]);
  const { labels, volumes } = all.at(-1);
  expect(new Set(splitLabels(labels, { boundary: "periodic" }).data).size).toBe(volumes.size);
});

// The arms of a junction that moves are curved, so its angles are read on shrinking rings, and followed to the centre.
test("a T becomes a junction of 120°", () => {
  const tee = maskOf([140, 140], (y, x) => (y < -8 ? 0 : x < 0 ? 1 : 2));
  const { labels } = evolveLabelsSync(tee, { time: 600 });
  const [ys, xs] = [0, 1].map((axis) => fieldOf(tee.shape, (...point) => point[axis]).data);
  const cells = [...labels.data.keys()];
  const meets = (cell) => new Set([0, 1, 140, 141].map((step) => labels.data[cell + step] ?? labels.data[cell])).size;
  const junction = cells.find((cell) => cell % 140 < 139 && meets(cell) === 3);
  const arm = cells.filter((cell) => labels.data[cell] === 0 && labels.data[cell + 140] > 0);
  for (const side of [-1, 1]) {
    const chords = [];
    const along = (cell) => side * (xs[cell] - xs[junction] - 0.5);
    const near = arm.filter((cell) => along(cell) > 0 && along(cell) < 40);
    for (let from = 0; from <= 20; from += 2) {
      const piece = near.filter((cell) => along(cell) > from && along(cell) < from + 20);
      chords.push([from + 10, Math.atan(-slopeOf(piece.map((cell) => [along(cell), ys[cell]])))]);
    }
    const bend = slopeOf(chords);
    const tilt = chords.reduce((sum, [at, angle]) => sum + angle - bend * at, 0) / chords.length;
    expectWithin(90 + (180 * tilt) / PI, 120, 3);
  }
});

test.each([
  [[70, 90], undefined, 100],
  [[50, 110], [1.4, 0.8], 100],
  [[34, 34, 44], undefined, 24],
])("two labels in %j move as one shape does", (shape, spacing, time) => {
  const size = shape.length === 2 ? 24 : 13;
  const mask = maskOf(shape, (...point) => hypot(...point.with(-1, point.at(-1) / 1.4)) < size, spacing);
  const options = { time, timeStep: 4 };
  const shapeFlow = toMask(evolveSync(signedDistance(mask), options).field);
  expect(cellsApart(evolveLabelsSync(mask, options).labels, shapeFlow)).toBeLessThan(
    0.02 * cellsApart(mask, shapeFlow),
  );
});

test("the mean area of many grains grows linearly", async () => {
  const grains = voronoi({ shape: [320, 320], grains: 500, seed: 3, boundary: "periodic" });
  const all = await framesOf(grains, { time: 480, every: 40, boundary: "periodic" });
  const curve = all.slice(2).map(({ time, volumes }) => [time, 320 ** 2 / volumes.size]);
  const rate = slopeOf(curve);
  expectWithin(rate, 1.1, 0.25);
  for (const [time, area] of curve) expectWithin((curve[5][1] + rate * (time - curve[5][0])) / area, 1, 0.08);

  const { volumes, vanished, neighbours } = all.at(-1);
  expect([...volumes.keys(), ...vanished].sort()).toEqual([...all[0].volumes.keys()].sort());
  expect([...volumes.values()].reduce((sum, volume) => sum + volume)).toBe(320 ** 2);
  // Euler's formula on a torus.
  expectWithin([...neighbours.values()].reduce((sum, sides) => sum + sides) / neighbours.size, 6, 0.05);
});

describe("labels", () => {
  const grains = voronoi({ shape: [48, 56], grains: 14, seed: 2 });
  const plain = evolveLabelsSync(grains, { time: 60 });
  const ids = [...new Set(grains.data)].sort((a, b) => a - b);

  test.each(
    [
      [Int8Array, (k) => 19 * k - 128],
      [Uint8Array, (k) => 19 * k],
      [Uint8ClampedArray, (k) => 242 + k],
      [Int16Array, (k) => 5000 * k - 32768],
      [Uint16Array, (k) => 65522 + k],
      [Int32Array, (k) => k - 2 ** 31],
      [Uint32Array, (k) => 2 ** 32 - 14 + k],
      [Float32Array, (k) => k - 5],
      [Float64Array, (k) => 2 ** 52 + k],
      [BigInt64Array, (k) => BigInt(k) - 2n ** 63n],
      [BigUint64Array, (k) => 2n ** 64n - 14n + BigInt(k)],
    ].map(([Type, idOf]) => ({ Type, idOf })),
  )("keep their ids and their type in $Type.name", ({ Type, idOf }) => {
    const renamed = (label) => idOf(ids.indexOf(label));
    const result = evolveLabelsSync({ ...grains, data: Type.from(grains.data, renamed) }, { time: 60 });
    expect(result.labels.data).toEqual(Type.from(plain.labels.data, renamed));
    expect(result.vanished).toEqual(plain.vanished.map(renamed));
    expect(result.volumes).toEqual(new Map([...plain.volumes].map(([label, volume]) => [renamed(label), volume])));
  });

  test("move alike in whatever order their ids are", () => {
    const reversed = evolveLabelsSync({ ...grains, data: grains.data.map((label) => -label) }, { time: 60 });
    expect(plain.vanished.length).toBeGreaterThan(0);
    expect(cellsApart({ data: reversed.labels.data.map((label) => -label) }, plain.labels)).toBeLessThanOrEqual(2);
  });

  test("move alike on WASM", () => {
    const [a, b] = bothBackends.map((backend) => on(backend, evolveLabelsSync)(grains, { time: 60 }).labels);
    expect(cellsApart(a, b)).toBeLessThanOrEqual(2);
  });

  test("do not feel periodic walls", () => {
    const evolved = (labels) => evolveLabelsSync(labels, { time: 40, boundary: "periodic" }).labels;
    expect(cellsApart(evolved(rolled(grains, [21, 13])), rolled(evolved(grains), [21, 13]))).toBeLessThanOrEqual(2);
  });

  test("scale with the spacing", () => {
    const { labels, volumes } = evolveLabelsSync({ ...grains, spacing: [0.25, 0.25] }, { time: 60 / 16 });
    expect(labels.data).toEqual(plain.labels.data);
    expect([...volumes.values()]).toEqual([...plain.volumes.values()].map((cells) => cells / 16));
  });

  test.each([0.5, 2.5])("change only within a maxShift of %d", (maxShift) => {
    const { labels } = evolveLabelsSync(grains, { time: 60, maxShift });
    const depths = new Map(
      ids.map((id) => [id, signedDistance({ ...grains, data: grains.data.map((label) => label === id) }).data]),
    );
    const changed = [...grains.data.keys()].filter((cell) => labels.data[cell] !== grains.data[cell]);
    expect(changed.filter((cell) => -depths.get(grains.data[cell])[cell] >= maxShift)).toEqual([]);
    expect(changed.length > 0).toBe(maxShift > 0.5);
  });
});

test("ties are settled alike at every vector level and thread count", () => {
  const squares = maskOf([200, 200], (y, x) => (7 * floor(y / 10 + 10) + 3 * floor(x / 10 + 10)) % 23);
  for (const keepVolume of [undefined, "each"]) {
    expectSameBits(evolveLabelsSync, squares, { time: 12, keepVolume }, ({ labels }) => labels.data);
  }
});

test.each([
  [[120, 120], 24, 200],
  [[30, 32, 34], 10, 24],
])("with keepVolume, grains in %j change their shape and not their size", (shape, count, time) => {
  const grains = voronoi({ shape, grains: count, seed: 5 });
  const before = evolveLabelsSync(grains, { time: 0 }).volumes;
  const { labels, volumes, vanished } = evolveLabelsSync(grains, { time, keepVolume: "each" });
  expect(vanished).toEqual([]);
  expect(cellsApart(labels, grains)).toBeGreaterThan(0.03 * grains.data.length);
  for (const [label, cells] of before) expectWithin(volumes.get(label), cells, 0.03 * Math.max(cells, 300));
});

test("one label is ordinary input, and a last boundary that vanishes ends the run", () => {
  const one = evolveLabelsSync(
    maskOf([9, 7], () => 5),
    { time: 10 },
  );
  expect([one.extinct, one.steps, one.volumes, one.vanished]).toEqual([true, 0, new Map([[5, 63]]), []]);
  const disk = evolveLabelsSync(
    maskOf([60, 60], (y, x) => hypot(x, y) >= 16),
    { time: 1000 },
  );
  expect([disk.extinct, disk.vanished]).toEqual([true, [0]]);
  expectWithin(disk.time, 128, 10);
});
