import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { seededRandom } from "../../dist/core/random.js";
import { crop } from "../../dist/core/region.js";
import { FlowError, smooth } from "../../dist/index.js";
import { distanceToEdge } from "../../dist/operators/distance/signed-distance.js";
import { smallGrids } from "../support/shapes.js";
import { bodyCells } from "./definitions.js";
import { bodiesOf, contactsOf, countsOf, facesOf, labelsOf, worstChange } from "./support.js";

const { abs, hypot } = Math;
const differences = (one, other) => one.data.filter((id, cell) => id !== other.data[cell]).length;
const cog = ([y, x]) => hypot(x, y) < 16 + 2 * Math.cos(13 * Math.atan2(y, x));

describe("smoothing", () => {
  test("without keepVolume is the flow for radius² / 2, in the unit of the spacing", async () => {
    const disk = labelsOf([60, 120], (point) => hypot(...point) < 2, [0.1, 0.05]);
    const { data } = await smooth(disk, { radius: 1, keepVolume: false });
    expect(countsOf({ data }).get(1) / countsOf(disk).get(1)).toBeCloseTo(3 / 4, 1);
  });

  test.each(["native", "wasm"])("makes a cog a disk of its area on %s", async (backend) => {
    const before = labelsOf([48, 48], cog);
    const after = await smooth(before, { radius: 4, backend });
    const disk = labelsOf([48, 48], (point) => hypot(...point) < Math.sqrt(16 ** 2 + 2));
    expect(worstChange(before, after)).toBeLessThanOrEqual(0.005);
    expect(differences(after, disk)).toBeLessThan(differences(before, disk) / 5);
  });

  test("takes the noise out of touching labels", async () => {
    const random = seededRandom(1);
    const half = ([z, y, x]) => (hypot(x, y, z) < 10 ? 1 + (x > 0) : 0);
    const clean = labelsOf([26, 26, 26], half);
    const noisy = labelsOf(clean.shape, (point) => half(point.map((x) => x + 3 * (random() - 0.5))));
    const after = await smooth(noisy, { radius: 1.5 });
    expect(worstChange(noisy, after)).toBeLessThanOrEqual(0.005);
    expect(facesOf(after)).toBeLessThan(1.1 * facesOf(clean));
    expect([0, 1, 2].map((label) => bodyCells(after, label).length)).toEqual([1, 1, 1]);
  });

  test("with open walls gives a cropped box the cells of a roomy one", async () => {
    const random = seededRandom(2);
    const roomy = labelsOf([30, 44, 44], ([z, y, x]) => hypot(x, y, z) + random() < 9 && 1 + (x > 2), [2, 1, 1]);
    const box = { low: [11, 13, 13], high: [19, 31, 31] };
    const after = await smooth({ ...crop(roomy, box), spacing: roomy.spacing }, { radius: 3, boundary: "open" });
    expect(after.data).toEqual(crop(await smooth(roomy, { radius: 3 }), box).data);
  });

  test("raises no pimple on a square", async () => {
    const square = labelsOf([40, 40], ([y, x]) => Math.max(abs(x), abs(y)) < 12);
    expect(facesOf(await smooth(square, { radius: 2 }))).toBeLessThanOrEqual(facesOf(square));
  });

  test("keeps the type, the values and the place, and leaves its input alone", async () => {
    const { shape, data } = labelsOf([48, 48], cog);
    const orientation = {
      origin: [1, 2],
      directions: [
        [0, 1],
        [1, 0],
      ],
    };
    const place = { shape, spacing: [2, 2], orientation, metadata: { unit: "mm" } };
    const expected = await smooth({ ...place, data }, { radius: 6 });
    for (const [Type, values] of [
      [Float32Array, [0, 255]],
      [Int16Array, [-7, 3]],
      [BigUint64Array, [0n, 2n ** 60n + 1n]],
    ]) {
      const convert = (mask) => Type.from(mask, (side) => values[side]);
      const input = { ...place, data: convert(data) };
      expect(await smooth(input, { radius: 6 })).toEqual({ ...place, data: convert(expected.data) });
      expect(input.data).toEqual(convert(data));
    }
  });

  test("works on the object, not on the scan around it", async () => {
    const lump = ([z, y, x]) => hypot(x, y, z) < 7 + Math.cos(5 * Math.atan2(y, x));
    const [small, large] = [
      [14, 60, 60],
      [40, 300, 300],
    ].map((shape) => labelsOf(shape, lump, [4, 0.8, 0.8]));
    // Two float32 copies of the scan would not fit.
    const after = await smooth(large, { radius: 2, maxMemory: 8 * large.data.length });
    expect(worstChange(large, after)).toBeLessThanOrEqual(0.005);
    expect(contactsOf(after)).toEqual(contactsOf(await smooth(small, { radius: 2 })));
  });

  test("spends nothing on the space between far objects", async () => {
    const pair = (size) =>
      labelsOf([size, size], (point) => cog(point.map((x) => x - Math.sign(point[0]) * (size / 2 - 40))));
    const far = pair(800);
    const after = await smooth(far, { radius: 3, maxMemory: 12 * far.data.length });
    expect(facesOf(after)).toBeLessThan(0.8 * facesOf(far));
    expect(contactsOf(after)).toEqual(contactsOf(await smooth(pair(200), { radius: 3 })));
  });

  test("goes through periodic walls", async () => {
    const before = labelsOf([48, 48], cog);
    const rolled = ({ shape, data }) => ({ shape, data: data.map((_, cell) => data[(cell + 24 * 48) % 48 ** 2]) });
    const options = { radius: 4, boundary: "periodic" };
    expect(differences(await smooth(rolled(before), options), rolled(await smooth(before, options)))).toBeLessThan(12);
  });
});

