import type { Lattice } from "../../band/lattice.js";
import { FlowError, mustBe, short } from "../../core/errors.js";
import { checkInterpolable, checkRedistancing } from "../../operators/checks.js";
import { chooseKernel } from "../../operators/diffusion/kernel.js";
import { checkSigma, chooseBand } from "../band-width.js";
import type { Clock } from "../clock.js";
import { fastestOf } from "../forces/forcing.js";
import type { PaperScheme } from "../monotone.js";
import { AdaptiveScheme } from "../richardson/step-control.js";
import type { FlowOptions } from "../types.js";

/** No scheme gets nearer than this, in cells, on a float32 grid. */
const FINEST_TOLERANCE = 1e-4;

/** Settles the scheme of a flow from its options, and refuses those that do not fit the grid or each other. */
export function chooseScheme(lattice: Lattice, clock: Clock, options: FlowOptions): PaperScheme | AdaptiveScheme {
  checkRedistancing(lattice, options);
  const fastest = fastestOf(options.forcing);
  if (options.tolerance !== undefined) {
    checkTolerance(lattice, options.tolerance, options);
    const scheme = new AdaptiveScheme(lattice, options.tolerance, clock.end, options.timeStep ?? Infinity, fastest);
    clock.check(scheme.longest);
    return scheme;
  }

  const kernel = chooseKernel(lattice, options.kernel, options.timeStep);
  // Unless told otherwise, the forcing moves the boundary by at most a cell each step.
  const free = options.timeStep === undefined && kernel.name !== "weights";
  const timeStep = free ? Math.min(kernel.timeStep, lattice.finest / fastest) : kernel.timeStep;
  clock.check(timeStep);
  const h = clock.end > 0 ? Math.min(timeStep, clock.end) : timeStep;
  const drift = fastest * h;
  checkSigma(lattice, options.sigma, h);
  const { sigma } = options;
  const redistancing = (options.redistancing ?? "average") as PaperScheme["redistancing"];
  return { kernel, timeStep, redistancing, sigma, drift, ...chooseBand(lattice, kernel.name, h, drift, options) };
}

function checkTolerance(lattice: Lattice, tolerance: number, options: FlowOptions): void {
  const own: Partial<FlowOptions> = { kernel: "heat", redistancing: "closestPoint" };
  for (const name of ["kernel", "redistancing", "band", "strip", "sigma"] as const) {
    if (options[name] === undefined || options[name] === own[name]) continue;
    throw new FlowError("CONFLICTING_OPTIONS", `tolerance picks the scheme, so ${name} cannot be given with it`);
  }
  checkInterpolable(lattice, "tolerance");
  const least = FINEST_TOLERANCE * lattice.coarsest;
  if (tolerance >= least) return;
  const allowed = `at least ${short(least)}, as a grid of spacing ${lattice.coarsest} is too coarse for less`;
  throw mustBe("INVALID_OPTION", "tolerance", allowed, tolerance);
}

/** The widest band that a run can come to. */
export function widestBand(scheme: PaperScheme | AdaptiveScheme, time: number): number {
  if (!(scheme instanceof AdaptiveScheme)) return scheme.band;
  return scheme.band(Math.max(scheme.first, Math.min(scheme.longest, time)));
}
