// Files that are cropped to their content, or whose axes are not square.
import { voronoi } from "mcflow";
import { compare, info, mesh, run, smooth } from "mcflow/commands";
import { writeGrid } from "mcflow/io";
import { beforeAll, expect, test } from "vitest";
import { positionOf, product } from "../../dist/core/grid.js";
import { crop } from "../../dist/core/region.js";
import { scratch } from "../io/support.js";

const at = scratch();
const SQUARE = [
  [1, 0, 0],
  [0, 1, 0],
  [0, 0, 1],
];
const [shape, spacing] = [
  [18, 36, 38],
  [2, 1, 1],
];
const depthOf = (cell) =>
  9.5 - Math.hypot(...positionOf(cell, shape).map((index, k) => (index - shape[k] / 2) * spacing[k]));
const placed = (grid, origin, directions = SQUARE) => ({
  ...grid,
  spacing,
  orientation: { origin, directions, space: "LPS" },
});
const whole = placed(
  { shape, data: Uint8Array.from({ length: product(shape) }, (_, cell) => depthOf(cell) > 0) },
  [3, -7, 18],
);
const box = { low: [5, 9, 10], high: [14, 28, 29] };
const cropped = placed(crop(whole, box), [13, 2, 28]);

async function noted(command, input, options) {
  const notes = [];
  return { ...(await command(at(input), { ...options, onNote: (note) => notes.push(note) })), notes: notes.join("\n") };
}

beforeAll(async () => {
  await writeGrid(at("whole.nrrd"), whole);
  await writeGrid(at("cropped.nrrd"), cropped);
  await writeGrid(at("said.nrrd"), { ...cropped, metadata: { cropped: [true, true, true] } });
});

test("a box that looks cropped gets a note, and with open walls it flows as the whole scan does", async () => {
  const [alone, reflected, open] = [
    await noted(run, "whole.nrrd", { time: 5, output: at("alone.nrrd") }),
    await noted(run, "cropped.nrrd", { time: 5 }),
    await noted(run, "cropped.nrrd", { time: 5, boundary: "open", output: at("open.nrrd") }),
  ];
  expect([alone, reflected, open].map(({ notes }) => notes.includes("--boundary open"))).toEqual([false, true, false]);
  expect(reflected.volume.after / alone.volume.after).toBeGreaterThan(1.2);
  expect((await compare(at("alone.nrrd"), at("open.nrrd"))).labels[1].dice).toBe(1);
});

test("a material that goes on beyond the box gets none", async () => {
  const grains = voronoi({ shape: [40, 40], grains: 60, seed: 1 });
  await writeGrid(at("porous.npy"), { ...grains, data: Uint8Array.from(grains.data, (id) => id % 3 === 0) });
  expect((await noted(run, "porous.npy", { time: 0 })).notes).not.toMatch(/cropped/);
});

test("a file that says it is cropped gives the results of the whole scan with no flag", async () => {
  const results = [];
  for (const name of ["whole.nrrd", "said.nrrd"]) {
    const flowed = await noted(run, name, { time: 5, output: at(`run-${name}`) });
    await smooth(at(name), { output: at(`smooth-${name}`), radius: 4 });
    const { labels } = await mesh(at(name), { output: at("ball.stl") });
    results.push({ flowed, surface: labels[1].surface });
  }
  expect(results[1].flowed.notes).toMatch(/cropped to its content.*--boundary neumann/);
  expect(results[1].surface / results[0].surface).toBeCloseTo(1, 3);
  for (const command of ["run", "smooth"])
    expect((await compare(at(`${command}-whole.nrrd`), at(`${command}-said.nrrd`))).labels[1].dice).toBe(1);
});

test("compare takes two boxes on one lattice, whichever way their axes run, and refuses two lattices", async () => {
  const same = { dice: 1, hausdorff: 0 };
  expect((await compare(at("whole.nrrd"), at("cropped.nrrd"))).labels[1]).toMatchObject(same);
  expect((await compare(at("cropped.nrrd"), at("whole.nrrd"))).labels[1]).toMatchObject(same);
  // The ball is its own mirror image. This one is three cells further along x, so neither box holds the other.
  await writeGrid(at("moved.nii"), placed(cropped, [13 + 18 + 3, 2, 28], [[-1, 0, 0], ...SQUARE.slice(1)]));
  const shared = whole.data.filter((set, cell) => set && whole.data[cell + 3]).length;
  const { dice, hausdorff } = (await compare(at("cropped.nrrd"), at("moved.nii"))).labels[1];
  expect([dice, hausdorff]).toEqual([expect.closeTo(shared / whole.data.filter(Boolean).length, 9), 3]);
  await writeGrid(at("between.nrrd"), placed(cropped, [13.5, 2, 28]));
  await expect(compare(at("whole.nrrd"), at("between.nrrd"))).rejects.toThrow(/lie differently/);
});

test("the volumes of a tilted scan are true, and every command says what it takes for square", async () => {
  const tilt = (25 * Math.PI) / 180;
  await writeGrid(
    at("tilted.nrrd"),
    placed(whole, [0, 0, 0], [SQUARE[0], [0, Math.cos(tilt), Math.sin(tilt)], SQUARE[2]]),
  );
  const volume = 2 * Math.cos(tilt) * whole.data.filter(Boolean).length;
  const report = await info(at("tilted.nrrd"));
  const [flowed, smoothed, meshed] = [
    await noted(run, "tilted.nrrd", { time: 0 }),
    await noted(smooth, "tilted.nrrd", { output: at("out.nrrd") }),
    await noted(mesh, "tilted.nrrd", { output: at("out.stl") }),
  ];
  for (const { notes } of [report, flowed, smoothed, meshed]) expect(String(notes)).toMatch(/25° from square/);
  for (const found of [report.volume, flowed.volume.before, smoothed.volume.after, meshed.labels[1].volume])
    expect(Math.abs(found / volume - 1)).toBeLessThan(0.02);
});
