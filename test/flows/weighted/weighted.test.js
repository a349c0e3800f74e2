import { evolveSync, frames, measure } from "mcflow";
import { describe, expect, test } from "vitest";
import { planFlow } from "../../../dist/flows/shape/plan.js";
import { ellipse } from "../curves.js";
import { boundaryError, distanceTo, ring, tracked } from "../fronts.js";
import { AWKWARD_GRIDS, ballField, fieldOf, maskOf, radiusOf, rolled } from "../shapes.js";
import { bothBackends, expectRefusal, expectSameBits, expectWithin, on } from "../support.js";
import { crystalOf, restingError } from "./cases.js";

const { abs, cos, hypot, sin, sqrt, PI } = Math;
const square = { vertices: crystalOf("square", 1).vertices };
const cube = { vertices: crystalOf("cube", 1).vertices };
const wavy = (shape, spacing, phase = 0) =>
  fieldOf(shape, (...point) => 1 + 0.5 * sin(phase + point.reduce((sum, x, k) => sum + x / (3 + k), 0)), spacing);

describe("a medium", () => {
  test.each([3, -2])("a circle comes to rest in a valley of g from %d cells away", (off) => {
    expect(restingError(2, { radius: 20, width: 2, off, time: 100 })).toBeLessThan(0.05);
  });

  test("so does a sphere, and a circle on unequal spacing", () => {
    expect(restingError(3, { radius: 13, width: 2, off: 2, time: 60 })).toBeLessThan(0.05);
    expect(restingError(2, { radius: 20, width: 3, off: 3, time: 150, spacing: [1.4, 0.7] })).toBeLessThan(0.05);
  });

  test("a curve moves as its points do, at the speed μ (f − g κ − ∇g · n)", () => {
    const g = (y, x) => 1 + 0.5 * sin(x / 9) * cos(y / 7);
    const mu = (y, x) => 1 + 0.6 * cos((x + y) / 11);
    const f = (y, x) => 0.1 * sin(x / 8 - y / 13);
    const [shape, start] = [[60, 80], ring(ellipse(28, 18))];
    const [tension, mobility, forcing] = [g, mu, f].map((part) => fieldOf(shape, part));
    const { field } = evolveSync(fieldOf(shape, distanceTo(start)), { time: 40, tension, mobility, forcing });
    const exact = distanceTo(tracked(start, 40, { tension: g, mobility: mu, forcing: f }));
    expect(boundaryError(field, exact)).toBeLessThan(0.1);
  });

  test.each([[{}], [{ tolerance: 0.02 }], [{ kernel: "heat" }]])("numbers scale the speed, with %j", (scheme) => {
    const options = { time: 10, tension: 3, mobility: 2, ...scheme };
    const { field, time } = evolveSync(ballField([56, 56], 20), options);
    expect(time).toBe(10);
    expectWithin(radiusOf(field), sqrt(400 - 120), scheme.kernel ? 0.1 : 0.02);
    // A disk of the radius g / f is at rest.
    expectWithin(radiusOf(evolveSync(ballField([56, 56], 20), { ...options, forcing: 0.15 }).field), 20, 0.1);
  });

  test("where the mobility is 0 nothing moves, though the volume is kept", () => {
    const start = fieldOf([60, 80], distanceTo(ring(ellipse(28, 14))));
    const mobility = maskOf([60, 80], (_, x) => x > -10);
    const { field } = evolveSync(start, { time: 100, mobility, keepVolume: "total" });
    const moves = fieldOf([60, 80], (_, x) => x).data.map((x, cell) =>
      x < -13 && abs(start.data[cell]) < 0.5 ? abs(field.data[cell] - start.data[cell]) : 0,
    );
    expect(Math.max(...moves)).toBeLessThan(0.05);
    expectWithin(measure(field).volume / measure(start).volume, 1, 2e-3);
    expect(measure(field).surface).toBeLessThan(measure(start).surface - 1);
  });
});

