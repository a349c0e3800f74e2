import { evolveLabelsSync } from "mcflow";
import { expect, test } from "vitest";
import { maskOf } from "./shapes.js";

const disk = maskOf([72, 72], (y, x) => Math.hypot(x, y) < 28);
const cells = disk.data.reduce((sum, value) => sum + value);
/** Half a turn about [111]. */
const TWIN = [135, (Math.acos(-1 / 3) * 180) / Math.PI, 45];
const [FERRITE, AUSTENITE] = ["ferrite", "austenite"].map((name) => ({ name, symmetry: "cubic" }));

/** A disk loses the area 2π × mobility × tension in each unit of time. The run is as long as `expected` needs to show. */
function expectRate(expected, angles, { twins, ...orientations }) {
  const euler = new Map([[0, 0, 0], angles].entries());
  const time = 120 / expected;
  const { volumes } = evolveLabelsSync(disk, { time, orientations: { euler, ...orientations }, twins });
  expect((cells - volumes.get(1)) / (2 * Math.PI * time) / expected).toBeCloseTo(1, 1);
}

const readShockley = (angle) => (angle / 15) * (1 - Math.log(angle / 15));
const byLabel = (...phases) => new Map(phases.entries());

test.each([
  ["a twin's shares", 0.5 * 0.4, TWIN, { symmetry: "cubic", twins: { tension: 0.5, mobility: 0.4 } }],
  ["them within Brandon's 8.66°", 0.25, TWIN.with(0, 143), { symmetry: "m-3", twins: { tension: 1, mobility: 0.25 } }],
  ["the full rate beyond", 1, TWIN.with(0, 144), { symmetry: "cubic", twins: true }],
  ["the full rate where twins are not asked for", 1, TWIN, { symmetry: "cubic" }],
  ["the full rate in a crystal that is not cubic", 1, TWIN, { symmetry: "4/mmm", twins: true }],
  ["the full rate between two phases", 1, [1, 0, 0], { phases: byLabel(FERRITE, AUSTENITE), mobility: "humphreys" }],
  [
    "the symmetry of its own phase",
    readShockley(4),
    [94, 0, 0],
    { symmetry: "none", phases: byLabel(FERRITE, { ...FERRITE }) },
  ],
  ["the symmetry of its Laue class", readShockley(4), [124, 0, 0], { symmetry: "-3" }],
  [
    "Humphreys' mobility",
    readShockley(9) * (1 - Math.exp(-5 * 0.6 ** 4)),
    [9, 0, 0],
    { symmetry: "cubic", mobility: "humphreys" },
  ],
])("a disk shrinks with %s", (_, expected, angles, crystals) => expectRate(expected, angles, crystals));

test("twins need orientations, and each grain a symmetry", () => {
  const euler = byLabel([0, 0, 0], TWIN);
  const run = (options) => () => evolveLabelsSync(disk, { time: 1, ...options });
  expect(run({ twins: true })).toThrow(/`twins` needs `orientations`/);
  expect(run({ orientations: { euler } })).toThrow(/orientations.symmetry must be/);
  expect(run({ orientations: { euler, phases: byLabel(FERRITE) } })).toThrow(/phases lacks label 1/);
  expect(run({ orientations: { euler, symmetry: "cubic" }, twins: { tension: 0 } })).toThrow(/twins.tension/);
});
