import { expect, test } from "vitest";
import { seededRandom } from "../../dist/core/random.js";
import { eulerOfQuaternion, quaternionOf, randomOrientation, times, turnAbout } from "../../dist/crystals/rotations.js";
import { rotationsOf, SYMMETRIES } from "../../dist/crystals/symmetry.js";
import { findGrains, splitLabels, voronoi } from "../../dist/index.js";
import { angleBetween } from "../io/scans/support.js";

const cubic = [{ name: "Ni", symmetry: "cubic" }];
const lineOf = (angles, rest) => ({
  shape: [1, angles.length],
  euler: Float64Array.from(angles.flatMap((angle) => [angle, 0, 0])),
  phases: cubic,
  ...rest,
});
const labelsOf = (scan, options) => [...findGrains(scan, { minCells: 1, ...options }).labels.data];

test.each(SYMMETRIES)(
  "grains of %s are found with their means, through noise and any equivalent angles",
  (symmetry) => {
    const random = seededRandom(1);
    const group = rotationsOf(symmetry);
    const truth = splitLabels(voronoi({ shape: [12, 12, 12], grains: 5, seed: 2 }));
    const means = Array.from({ length: 20 }, () => randomOrientation(random));
    const euler = Array.from(truth.data, (label) => {
      const noise = turnAbout([random() - 0.5, random() - 0.5, random() - 0.5], 1);
      return eulerOfQuaternion(
        times(times(quaternionOf(means[label]), noise), group[Math.floor(random() * group.length)]),
      );
    });
    const scan = { shape: truth.shape, euler: Float32Array.from(euler.flat()), phases: [{ name: "", symmetry }] };
    const { labels, orientations } = findGrains(scan, { threshold: 2.1, minCells: 1 });
    expect(labels.data).toEqual(truth.data);
    for (const [label, mean] of orientations.euler)
      expect(angleBetween(mean, means[label], symmetry)).toBeLessThan(0.2);
  },
);

test("cells join below the threshold, under symmetry, and within a phase", () => {
  expect(labelsOf(lineOf([0, 4.99, 10, 101, 13]))).toEqual([1, 1, 2, 2, 2]);
  expect(labelsOf(lineOf([7, 7, 7.02]), { threshold: 0.01 })).toEqual([1, 1, 2]);
  const phases = [...cubic, { name: "Fe", symmetry: "cubic" }];
  expect(labelsOf(lineOf([0, 0, 0], { phases, phaseOfCell: Uint8Array.of(1, 2, 2) }))).toEqual([1, 2, 2]);
});

test("small grains and unindexed cells go to their neighbours, and do not count in the means", () => {
  const scan = lineOf([10, 10, 10, 30, NaN, NaN, NaN, 50, 50, 50, NaN]);
  const { labels, orientations, cells } = findGrains(scan, { minCells: 3 });
  expect([...labels.data]).toEqual([1, 1, 1, 1, 1, 2, 2, 2, 2, 2, 2]);
  expect(orientations.euler.get(1)).toEqual([expect.closeTo(10, 4), 0, 0]);
  expect(cells).toEqual({ unindexed: 4, small: 1, pores: 0 });
  expect(labelsOf(scan, { minCells: 3, minPore: 2 })).toEqual([1, 1, 1, 1, 0, 0, 0, 2, 2, 2, 2]);
});

test("the bodies of a split label keep its crystal", () => {
  const phases = new Map([[7, cubic[0]]]);
  const orientations = {
    euler: new Map([
      [7, [1, 2, 3]],
      [4, [4, 5, 6]],
    ]),
    symmetry: "hexagonal",
    phases,
  };
  const split = splitLabels({ data: Uint8Array.of(7, 4, 7, 0), shape: [1, 4], metadata: { orientations } });
  expect(split.metadata.orientations).toEqual({
    euler: new Map([
      [1, [1, 2, 3]],
      [2, [4, 5, 6]],
      [3, [1, 2, 3]],
    ]),
    symmetry: "hexagonal",
    phases: new Map([1, 3].map((label) => [label, cubic[0]])),
  });
});

test("what is no scan is refused", () => {
  expect(() => findGrains(lineOf([0, 30]))).toThrow(/no grain of the scan has 5 cells/);
  expect(() => findGrains({ ...lineOf([0]), shape: [2, 2] })).toThrow(/scan.euler must be/);
  expect(() => findGrains(lineOf([0], { phaseOfCell: Uint8Array.of(2) }))).toThrow(/scan.phaseOfCell/);
  expect(() => findGrains(lineOf([0], { phases: [{ name: "a", symmetry: "fcc" }] }))).toThrow(/phases\[0\].symmetry/);
  expect(() => findGrains(lineOf([0]), { threshold: 0 })).toThrow(/threshold/);
});
