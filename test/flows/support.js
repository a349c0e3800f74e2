import { expect } from "vitest";
import { builtInBackends } from "../support/backends.js";

const levels = builtInBackends.filter(({ options }) => options.backend === "native");

/** The widest vector level, which is what users get, and WASM. */
export const bothBackends = [levels.at(-1), builtInBackends.find(({ name }) => name === "wasm")];

/** Calls a function of the library, as `call(grid, options)`, on one of `everyBackend`. */
export function on(backend, call) {
  return (grid, options) => {
    backend.use();
    try {
      return call(grid, { ...options, ...backend.options });
    } finally {
      levels.at(-1).use();
    }
  };
}

/** Expects the values that `valuesOf` picks from a call's result to be the same at every vector level and thread count. */
export function expectSameBits(call, grid, options, valuesOf = ({ data }) => data) {
  const runs = [...levels.map((level) => [level, 1]), [levels.at(-1), 3]];
  const [first, ...others] = runs.map(([level, threads]) => valuesOf(on(level, call)(grid, { ...options, threads })));
  const apart = others.map((values) => values.filter((value, cell) => !Object.is(value, first[cell])).length);
  expect(apart).toEqual(others.map(() => 0));
}

export function expectRefusal(call, code, message) {
  expect(call).toThrow(expect.objectContaining({ name: "FlowError", code, message: expect.stringMatching(message) }));
}

export function expectWithin(value, wanted, tolerance) {
  expect(Math.abs(value - wanted), `${value} should be ${wanted} ± ${tolerance}`).toBeLessThanOrEqual(tolerance);
}