describe("with other options", () => {
  const shape = [40, 56];
  const all = { time: 30, tension: wavy(shape), mobility: wavy(shape, undefined, 2), anisotropy: square };

  test("obstacles hold", () => {
    const keepInside = maskOf(shape, (y, x) => hypot(y, x - 10) < 3);
    const keepOutside = maskOf(shape, (y, x) => hypot(y, x + 19) < 3);
    for (const forcing of [-0.5, 0.5]) {
      const { data } = evolveSync(ballField(shape, 14), { ...all, forcing, keepInside, keepOutside }).field;
      expect(data.filter((u, cell) => (u < 0 ? keepOutside : keepInside).data[cell])).toHaveLength(0);
      expect(Math.sign(measure({ data, shape }).volume - 196 * PI)).toBe(Math.sign(forcing));
    }
  });

  test("each body keeps its volume", () => {
    const two = fieldOf(shape, (y, x) => Math.min(hypot(y, x + 12) - 10, hypot(y, x - 16) - 5));
    const { data } = evolveSync(two, { ...all, tension: undefined, time: 60, keepVolume: "each" }).field;
    const right = { data: data.map((u, cell) => (cell % 56 > 33 ? u : 3)), shape };
    expectWithin(measure(right).volume / (25 * PI), 1, 0.02);
  });

  test("a periodic box has no seam", () => {
    const flow = (shift) => {
      const [field, tension, mobility] = [ballField(shape, 14), all.tension, all.mobility].map((grid) =>
        rolled(grid, shift),
      );
      return evolveSync(field, { ...all, time: 10, tension, mobility, boundary: "periodic" }).field;
    };
    const [there, here] = [flow([16, 24]), rolled(flow([0, 0]), [16, 24])];
    expect(Math.max(...there.data.map((u, cell) => (abs(u) < 1 ? abs(u - here.data[cell]) : 0)))).toBeLessThan(1e-3);
  });

  test("frames do not disturb the flow", async () => {
    const options = { ...all, timeStep: 0.125, time: 12 };
    let last;
    for await (last of frames(ballField(shape, 14), { ...options, every: 3 }));
    expect(last.field.data).toEqual(evolveSync(ballField(shape, 14), options).field.data);
  });

  test("a saved run goes on with the same bits", () => {
    const plan = planFlow(ballField(shape, 14), { ...all, keepVolume: "total" });
    const first = plan.start();
    while (first.steps < 17) first.step();
    const [one, other] = [first, plan.start(structuredClone(first.save()))].map((run) => {
      while (!run.finished) run.step();
      const { field } = run.result();
      run.dispose();
      return field.data;
    });
    expect(other).toEqual(one);
  });

  test.each(AWKWARD_GRIDS.filter(([cells]) => cells.length <= 3))("native and WASM agree on %j", (cells, spacing) => {
    const [tension, mobility, forcing] = [0, 1, 2].map((phase) => wavy(cells, spacing, phase));
    const options = { time: 1, tension, mobility, forcing, anisotropy: cells.length < 3 ? square : cube };
    for (const boundary of ["neumann", "periodic"]) {
      const flow = (backend) =>
        on(backend, evolveSync)(ballField(cells, 3.3, spacing), { ...options, boundary }).field.data;
      const [native, wasm] = bothBackends.map(flow);
      expect(native.every(Number.isFinite)).toBe(true);
      expect(wasm).toEqual(native);
    }
  });

  test("so do all vector levels and counts of threads", () => {
    const options = { time: 0.3, tension: wavy([18, 19, 21]), anisotropy: cube };
    expectSameBits(evolveSync, ballField([18, 19, 21], 6), options, ({ field }) => field.data);
  });
});

test.each([
  [{ tension: 0 }, "INVALID_OPTION", /tension must be a positive finite number or a grid/],
  [{ mobility: fieldOf([16, 16], () => -1) }, "INVALID_GRID", /mobility.data must be 0 or more, got -1/],
  [{ tension: fieldOf([16, 16], () => Number.NaN) }, "INVALID_GRID", /tension/],
  [{ anisotropy: "square" }, "INVALID_OPTION", /anisotropy must be an object/],
  [{ anisotropy: { vertices: [1, 1, 2, 1, 1, 2] } }, "INVALID_OPTION", /must have the origin inside it/],
  [{ anisotropy: { vertices: [1, 1, -1, -1] } }, "INVALID_OPTION", /must have the origin inside it/],
  [{ anisotropy: { ...square, rounding: 2 } }, "INVALID_OPTION", /anisotropy.rounding must be a number from 0 to 1/],
  [{ anisotropy: square, tolerance: 0.1 }, "CONFLICTING_OPTIONS", /anisotropy has a scheme of its own, so tolerance/],
  [{ tension: wavy([16, 16]), tolerance: 0.1 }, "CONFLICTING_OPTIONS", /a grid of tension .* so tolerance/],
  [{ mobility: wavy([16, 16]), kernel: "heat" }, "CONFLICTING_OPTIONS", /a grid of mobility .* so kernel/],
])("refusal %#", (options, code, message) => {
  expectRefusal(() => evolveSync(ballField([16, 16], 5), { time: 1, ...options }), code, message);
});
