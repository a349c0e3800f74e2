import fc from "fast-check";
import * as mcflow from "mcflow";
import * as promised from "mcflow/async";
import ndarray from "ndarray";
import { describe, expect, test } from "vitest";
import { dense } from "../../dist/core/views.js";
import { bricks, disk } from "../node/shapes.js";
import { collect, refusal } from "../node/support.js";

/** The cells of a view, by the ndarray package's own indexing. */
function cellsOf(view) {
  const cells = view.dimension === 1 ? Array.from({ length: view.shape[0] }, (_, i) => view.get(i)) : [];
  for (let i = 0; view.dimension > 1 && i < view.shape[0]; i++) cells.push(...cellsOf(view.pick(i)));
  return cells;
}

/** The same grid, stored with its axes in the other order, mirrored, and amid other values. */
function asView({ data, shape }) {
  const padded = shape.map((length) => 2 * length + 1).reverse();
  const store = new data.constructor(padded.reduce((a, b) => a * b)).fill(7);
  const each = (value) => shape.map(() => value);
  const view = ndarray(store, padded)
    .lo(...each(1))
    .step(...each(-2))
    .transpose(...[...shape.keys()].reverse());
  const indices = cellsOf(ndarray(Int32Array.from(store.keys()), view.shape, view.stride, view.offset));
  for (const [cell, index] of indices.entries()) store[index] = data[cell];
  return view;
}

const field = disk(24, 7);
const mask = mcflow.toMask(field);
const labels = bricks(24);
const block = { data: new Uint8Array(6 * 8 * 10).fill(1, 170, 300), shape: [6, 8, 10] };

describe("a view", () => {
  test("is read as ndarray reads it, however it is sliced, stepped and transposed", () => {
    const axis = fc.record({
      length: fc.integer({ min: 2, max: 6 }),
      lo: fc.nat(1),
      step: fc.constantFrom(1, 2, -1, -3),
      rank: fc.nat(),
    });
    const property = fc.property(fc.array(axis, { minLength: 1, maxLength: 4 }), (axes) => {
      const shape = axes.map(({ length }) => length);
      const view = ndarray(
        Int16Array.from({ length: shape.reduce((a, b) => a * b) }, (_, cell) => cell),
        shape,
      )
        .lo(...axes.map(({ lo }) => lo))
        .step(...axes.map(({ step }) => step))
        .transpose(...[...axes.keys()].sort((a, b) => axes[a].rank - axes[b].rank));
      expect(dense(view, "grid")).toEqual({ data: Int16Array.from(cellsOf(view)), shape: view.shape });
    });
    fc.assert(property, { seed: 1, numRuns: 300 });
  });

  const flow = { time: 2 };
  test.each([
    ["toMask", field],
    ["signedDistance", mask],
    ["measure", field],
    ["contours", field],
    ["mesh", mcflow.signedDistance(block)],
    ["redistance", field],
    ["diffuse", field, { kernel: "explicit" }],
    ["evolveSync", field, flow],
    ["evolve", field, flow],
    ["frames", field, { ...flow, every: 1 }],
    ["evolveLabelsSync", labels, flow],
    ["evolveLabels", labels, flow],
    ["labelFrames", labels, { ...flow, every: 1 }],
    ["smooth", labels, { radius: 2 }],
    ["splitLabels", labels],
    ["grainsOf", mask],
    ["describeLabels", labels],
    ["fillLabels", labels, { missing: [labels.data[0]] }],
    ["outlines", labels],
    ["surfaces", block],
  ])("gives %s the result of the dense grid", async (name, grid, options) => {
    for (const call of [mcflow[name], promised[name]].filter(Boolean)) {
      const resultOf = (input) => (/rames$/.test(name) ? collect(call(input, options)) : call(input, options));
      expect(await resultOf(asView(grid))).toEqual(await resultOf(grid));
    }
  });

  test("may be an option, or the second grid", async () => {
    const forcing = { data: Float32Array.from(field.data.keys(), (cell) => cell / 1000), shape: field.shape };
    for (const run of [mcflow.evolve, mcflow.evolveSync]) {
      expect(await run(field, { ...flow, forcing: asView(forcing) })).toEqual(await run(field, { ...flow, forcing }));
    }
    for (const { dice } of (await mcflow.compare(labels, asView(labels))).values()) expect(dice).toBe(1);
  });

  test("may be written as stdlib, NumPy's ports and npyjs do", () => {
    const grid = { data: Int16Array.of(1, 2, 3, 4, 5, 6), shape: [2, 3] };
    const cells = (more) => [...dense({ ...grid, ...more }, "grid").data];
    expect(cells({ strides: [1, 2] })).toEqual([1, 3, 5, 2, 4, 6]);
    expect(cells({ fortranOrder: true })).toEqual([1, 3, 5, 2, 4, 6]);
    expect(cells({ strides: [6, 2] })).toEqual([1, 2, 3, 4, 5, 6]);
    expect(cells({ shape: [2, 2], offset: 2 })).toEqual([3, 4, 5, 6]);
  });

  test.each([
    [{ stride: [24, 2] }, /reads data\[0\] to data\[598\], but it has 576/],
    [{ stride: [-24, 1] }, /reads data\[-552\]/],
    [{ stride: [24] }, /stride must be an array of 2/],
    [{ stride: [24, 0.5] }, /stride must be/],
    [{ offset: Number.NaN }, /offset must be/],
  ])("is refused with %o", async (more, message) => {
    const view = { ...field, ...more };
    const refused = refusal("INVALID_GRID", message);
    expect(() => mcflow.measure(view)).toThrow(expect.objectContaining(refused));
    await expect(promised.measure(view)).rejects.toMatchObject(refused);
    await expect(mcflow.frames(view, { time: 1, every: 1 }).next()).rejects.toMatchObject(refused);
  });
});

