// How the distances over the whole box grow with it.
import { redistance, signedDistance, toMask } from "mcflow";
import { fieldOf } from "./lib/balls.js";
import { compare } from "./lib/growth.js";
import { atMost, boxName, figure, heading } from "./lib/report.js";
import { calling } from "./lib/timing.js";

/** A linear cost may rise by this much for each cell, as the grid outgrows the caches. */
const CACHES = 1.3;

function prepareMask(field) {
  const mask = toMask(field);
  return () => signedDistance(mask);
}

const operators = [
  { name: "signedDistance of a mask", linear: true, prepare: prepareMask },
  { name: "signedDistance to a level", linear: true, prepare: (field) => () => signedDistance(field, { level: 0 }) },
  { name: "redistance without a band", linear: false, prepare: (field) => () => redistance(field, { threads: 1 }) },
];

export function benchDistance({ rounds, brief }) {
  for (const [axes, sizes] of [
    [2, brief ? [64, 192] : [512, 1536]],
    [3, brief ? [16, 32] : [64, 128]],
  ]) {
    const growth = (sizes[1] / sizes[0]) ** axes;
    const fields = sizes.map((size) => fieldOf({ axes, size, radius: size / 3 }));
    for (const { name, linear, prepare } of operators) {
      heading(`${name}, on ${figure(growth)} times the cells in ${axes}D`);
      const contestants = sizes.map((size, index) => calling(boxName({ axes, size }), prepare(fields[index])));
      compare(contestants, rounds, linear ? atMost(CACHES * growth) : undefined);
    }
  }
}
