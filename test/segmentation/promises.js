import { expect } from "vitest";
import { stridesOf } from "../../dist/core/grid.js";
import { bodyCells, cellsWith, farthest, mayBeSpeck } from "./definitions.js";
import { contactsOf, countsOf, worstChange } from "./support.js";

/** Counts, bodies and the bound hold, and only specks have gone. */
export function expectPromisesKept(before, after, options) {
  const { radius, maxShift = radius } = options;
  const periodic = options.boundary === "periodic";
  expect(worstChange(before, after)).toBeLessThanOrEqual(0.005);
  for (const label of countsOf(before).keys()) {
    const connection = { diagonal: label !== 0, periodic };
    const bodies = bodyCells(before, label, connection);
    const gone = bodies.filter(
      (body) => body.every((cell) => after.data[cell] !== label) && mayBeSpeck(before, body, radius, periodic),
    );
    const kept = bodies.filter((body) => !gone.includes(body)).flat();
    const now = cellsWith(after, label);
    const left = bodyCells(after, label, connection).length;
    expect(left).toBe(options.keepVolume && label !== 0 ? bodies.length : bodies.length - gone.length);
    expect(farthest(before, kept, now, periodic)).toBeLessThanOrEqual(maxShift + 1e-6);
    if (label !== 0) expect(farthest(before, now, kept, periodic)).toBeLessThanOrEqual(maxShift + 1e-6);
  }
}

export const touchingPairs = (grid) => [...contactsOf(grid).keys()].filter((pair) => !pair.startsWith("0 ")).sort();

/** Whether 0 has come between no two labels. */
export function opensNoGap(before, { shape, data }) {
  for (const [axis, stride] of stridesOf(shape).entries()) {
    for (const [cell, label] of data.entries()) {
      const room = shape[axis] - 1 - (Math.floor(cell / stride) % shape[axis]);
      let steps = 1;
      while (steps < room && data[cell + steps * stride] === 0 && before.data[cell + steps * stride] !== 0) steps++;
      const beyond = data[cell + steps * stride];
      if (steps > 1 && label !== 0 && beyond !== 0 && beyond !== label) return false;
    }
  }
  return true;
}
