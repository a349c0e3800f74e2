import { compare, smooth } from "mcflow";
import { readGrid, writeGrid } from "mcflow/io";
import { expect, test } from "vitest";
import { seededRandom } from "../../dist/core/random.js";
import { smoothFile } from "../commands/support.js";
import { scratch } from "../io/support.js";
import { blanked, every } from "./drawing.js";

const at = scratch();

/** The probabilities of a ball in a cube of 24, which has so many cells to a side. */
function ballOf(side, noiseAt = () => 0) {
  const step = 24 / side;
  const data = Float32Array.from({ length: side ** 3 }, (_, cell) => {
    const [x, y, z] = [1, side, side ** 2].map((stride) => ((Math.floor(cell / stride) % side) + 0.5) * step);
    const distance = Math.hypot(x - 11.7, y - 12.2, z - 12.4);
    return 1 / (1 + Math.exp(distance - 8 + noiseAt(distance)));
  });
  return { data, shape: [side, side, side], spacing: [step, step, step] };
}
const cut = (grid) => ({ ...grid, data: Uint8Array.from(grid.data, (value) => value >= 0.5) });
const wrongIn = ({ data }, truth) => data.filter((value, cell) => value !== truth.data[cell]).length;

test("smooth makes a mask of probabilities, with less noise, as the command does", async () => {
  const random = seededRandom(1);
  const [noisy, truth] = [ballOf(24, () => 3 * (random() - 0.5)), cut(ballOf(24))];
  expect((await smooth(noisy, { radius: 0 })).data).toEqual(Float32Array.from(cut(noisy).data));
  const result = await smooth(noisy, { radius: 2 });
  expect(wrongIn(result, truth)).toBeLessThan(0.5 * wrongIn(cut(noisy), truth));
  await writeGrid(at("soft.nrrd"), noisy);
  await smoothFile({ input: at("soft.nrrd"), output: at("mask.nrrd"), settings: { radius: 2 } });
  expect((await readGrid(at("mask.nrrd"))).data).toEqual(Uint8Array.from(result.data));
});

test.each([9, 10, 11])("their values place an edge at %i, between the centres of coarse cells", async (edge) => {
  const data = Float32Array.from({ length: 25 }, (_, cell) => 1 / (1 + Math.exp((4 * (cell % 5) + 2 - edge) / 4)));
  const fine = await smooth({ data, shape: [5, 5], spacing: [4, 4] }, { radius: 0, resample: 1 });
  expect(fine.data.subarray(200, 220).indexOf(0)).toBe(edge);
});

test("they are cleaned as their mask is, and what is filled in stays", async () => {
  const hollow = blanked(
    ballOf(24, (distance) => (distance < 3 ? 20 : 0)),
    every(3),
  );
  const result = await smooth(hollow, { radius: 2, interpolate: true, fillHoles: true });
  expect((await compare(cut(ballOf(24)), result)).get(1).dice).toBeGreaterThan(0.95);
  expect(result.data[12 * (24 ** 2 + 24 + 1)]).toBe(1);
});

test("floats that are whole numbers are labels, and keep their type", async () => {
  const data = Float64Array.of(0, 1, 1, 3);
  expect((await smooth({ data, shape: [2, 2] }, { radius: 0 })).data).toEqual(data);
});
