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
  for (const [axes, smaller, factor] of [
    [2, brief ? 64 : 512, 3],
    [3, brief ? 16 : 64, 2],
  ]) {
    const growth = factor ** axes;
    for (const { name, linear, prepare } of operators) {
      heading(`${name}, on ${figure(growth)} times the cells in ${axes}D`);
      const sizes = [1, factor].map((times) => times * smaller * (linear ? 1 : 0.75));
      const on = (size) => calling(boxName({ axes, size }), prepare(fieldOf({ axes, size, radius: size / 3 })));
      compare(sizes.map(on), rounds, linear ? atMost(CACHES * growth) : undefined);
    }
  }
}
