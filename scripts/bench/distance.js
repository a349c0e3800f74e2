// The operators on a whole box: against SciPy, and how their cost grows with it.
import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { measure, mesh, redistance, signedDistance, toMask, voronoi } from "mcflow";
import { writeGrid } from "mcflow/io";
import { fieldOf } from "./lib/balls.js";
import { compare } from "./lib/growth.js";
import { peer } from "./lib/peers.js";
import { atLeast, atMost, boxName, figure, heading, show, showTime } from "./lib/report.js";
import { calling, interleave, ratios } from "./lib/timing.js";

/** A linear cost may rise by this much for each cell, as the grid outgrows the caches. */
const CACHES = 1.3;

function prepareMask(field) {
  const mask = toMask(field);
  return () => signedDistance(mask, { threads: 1 });
}

const operators = [
  { name: "signedDistance of a mask", linear: true, prepare: prepareMask },
  {
    name: "signedDistance to a level",
    linear: true,
    prepare: (field) => () => signedDistance(field, { level: 0, threads: 1 }),
  },
  { name: "redistance without a band", linear: false, prepare: (field) => () => redistance(field, { threads: 1 }) },
];

async function onScan(shape, rounds) {
  heading(`a mask of 12 out of 60 grains in ${shape.toReversed().join(" × ")}`);
  const spacing = [2.5, 0.8, 0.8];
  const { data } = voronoi({ shape, spacing, grains: 60, seed: 1 });
  const mask = { data: Uint8Array.from(data, (id) => id <= 12), shape, spacing };
  const field = signedDistance(mask);
  const folder = mkdtempSync(join(tmpdir(), "mcflow-bench-"));
  await writeGrid(join(folder, "mask.npy"), { data: mask.data, shape });
  const calls = {
    signedDistance: () => signedDistance(mask, { threads: 1 }),
    "signedDistance to a level": () => signedDistance(field, { level: 1, threads: 1 }),
    measure: () => measure(field),
    mesh: () => mesh(field),
  };
  const contestants = Object.entries(calls).map(([name, call]) => calling(name, call));
  const [scipy, ...ours] = interleave(
    [peer("SciPy distance", [join(folder, "mask.npy"), ...spacing]), ...contestants],
    rounds,
  );
  rmSync(folder, { recursive: true });
  for (const outcome of ours)
    showTime(outcome, `${figure((1e9 * Math.min(...outcome.times)) / data.length)} ns a cell`);
  if (!scipy) return;
  showTime(scipy);
  show("times faster", ratios(scipy, ours[0]), atLeast(3));
}

export async function benchDistance({ rounds, brief }) {
  await onScan(brief ? [10, 64, 64] : [100, 512, 512], rounds);
  for (const [axes, smaller, factor] of [
    [2, brief ? 64 : 512, 3],
    [3, brief ? 16 : 64, 2],
  ]) {
    const growth = factor ** axes;
    for (const { name, linear, prepare } of operators) {
      heading(`${name}, on ${figure(growth)} times the cells in ${axes}D`);
      const sizes = [1, factor].map((times) => times * smaller * (linear ? 1 : 0.75));
      const on = (size) => calling(boxName({ axes, size }), prepare(fieldOf({ axes, size, radius: size / 3 })));
      compare(sizes.map(on), rounds, linear ? atMost(CACHES * growth) : atMost(2 * growth));
    }
  }
}
