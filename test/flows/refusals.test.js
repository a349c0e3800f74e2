import { diffuse, evolveLabelsSync, evolveSync, redistance, toMask } from "mcflow";
import { describe, test } from "vitest";
import { ballField, maskOf } from "./shapes.js";
import { expectRefusal } from "./support.js";

const disk = ballField([20, 24], 6);
const withValue = (value, grid = disk) => ({ ...grid, data: Float64Array.from(grid.data).fill(value, 30, 31) });
const row = (...weights) => ({ shape: [1, weights.length], data: Float64Array.from(weights) });
const within = (radius) => maskOf(disk.shape, (y, x) => Math.hypot(x, y) < radius);

describe.each([
  ["evolveSync", (field) => evolveSync(field, { time: 1 })],
  ["redistance", (field) => redistance(field)],
  ["diffuse", (field) => diffuse(field, { kernel: "heat" })],
])("%s refuses", (_, call) => {
  test.each([
    ["NaN", withValue(Number.NaN), /finite, got NaN at cell \[1, 6\]/],
    ["an infinite value", withValue(-Infinity), /finite, got -Infinity/],
    ["a shape that does not match the data", { ...disk, shape: [20, 25] }, /500 cells.*480 values/],
    ["zero spacing", { ...disk, spacing: [1, 0] }, /spacing\[1\] must be a positive finite number, got 0/],
    ["a spacing of the wrong length", { ...disk, spacing: [1] }, /spacing must be an array of 2/],
    ["a mask", toMask(disk), /signedDistance/],
    ["a mask in floats", { ...disk, data: Float32Array.from(toMask(disk).data) }, /signedDistance/],
    ["bare data", disk.data, /must be a grid/],
  ])("%s", (_, field, message) => expectRefusal(() => call(field), "INVALID_GRID", message));
});

test.each([
  ["no time", { time: undefined }, "INVALID_OPTION", /time must be/],
  ["a negative time", { time: -1 }, "INVALID_OPTION", /time must be.*got -1/],
  ["a time without end", { time: 1e300 }, "LIMIT_EXCEEDED", /steps/],
  ["an unstable step", { kernel: "explicit", timeStep: 0.3 }, "UNSTABLE_STEP", /at most 0.25.*got 0.3/],
  ["an unknown kernel", { kernel: "gauss" }, "INVALID_OPTION", /kernel must be.*"gauss"/],
  ["lopsided weights", { kernel: row(0.2, 0.5, 0.3) }, "INVALID_OPTION", /symmetric/],
  ["negative weights", { kernel: row(-0.1, 1.2, -0.1) }, "INVALID_OPTION", /negative/],
  ["weights of another sum", { kernel: row(1, 2, 1) }, "INVALID_OPTION", /sum to 1/],
  ["weights with no centre", { kernel: row(0.5, 0.5) }, "INVALID_OPTION", /odd length/],
  ["weights that do nothing", { kernel: row(0, 1, 0) }, "INVALID_OPTION", /beyond their centre/],
  ["weights with another step", { kernel: row(0.25, 0.5, 0.25), timeStep: 1 }, "CONFLICTING_OPTIONS", /fix timeStep/],
  ["a band too small for the step", { time: 40, timeStep: 20, band: 3 }, "INVALID_OPTION", /band must be at least/],
  ["a sigma too small", { sigma: 1 }, "INVALID_OPTION", /sigma must be at least/],
  ["a strip within a cell", { strip: 0.5 }, "INVALID_OPTION", /strip must be at least/],
  ["a misspelt option", { timestep: 1 }, "UNKNOWN_OPTION", /did you mean "timeStep"/],
  ["a strip for closest points", { redistancing: "closestPoint", strip: 3 }, "CONFLICTING_OPTIONS", /strip/],
  ["a tolerance with a kernel", { tolerance: 0.1, kernel: "implicit" }, "CONFLICTING_OPTIONS", /tolerance.*kernel/],
  ["a tolerance beyond the grid", { tolerance: 1e-7 }, "INVALID_OPTION", /too coarse/],
  ["a forcing of NaN", { forcing: Number.NaN }, "INVALID_OPTION", /forcing must be/],
  ["NaN in the forcing", { forcing: withValue(Number.NaN) }, "INVALID_GRID", /forcing.data must be finite/],
  ["a forcing of another shape", { forcing: row(1, 2) }, "INVALID_GRID", /forcing.shape must be that of the field/],
  ["keepVolume as a flag", { keepVolume: true }, "INVALID_OPTION", /"total", "each"/],
  ["a negative maxShift", { maxShift: -1 }, "INVALID_OPTION", /maxShift/],
  ["a cell in both masks", { keepInside: within(2), keepOutside: within(3) }, "CONFLICTING_OPTIONS", /in both/],
  ["keepInside outside the shape", { keepInside: within(8) }, "CONFLICTING_OPTIONS", /keepInside, but starts outside/],
  ["keepOutside inside the shape", { keepOutside: within(2) }, "CONFLICTING_OPTIONS", /keepOutside, but starts inside/],
])("a flow refuses %s", (_, options, code, message) =>
  expectRefusal(() => evolveSync(disk, { time: 1, ...options }), code, message),
);

test("the high-order scheme refuses four axes", () => {
  const ball = ballField([5, 5, 5, 5], 2);
  expectRefusal(() => evolveSync(ball, { time: 1, tolerance: 0.1 }), "INVALID_OPTION", /at most 3 axes/);
});

describe("a flow of labels refuses", () => {
  test.each([0.5, Number.NaN, Infinity])("the label %d", (label) => {
    const call = () => evolveLabelsSync(withValue(label, within(6)), { time: 1 });
    expectRefusal(call, "INVALID_GRID", new RegExp(`whole numbers, got ${label} at cell \\[1, 6\\]`));
  });

  test.each([
    ["sigma", 5],
    ["tolerance", 0.1],
    ["forcing", 1],
    ["keepInside", within(2)],
    ["keepOutside", within(0)],
    ["keepVolume", "total"],
    ["redistancing", "closestPoint"],
  ])("%s", (name, value) => {
    const call = () => evolveLabelsSync(within(6), { time: 1, [name]: value });
    expectRefusal(call, "INVALID_OPTION", new RegExp(`^${name} .*no meaning for labels`));
  });
});
