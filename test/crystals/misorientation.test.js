import { expect, test } from "vitest";
import { seededRandom } from "../../dist/core/random.js";
import { areTwins, humphreys, misorientation, readShockley } from "../../dist/crystals/misorientation.js";
import { quaternionOf } from "../../dist/crystals/rotations.js";

const RADIANS = Math.PI / 180;
const AXES = [0, 1, 2];
const times = (a, b) => a.map((row) => AXES.map((j) => row.reduce((sum, value, k) => sum + value * b[k][j], 0)));

/** The change to axes that are turned about one of them. */
function turn(axis, degrees) {
  const [cos, sin, next] = [Math.cos(degrees * RADIANS), Math.sin(degrees * RADIANS), (axis + 1) % 3];
  const entry = (i, j) => (i === axis || j === axis ? Number(i === j) : i === j ? cos : i === next ? sin : -sin);
  return AXES.map((i) => AXES.map((j) => entry(i, j)));
}

const bunge = ([phi1, Phi, phi2]) => times(turn(2, phi2), times(turn(0, Phi), turn(2, phi1)));
const traceWith = (a, b) => a.flat().reduce((sum, value, k) => sum + value * b[Math.floor(k / 3)][k % 3], 0);

const dot = (row, values, at) => row[0] * values[at] + row[1] * values[at + 1] + row[2] * values[at + 2];

function groupOf(...generators) {
  const group = [turn(0, 0)];
  for (const member of group) {
    for (const next of generators.map((generator) => times(member, generator))) {
      if (group.every((known) => traceWith(known, next) < 2.999)) group.push(next);
    }
  }
  return group;
}

const randomEuler = (random) => [360 * random(), Math.acos(2 * random() - 1) / RADIANS, 360 * random()];
const between = (a, b, symmetry) => misorientation(quaternionOf(a), quaternionOf(b), symmetry);

test.each([
  ["cubic", 24, groupOf(turn(2, 90), turn(0, 90))],
  ["hexagonal", 12, groupOf(turn(2, 60), turn(0, 180))],
  ["none", 1, groupOf()],
  ["m-3", 12, groupOf(turn(2, 180), times(turn(2, 90), turn(0, 90)))],
  ["6/m", 6, groupOf(turn(2, 60))],
  ["-3m", 6, groupOf(turn(2, 120), turn(0, 180))],
  ["-31m", 6, groupOf(turn(2, 120), turn(1, 180))],
  ["-3", 3, groupOf(turn(2, 120))],
  ["4/mmm", 8, groupOf(turn(2, 90), turn(0, 180))],
  ["4/m", 4, groupOf(turn(2, 90))],
  ["mmm", 4, groupOf(turn(0, 180), turn(1, 180))],
  ["2/m", 2, groupOf(turn(1, 180))],
  ["112/m", 2, groupOf(turn(2, 180))],
  ["2/m11", 2, groupOf(turn(0, 180))],
])("%s misorientations are the least over %i rotations of Bunge's matrices", (symmetry, order, group) => {
  expect(group.length).toBe(order);
  const random = seededRandom(1);
  for (let trial = 0; trial < 150; trial++) {
    const a = randomEuler(random);
    const b = trial % 4 ? randomEuler(random) : a.map((angle) => angle + 10 * random());
    const trace = Math.max(...group.map((member) => traceWith(times(member, bunge(a)), bunge(b))));
    expect(between(a, b, symmetry)).toBeCloseTo(Math.acos((trace - 1) / 2) / RADIANS, 6);
    expect(between(a, a, symmetry)).toBeLessThan(1e-5);
  }
});

test("random cubic misorientations follow Mackenzie's distribution", () => {
  const random = seededRandom(2);
  const angles = Float64Array.from({ length: 1e5 }, () => between(randomEuler(random), randomEuler(random), "cubic"));
  angles.sort();
  expect(angles.reduce((sum, angle) => sum + angle) / angles.length).toBeCloseTo(40.74, 1);
  expect(angles.at(-1)).toBeGreaterThan(62);
  expect(angles.at(-1)).toBeLessThan(62.8);
  // Up to 45° the density is (24/π)(1 − cos θ).
  for (const angle of [10, 15, 30, 45]) {
    const share = (24 / Math.PI) * (angle * RADIANS - Math.sin(angle * RADIANS));
    expect(angles.findIndex((other) => other > angle) / angles.length).toBeCloseTo(share, 2);
  }
});

test("twins are those within 8.66° of half a turn about ⟨111⟩, under any symmetries of both", () => {
  const cube = groupOf(turn(2, 90), turn(0, 90));
  const half = AXES.map((i) => AXES.map((j) => 2 / 3 - Number(i === j)));
  const twins = cube.flatMap((left) => cube.map((right) => times(left, times(half, right))));
  const random = seededRandom(3);
  let found = 0;
  for (let trial = 0; trial < 1500; trial++) {
    const [a, b] = [randomEuler(random), randomEuler(random)];
    const inverse = AXES.map((i) => bunge(a).map((row) => row[i]));
    const change = times(bunge(b), inverse).flat();
    const traces = twins.map((twin) => twin.reduce((sum, row, i) => sum + dot(row, change, 3 * i), 0));
    const isTwin = Math.acos((Math.max(...traces) - 1) / 2) / RADIANS <= 15 / Math.sqrt(3);
    expect(areTwins(quaternionOf(a), quaternionOf(b))).toBe(isTwin);
    found += isTwin;
  }
  // Of random boundaries, 1.76% are Σ3.
  expect(found).toBeGreaterThan(15);
});

test("Humphreys' mobility is 1 − exp(−5 (θ/θ*)⁴)", () => {
  expect(humphreys(0, 15)).toBe(0);
  expect(humphreys(7.5, 15)).toBeCloseTo(1 - Math.exp(-5 / 16), 14);
  expect(humphreys(40, 15)).toBe(1);
});

test("Read and Shockley's tension rises from 0 to 1 at the cutoff", () => {
  expect([0, 15, 40].map((angle) => readShockley(angle, 15))).toEqual([0, 1, 1]);
  expect(readShockley(15 / Math.E, 15)).toBeCloseTo(2 / Math.E, 12);
});