describe("pixels", () => {
  test.each([3, 4])("of %i channels under the shape of one are refused with the remedy", async (channels) => {
    const pixels = { data: new Uint8Array(10 * 20 * channels), shape: [10, 20] };
    await expect(mcflow.smooth(pixels, { radius: 1 })).rejects.toThrow(/as if of \d channels.*extractChannel/);
  });

  const picture = (make, inside, outside) => ({
    data: make([...mask.data].flatMap((side) => (side ? inside : outside))),
    shape: [24, 24, inside.length],
  });
  const [clamped, bytes] = [Uint8ClampedArray, Uint8Array].map((Type) => (values) => Type.from(values));

  test.each([
    ["a canvas", clamped, [9, 0, 0, 255], [0, 0, 0, 0]],
    ["opaque colours", bytes, [9, 80, 0, 255], [0, 0, 0, 255]],
    ["black on nothing", bytes, [0, 0, 0, 255], [0, 0, 0, 0]],
    ["white on black", bytes, [255, 255, 255], [0, 0, 0]],
    ["sharp's colours", Buffer.from, [200, 10, 0], [0, 0, 90]],
    ["sharp's labels", Buffer.from, [1, 1, 1], [0, 0, 0]],
    ["grey with alpha", Buffer.from, [1, 255], [0, 255]],
  ])("of %s are refused, with the remedy", async (_, ...how) => {
    const refused = refusal("INVALID_GRID", /pixels of a picture.*shape \[24, 24\].*give it a spacing/);
    await expect(mcflow.smooth(picture(...how), { radius: 2 })).rejects.toMatchObject(refused);
    expect(() => mcflow.signedDistance(picture(...how))).toThrow(expect.objectContaining(refused));
    expect(mcflow.signedDistance({ ...picture(...how), spacing: [1, 1, 1] }).shape).toHaveLength(3);
  });

  test.each([
    [
      [1, 1, 1, 1],
      [0, 0, 0, 0],
    ],
    [
      [0, 255, 255, 0],
      [0, 0, 0, 0],
    ],
    [
      [1, 2, 3],
      [0, 0, 0],
    ],
  ])("are not seen in a thin volume of %j", (inside, outside) => {
    expect(mcflow.signedDistance(picture(bytes, inside, outside)).data.some((value) => value < 0)).toBe(true);
  });

  test.each([
    [{ width: 24, height: 24 }, /for a picture, pass one value for each pixel/],
    [{ dims: [1, 1, 24, 24] }, /for a tensor, pass \{ data, shape: dims \}/],
  ])("and tensors without a shape get a hint", (more, hint) => {
    expect(() => mcflow.signedDistance({ data: mask.data, ...more })).toThrow(hint);
  });
});

test("a Buffer comes back as a Buffer, and is left as it was", async () => {
  const grid = { data: Buffer.from(mask.data), shape: mask.shape };
  const results = [
    await mcflow.smooth(grid, { radius: 2 }),
    mcflow.fillLabels(grid, { missing: [0] }),
    mcflow.evolveLabelsSync(grid, { time: 4 }).labels,
    (await mcflow.evolveLabels(grid, { time: 4 })).labels,
    ...(await collect(mcflow.labelFrames(grid, { time: 4, every: 4 }))).map((frame) => frame.labels),
  ];
  expect(results.map(({ data }) => Buffer.isBuffer(data) && data.length)).toEqual(Array(6).fill(576));
  expect([...grid.data]).toEqual([...mask.data]);
});
