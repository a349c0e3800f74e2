import { describe, expect, test } from "vitest";
import { Inspection } from "../../dist/grains/inspect.js";
import { voronoi } from "../../dist/index.js";
import { gridOf } from "../io/support.js";
import { drawnLines, mapped, scattered, withParticles } from "./support.js";

const notesOn = (grid, options) => new Inspection(grid, options).notes();
const only = (words) => [expect.stringContaining(words)];

describe.each([
  [[128, 128], 40],
  [[150, 260], 300],
  [[36, 40, 44], 30],
])("a map of %j with %i grains", (shape, grains) => {
  const clean = voronoi({ shape, grains, seed: 3 });

  test("gets no note if it is clean", () => {
    for (let seed = 0; seed < 8; seed++) expect(notesOn(voronoi({ shape, grains, seed }))).toEqual([]);
    expect(notesOn(mapped(clean, (label) => -label))).toEqual([]);
  });

  test.each([0.002, 0.05, 0.3, 0.6])("with a share of %f unindexed is told to fill them", (share) => {
    for (const marker of [0, -1, 65535]) {
      expect(notesOn(scattered(clean, share, marker))).toEqual(only(`\`fill: ${marker}\``));
    }
  });

  test("is told of unindexed boundaries, and of one negative patch", () => {
    const lines = drawnLines(clean).data;
    expect(notesOn(mapped(clean, (label, cell) => (lines[cell] ? 0 : label)))).toEqual(only("`fill: 0`"));
    expect(notesOn(mapped(clean, (label) => (label === 7 ? -1 : label)))).toEqual(only("`fill: -1`"));
  });

  test("is told of pores, unless they are frozen", () => {
    const porous = withParticles(clean, { count: 12, radius: 3, label: 999 });
    expect(notesOn(porous)).toContainEqual(expect.stringContaining("`frozen: 999`"));
    expect(notesOn(scattered(porous, 0.1))).toContainEqual(expect.stringContaining("`frozen: 999`"));
    expect(notesOn(porous, { frozen: [999] }).join()).not.toContain("999");
  });

  test("is told of frozen particles that are too small to pin", () => {
    const noteOn = (radius, refine) =>
      new Inspection(withParticles(clean, { count: 15, radius, label: 0 }), { frozen: [0] }).particlesNote(refine);
    expect(noteOn(1.1, 1)).toContain("`refine: 3`");
    expect([noteOn(1.1, 3), noteOn(3, 1)]).toEqual([undefined, undefined]);
  });

  test("is told of the air around a round specimen", () => {
    const [width, height] = shape.toReversed();
    const air = gridOf(Uint8Array, shape, (x, y) => Math.hypot(x / width - 0.5, y / height - 0.5) > 0.48).data;
    const specimen = mapped(clean, (label, cell) => (air[cell] ? 0 : label));
    expect(notesOn(specimen)).toEqual(only("`frozen: 0`"));
    expect(new Inspection(specimen).backgroundNote()).toBeUndefined();
  });

  test("is told of ids that grains share, and of walls that it wraps around", () => {
    expect(notesOn(mapped(clean, (label) => (label % 12) + 1))).toEqual(only("`splitIds`"));
    const wrapped = voronoi({ shape, grains, boundary: "periodic" });
    expect(notesOn(wrapped)).toEqual(only('`boundary: "periodic"`'));
    expect(notesOn(wrapped, { boundary: "periodic" })).toEqual([]);
  });

  test("is told of a grain 0 that would be left out", () => {
    expect(new Inspection(mapped(clean, (label) => label - 1)).backgroundNote()).toContain('`background: "none"`');
    expect(new Inspection(clean).backgroundNote()).toBeUndefined();
  });

  test("is known by its drawn lines, which a mask of some grains is not taken for", () => {
    expect(new Inspection(drawnLines(clean)).linesNote()).toContain('`as: "boundaries"`');
    expect(new Inspection(mapped(clean, (label) => Number(label % 5 === 0))).linesNote()).toBeUndefined();
  });
});

test.each([0, 0.5, 1])("a twin at a slope of %f is measured across", (slope) => {
  const twin = (width) =>
    gridOf(Uint8Array, [200, 128], (x, y) => 1 + (Math.abs(y - 40.5 - slope * x) / Math.hypot(1, slope) < width / 2));
  const [, thickness] = new Inspection(twin(6)).thinParts(9, String).match(/the label 2 .* it is ([\d.]+) thick/);
  expect(Math.abs(thickness - 6)).toBeLessThan(0.4);
  expect(new Inspection(twin(10)).thinParts(9, String)).toBeUndefined();
  expect(new Inspection(twin(6), { frozen: [2] }).thinParts(9, String)).toBeUndefined();
});

test("a map whose grains are mostly too small gets a warning, and one with a few small ones does not", () => {
  const warningOn = (grains) => new Inspection(voronoi({ shape: [128, 128], grains })).thinParts(9, String);
  expect(warningOn(500)).toContain("the grains are too thin for the step");
  expect(warningOn(80)).toBeUndefined();
});
