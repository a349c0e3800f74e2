import { Lattice } from "../band/lattice.js";
import { FlowError, mustBe } from "../core/errors.js";
import { type Grid, spacingOf } from "../core/grid.js";
import { limits } from "../core/limits.js";
import { type Check, expecting, isObject, numberThat, oneOf, positive } from "../core/options.js";
import { wallsCheck } from "../core/walls.js";
import { CLOSEST_POINT_AXES } from "./closest-point.js";
import type { OpenOptions, Redistancing } from "./types.js";

export const operatorChecks: Record<string, Check> = {
  boundary: oneOf("neumann", "periodic"),
  backend: oneOf("auto", "native", "ffi", "wasm"),
  threads: numberThat(
    `a whole number from 1 to ${limits.threads}`,
    (count) => Number.isInteger(count) && count >= 1 && count <= limits.threads,
  ),
};

export const openChecks: Record<string, Check> = { ...operatorChecks, boundary: wallsCheck };

const length = numberThat("a positive number", (value) => value > 0);

export const redistanceChecks: Record<string, Check> = {
  redistancing: oneOf("average", "plus", "minus", "closestPoint"),
  band: length,
  strip: length,
};

export const diffuseChecks: Record<string, Check> = {
  kernel: expecting(
    '"explicit", "implicit", "heat" or a grid of weights',
    (value) => isObject(value) || value === "explicit" || value === "implicit" || value === "heat",
  ),
  timeStep: positive,
};

export function latticeOf(grid: Pick<Grid, "shape" | "spacing">, { boundary }: OpenOptions): Lattice {
  return new Lattice([...grid.shape], [...spacingOf(grid)], boundary === "periodic");
}

export function checkRedistancing(
  lattice: Lattice,
  { redistancing, strip }: { redistancing?: Redistancing; strip?: number },
): void {
  if (strip !== undefined && strip < lattice.coarsest) {
    throw mustBe("INVALID_OPTION", "strip", `at least the largest spacing, ${lattice.coarsest}`, strip);
  }
  if (redistancing !== "closestPoint") return;
  if (strip !== undefined) {
    throw new FlowError("CONFLICTING_OPTIONS", 'strip has no meaning for redistancing "closestPoint"');
  }
  checkInterpolable(lattice, 'redistancing "closestPoint"');
}

export function checkInterpolable({ axes }: Lattice, option: string): void {
  if (axes <= CLOSEST_POINT_AXES) return;
  throw new FlowError("INVALID_OPTION", `${option} needs a grid of at most ${CLOSEST_POINT_AXES} axes, got ${axes}`);
}
