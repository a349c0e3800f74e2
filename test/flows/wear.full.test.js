import { evolveSync, frames, signedDistance } from "mcflow";
import { expect, test } from "vitest";
import { planFlow } from "../../dist/flows/shape/plan.js";
import { ballField, fieldOf, maskOf } from "./shapes.js";
import { ringOf, spiralOf, wearOf } from "./thin.js";

const { abs, hypot, max, min, PI } = Math;
const negated = (field) => ({ ...field, data: field.data.map((u) => -u) });

function expectNamed({ said, lost }) {
  expect(said / abs(lost)).toBeGreaterThan(0.5);
  expect(said / abs(lost)).toBeLessThan(2);
}

test("a spiral with arms of 8 cells gets a warning, which says how much is lost and names tolerance", () => {
  const found = wearOf(spiralOf(120, 4, 25, 1.5), { time: 350 }, 2 * PI * 350);
  expect(found.warning).toMatch(
    /too thin for this scheme.*area may be off by about \d+, and its boundary by .*`tolerance`/,
  );
  expectNamed(found);
});

test.each([
  ["a line of two cells", ringOf(24, 1), { time: 3 }],
  ["a gap", negated(ringOf(24, 2.5)), { time: 25 }],
  ["thick slices", ringOf(24, 4, [2, 1]), { time: 60 }],
  ["small cells", ringOf(0.24, 0.025, [0.01, 0.01]), { time: 25e-4 }],
  ["the heat kernel", ringOf(24, 5), { time: 30, kernel: "heat", timeStep: 3 }],
  ["the implicit kernel", ringOf(24, 4), { time: 30, kernel: "implicit", timeStep: 1 }],
  ["the narrow profile", ringOf(24, 1.5), { time: 30, redistancing: "profile" }],
  ["a medium", ringOf(24, 1), { time: 15, mobility: 2 }],
])("the loss is named within a factor of 2 for %s", (_, field, options) => expectNamed(wearOf(field, options)));

test("so it is for a plate, and for one along a wall", () => {
  const plate = fieldOf([20, 20, 20], (z, y, x) => abs(((z + y + 2 * x + 200) % 20) - 10) / Math.sqrt(6) - 1.5);
  expectNamed(wearOf(plate, { time: 6, boundary: "periodic" }));
  expectNamed(
    wearOf(
      fieldOf([24, 64], (y) => y + 10),
      { time: 20, kernel: "heat", timeStep: 2 },
    ),
  );
});

const dumbbell = (z, y, x) => min(hypot(abs(x) - 12, y, z) - 8, max(hypot(y, z) - 3, abs(x) - 12));
const thinRing = ringOf(24, 2);
test.each([
  ["a disk until it vanishes", ballField([64, 64], 18), { time: 200 }],
  [
    "the paper's disk in long steps",
    ballField([192, 192], 50),
    { time: 1400, kernel: "implicit", timeStep: 20, band: 30 },
  ],
  ["a neck that pinches off", fieldOf([24, 24, 48], dumbbell), { time: 20 }],
  ["the corners of a mask", signedDistance(maskOf([48, 48], (y, x) => max(abs(x), abs(y)) < 14)), { time: 40 }],
  ["a stripe along an axis, which is not worn", fieldOf([32, 32], (y) => abs(y) - 3), { time: 300 }],
  ["a short run", ringOf(24, 4), { time: 20 }],
  ["a thin ring that a forcing widens", ringOf(24, 3), { time: 20, forcing: 0.2 }],
  [
    "one that is held",
    thinRing,
    { time: 30, keepInside: { ...thinRing, data: Uint8Array.from(thinRing.data, (u) => u < 0) } },
  ],
  ["one that flows with a tolerance", thinRing, { time: 10, tolerance: 0.2 }],
])("nothing is said of %s", (_, field, options) => expect(evolveSync(field, options).warning).toBeUndefined());

test("a frame has the warning from when it is due, and a saved run keeps the account", async () => {
  const [field, options, warned] = [ringOf(24, 3.5), { time: 100 }, []];
  for await (const { warning } of frames(field, { ...options, every: 10 })) warned.push(warning !== undefined);
  expect([warned[1], warned.at(-1)]).toEqual([false, true]);
  const plan = planFlow(field, options);
  const first = plan.start();
  while (first.steps < 333) first.step();
  const second = plan.start(first.save());
  while (!second.finished) second.step();
  expect(second.result().warning).toBe(evolveSync(field, options).warning);
  for (const run of [first, second]) run.dispose();
});