describe("nothing goes missing:", () => {
  test("a label of one cell and a sheet one cell thick", async () => {
    const label = ([z, y, x]) => (hypot(x - 7, y, z) < 0.5 ? 3 : hypot(x, y, z) > 9 ? 0 : x === 0 ? 2 : 1);
    const before = labelsOf([23, 23, 23], label);
    expect(worstChange(before, await smooth(before, { radius: 2.5 }))).toBeLessThanOrEqual(0.005);
  });

  test.each([undefined, false])("no gap opens between thin labels, with keepVolume %s", async (keepVolume) => {
    const bar = labelsOf([30, 60], ([y, x]) => (abs(y) < 2 && abs(x) < 24 ? 1 + (x > 0) : 0));
    const { data } = await smooth(bar, { radius: 4, keepVolume });
    const rows = Array.from({ length: 30 }, (_, y) => data.slice(60 * y, 60 * y + 60).join(""));
    expect(rows[15]).toMatch(/^0+1+2+0+$/);
    expect(rows.slice(13, 17).filter((row) => /10+2/.test(row))).toEqual([]);
  });

  test("a thin neck holds", async () => {
    const dumbbell = labelsOf([17, 17, 41], ([z, y, x]) => hypot(abs(x) - 12, y, z) < 6 || hypot(y, z, x / 10) < 1.2);
    expect(bodiesOf(await smooth(dumbbell, { radius: 2 }), 1)).toBe(1);
    expect(bodiesOf(await smooth(dumbbell, { radius: 2, keepVolume: false }), 1)).toBe(2);
  });

  test.each([[[44, 44]], [[26, 26, 26]]])("a thin shell in %j stays closed", async (shape) => {
    const shell = labelsOf(shape, (point) => abs(hypot(...point) - shape[0] / 2 + 4) < 0.7);
    expect(bodiesOf(await smooth(shell, { radius: 2 }), 0)).toBe(2);
  });

  test('a small body of a mask stays with keepVolume "each", and is noise without', async () => {
    const two = labelsOf([40, 60], ([y, x]) => hypot(x - 10, y) < 14 || hypot(x + 20, y) < 2);
    expect(bodiesOf(await smooth(two, { radius: 4 }), 1)).toBe(1);
    expect(bodiesOf(await smooth(two, { radius: 4, keepVolume: "each" }), 1)).toBe(2);
  });

  test("on any small grid, every label keeps its volume and maxShift holds", async () => {
    const options = fc.record({
      radius: fc.constantFrom(0, 0.01, 0.7, 1.5, 9),
      maxShift: fc.constantFrom(undefined, 0, 0.5, 1.1),
      boundary: fc.constantFrom("neumann", "periodic"),
      keepVolume: fc.constantFrom(undefined, "each"),
    });
    const grids = fc.oneof(
      ...[
        [0, 0, 1],
        [0, 1, 1, 1],
        [0, 0, 1, 2, -5],
      ].map((ids) => smallGrids(fc.constantFrom(...ids))),
    );
    const property = fc.asyncProperty(grids, options, async (before, settings) => {
      const after = await smooth(before, settings);
      expect(worstChange(before, after)).toBeLessThanOrEqual(0.005);
      const periodic = settings.boundary === "periodic";
      const depths = distanceToEdge(Int32Array.from(before.data), { ...before, periodic }, { band: 1e9 });
      const shift = settings.radius === 0 ? 0 : (settings.maxShift ?? settings.radius);
      return depths.every((depth, cell) => depth < shift || after.data[cell] === before.data[cell]);
    });
    await fc.assert(property, { seed: 1, numRuns: 80, endOnFailure: true });
  });
});

const three = { data: Uint8Array.of(0, 1, 2, 2), shape: [2, 2] };

test.each([
  [/radius must be/, three, {}],
  [/radius must be/, three, { radius: -1 }],
  [/unknown option "time"/, three, { radius: 1, time: 1 }],
  [/no meaning for labels/, three, { radius: 1, keepVolume: "total" }],
  [/whole labels, or probabilities/, { data: Float32Array.of(-3, 0.5), shape: [2] }, { radius: 1 }],
  [/finite, got NaN/, { data: Float32Array.of(0, NaN), shape: [2] }, { radius: 1 }],
  [/2000 cells of spacing 0.001/, { ...three, spacing: [0.001, 0.001] }, { radius: 2 }],
  [/lock names the label 5/, three, { radius: 1, lock: [5] }],
  [/one for each of the 2 axes/, three, { radius: 1, resample: [1, 1, 1] }],
  [/maxMemory/, three, { radius: 1, maxMemory: 10 }],
])("a refusal says %s", async (message, grid, options) => {
  const error = await smooth(grid, options).catch((thrown) => thrown);
  expect(error).toBeInstanceOf(FlowError);
  expect(error.message).toMatch(message);
});
