import { readFileSync } from "node:fs";
import { evolveLabelsSync, splitLabels, voronoi } from "mcflow";
import { describe, expect, test } from "vitest";
import { arrhenius, deformed, framesOf, integral } from "./annealing.js";
import { cellsApart } from "./features.js";
import { history } from "./grains.js";
import { fieldOf, maskOf } from "./shapes.js";
import { bothBackends, expectRefusal, expectWithin, on } from "./support.js";

const { abs, hypot, PI, sqrt } = Math;
const Q = 150e3;
/** At 1,000 K a boundary has the mobility 1. */
const hot = { activationEnergy: Q, mobility: 1 / arrhenius(Q, 1000) };
const relative = (kelvin) => arrhenius(Q, kelvin) / arrhenius(Q, 1000);
const grains = voronoi({ shape: [48, 56], grains: 14, seed: 2 });
const energy = new Map(Array.from({ length: 14 }, (_, k) => [k + 1, 0.5 + k / 50]));

describe("temperature", () => {
  test("a disk shrinks by the integral of its mobility, while it is heated, held and quenched", async () => {
    const disk = maskOf([96, 96], (y, x) => hypot(x, y) < 40);
    const temperature = [
      [200, 300],
      [1400, 1020],
      [1700, 1020],
      [1700, 600],
    ];
    const kelvinAt = (t) => (t > 1700 ? 600 : Math.max(300, Math.min(1020, 300 + 0.6 * (t - 200))));
    const all = await framesOf(disk, { ...hot, temperature, time: 1500, every: 500 });
    const lost = ({ volumes }) => all[0].volumes.get(1) - volumes.get(1);
    expect(all.map(({ time }) => time)).toEqual([0, 500, 1000, 1500]);
    expect(lost(all[1])).toBe(0);
    const last = evolveLabelsSync(disk, { ...hot, temperature, time: 1e5 });
    for (const frame of [all[3], last]) {
      const exact =
        integral((t) => relative(kelvinAt(t)), 0, Math.min(frame.time, 1700)) +
        Math.max(0, frame.time - 1700) * relative(600);
      expectWithin(lost(frame) / (2 * PI * exact), 1, 0.01);
    }
  });

  test("one number multiplies the mobility, and so the speed that energies add", () => {
    const [heated, slowed] = [{ ...hot, temperature: 950 }, { mobility: relative(950) }].map((options) =>
      evolveLabelsSync(grains, { ...options, energy, time: 40 }),
    );
    expect(cellsApart(grains, slowed.labels)).toBeGreaterThan(200);
    expect(cellsApart(heated.labels, slowed.labels)).toBeLessThanOrEqual(1);
  });

  const pair = maskOf([56, 160], (y, x) => (hypot(abs(x) - 44, y) < 22 ? 2 + Math.sign(x) : 0));
  const halves = (left, right) => fieldOf(pair.shape, (_, x) => (x < 0 ? left : right));
  test.each([
    ["constant", halves(1000, 940), () => [1000, 940]],
    [
      "changing",
      [
        [0, halves(1050, 800)],
        [150, 950],
        [200, halves(700, 1040)],
      ],
      (t) => (t < 150 ? [1050 - t / 1.5, 800 + t] : [950 - 5 * (t - 150), 950 + 1.8 * (t - 150)]),
    ],
  ])("two disks shrink at the rates of their own %s temperatures", (_, temperature, kelvinsAt) => {
    const { volumes } = evolveLabelsSync(pair, { ...hot, temperature, time: 200 });
    for (const side of [0, 1]) {
      const time = integral((t) => relative(kelvinsAt(t)[side]), 0, 200);
      expectWithin(
        volumes.get(1 + 2 * side),
        evolveLabelsSync(pair, { time }).volumes.get(1 + 2 * side),
        0.01 * 2 * PI * time + 2,
      );
    }
  });

  test("says so if nothing can move", () => {
    expect(evolveLabelsSync(grains, { time: 60, temperature: 300, activationEnergy: Q }).warning).toMatch(
      /nothing can move.*kelvin/,
    );
    expect(evolveLabelsSync(grains, { time: 60, mobility: 1e-14 }).warning).toMatch(/nothing can move.*"si"/);
  });

  test.each([
    [{ temperature: 900 }, "CONFLICTING_OPTIONS", /must be given together/],
    [{ activationEnergy: Q }, "CONFLICTING_OPTIONS", /must be given together/],
    [{ ...hot, temperature: -20 }, "INVALID_OPTION", /temperature must be .* kelvin/],
    [{ ...hot, temperature: [] }, "INVALID_OPTION", /rows of \[time, T\]/],
    [
      {
        ...hot,
        temperature: [
          [5, 900],
          [4, 900],
        ],
      },
      "INVALID_OPTION",
      /time of temperature\[1\] must be at least 5/,
    ],
    [{ ...hot, temperature: halves(900, 900) }, "INVALID_OPTION", /temperature.shape must be that of the labels/],
    [{ ...hot, temperature: fieldOf(grains.shape, (y) => 100 * y) }, "INVALID_OPTION", /temperature.data\[0\]/],
    [{ ...hot, temperature: 900, kernel: "heat" }, "CONFLICTING_OPTIONS", /paper's scheme/],
  ])("is refused by its fault (%#)", (options, code, message) => {
    expectRefusal(() => evolveLabelsSync(grains, { time: 1, ...options }), code, message);
  });
});

describe("nucleation", () => {
  const start = (nucleation, map = grains, options = {}) =>
    evolveLabelsSync(map, { time: 0, energy, nucleation, ...options });

  test("puts balls of new ids into the deformed grains, and into no others", () => {
    const spared = { energy: new Map([...energy].slice(3)), frozen: [4, 99] };
    const { labels, nuclei, volumes } = start({ count: 9, radius: 4, seed: 5 }, grains, spared);
    expect([...nuclei.keys()]).toEqual([100, 101, 102, 103, 104, 105, 106, 107, 108]);
    for (const [cell, label] of labels.data.entries()) {
      if (label === grains.data[cell]) continue;
      const [y, x] = nuclei.get(label).centre;
      expect(grains.data[cell]).toBeGreaterThan(4);
      expect(hypot(Math.floor(cell / 56) - y, (cell % 56) - x)).toBeLessThan(4);
    }
    for (const { parent, centre } of nuclei.values())
      expect(grains.data[56 * Math.round(centre[0]) + Math.round(centre[1])]).toBe(parent);
    expect(new Set(splitLabels(labels).data.filter((_, cell) => labels.data[cell] > 99)).size).toBe(9);
    expectWithin(Math.max(...Array.from(nuclei.keys(), (id) => volumes.get(id))), 16 * PI, 3);
  });

  test("at boundaries puts each centre between two grains", () => {
    for (const { centre } of start({ count: 12, radius: 2, sites: "boundaries" }).nuclei.values()) {
      const at = (dy, dx) => grains.data[56 * Math.round(centre[0] + dy) + Math.round(centre[1] + dx)];
      expect(at(0, 0) !== at(0.01, 0) || at(0, 0) !== at(0, 0.01)).toBe(true);
    }
    expect(start({ count: 2, sites: "boundaries" }, deformed([20, 20])).warning).toMatch(/only 0 of 2 nuclei arose/);
  });

  test("has its rate in each unit of deformed volume and of time, with orientations that favour no axis", () => {
    const half = { ...maskOf([300, 300], (_, x) => x < 0), spacing: [2, 2] };
    const options = { time: 10, mobility: 0, energy: new Map([[1, 9]]), nucleation: { rate: 5e-4, radius: 0.9 } };
    const nuclei = [...evolveLabelsSync(half, options).nuclei.values()];
    // Each takes one of the 45,000 cells.
    const expected = 45_000 * (1 - Math.exp(-4 * 5e-4 * 10));
    expectWithin(nuclei.length, expected, 3 * sqrt(expected));
    const mean = (f) => nuclei.reduce((sum, nucleus) => sum + f(nucleus), 0) / nuclei.length;
    expectWithin(
      mean(({ time }) => time),
      5,
      0.3,
    );
    expectWithin(
      mean(({ euler }) => Math.cos((euler[1] * PI) / 180) ** 2),
      1 / 3,
      0.03,
    );
  });

  test("widens ids that the input's type could not hold", () => {
    const narrow = { ...grains, data: Uint8Array.from(grains.data, (id) => (id === 1 ? 254 : id)) };
    expect(start({ count: 1 }, narrow).labels.data).toBeInstanceOf(Uint8Array);
    expect(Math.max(...start({ count: 3 }, narrow).labels.data)).toBe(257);
  });

  test("warns of nuclei that are subcritical, or too small for the cells", () => {
    expect(start({ count: 1, radius: 1 }).warning).toMatch(/will shrink.*critical 1.59/);
    expect(start({ count: 1, radius: 2 }, grains, { time: 1 }).warning).toMatch(/radius of 2.*refine: 2/);
  });

  test.each([
    [{ nucleation: { seed: 1 } }, "INVALID_OPTION", /needs a count, a rate/],
    [{ nucleation: { count: 1.5 } }, "INVALID_OPTION", /nucleation.count must be a whole number/],
    [{ nucleation: { count: 1, radius: 1e3 } }, "LIMIT_EXCEEDED", /radius must be at most 64/],
    [{ nucleation: { rate: 1e12 } }, "LIMIT_EXCEEDED", /only 2688 cells/],
    [{ nucleation: { count: 1 }, energy: undefined }, "CONFLICTING_OPTIONS", /needs `energy`/],
    [{ nucleation: { count: 1 }, keepVolume: "each" }, "CONFLICTING_OPTIONS", /keepVolume/],
  ])("is refused by its fault (%#)", (options, code, message) => {
    expectRefusal(() => evolveLabelsSync(grains, { time: 1, energy, ...options }), code, message);
  });
});

describe("a heated map that recrystallises", () => {
  const ramp = (top) => fieldOf(grains.shape, (_, x) => top + x);
  const options = {
    ...hot,
    energy,
    time: 21,
    temperature: [
      [0, ramp(900)],
      [15, ramp(1000)],
    ],
    orientations: { euler: new Map(Array.from(energy.keys(), (id) => [id, [7 * id, 3 * id, 0]])), symmetry: "cubic" },
    nucleation: { count: 2, rate: 3e-4, seed: 7 },
  };
  const outcome = ({ labels, nuclei }) => [
    labels.data,
    Array.from(nuclei, ([id, { parent, euler }]) => [id, parent, euler]),
  ];
  const whole = evolveLabelsSync(grains, options);

  test("depends on its seed", () => {
    expect(whole.nuclei.size).toBeGreaterThan(8);
    const other = evolveLabelsSync(grains, { ...options, nucleation: { ...options.nucleation, seed: 8 } });
    expect(cellsApart(other.labels, whole.labels)).toBeGreaterThan(500);
  });

  test("and not on the backend, the threads, its frames, or calls that hand on their state", async () => {
    for (const backend of bothBackends)
      expect(outcome(on(backend, evolveLabelsSync)(grains, { ...options, threads: 2 }))).toEqual(outcome(whole));
    const frames = await framesOf(grains, { ...options, every: 1.3 });
    expect(outcome(frames.at(-1))).toEqual(outcome(whole));
    for (const { time, nuclei } of frames)
      expect([...nuclei]).toEqual([...whole.nuclei].filter(([, born]) => born.time <= time));
    expect(outcome(history(grains, { ...options, every: 0.7 }).at(-1))).toEqual(outcome(whole));
  });
});

test.each([{ maxShift: 1.5 }, { keepVolume: "each" }, { energy }])(
  "ten calls with a state give the cells of one (%#)",
  (options) => {
    const { labels } = evolveLabelsSync(grains, { ...options, time: 70 });
    expect(cellsApart(labels, grains)).toBeGreaterThan(50);
    expect(cellsApart(history(grains, { ...options, time: 70, every: 7 }).at(-1).labels, labels)).toBe(0);
  },
);

// The file has the state of these grains at t = 5, between two steps, with each array's bytes in base 64.
test("a stored state of version 1 goes on from between the cells", () => {
  const map = voronoi({ shape: [20, 24], grains: 5, seed: 4 });
  const state = JSON.parse(readFileSync(new URL("fixtures/state-1.json", import.meta.url), "utf8"));
  for (const [name, text] of Object.entries(state.cells))
    state.cells[name] = new (name.includes("Over") ? Float32Array : Int32Array)(
      Uint8Array.from(Buffer.from(text, "base64")).buffer,
    );
  const labels = { ...map, data: state.cells.holder };
  const depthsAfter = (options) =>
    evolveLabelsSync(labels, { ...options, keepState: true }).state.cells.holderOverSecond;
  expect(depthsAfter({ time: 0, state })).toEqual(state.cells.holderOverSecond);
  const unbroken = evolveLabelsSync(map, { time: 30 }).labels;
  const resumed = evolveLabelsSync(labels, { time: 25, state }).labels;
  expect(cellsApart(resumed, unbroken)).toBeLessThan(cellsApart(map, unbroken) / 5);
});
