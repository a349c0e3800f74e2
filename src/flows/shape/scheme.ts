import type { Lattice } from "../../band/lattice.js";
import { FlowError, mustBe, short } from "../../core/errors.js";
import type { NumberArray } from "../../core/grid.js";
import { checkInterpolable, checkRedistancing } from "../../operators/checks.js";
import { explicitLimit } from "../../operators/diffusion/filters.js";
import { chooseKernel } from "../../operators/diffusion/kernel.js";
import { checkSigma, chooseBand } from "../band-width.js";
import type { Clock } from "../clock.js";
import { fastestOf } from "../forces/forcing.js";
import { isThinnerThanSlices } from "../forces/resolution.js";
import type { PaperScheme } from "../monotone.js";
import { type ProfileScheme, profileSchemeOf } from "../richardson/scheme.js";
import { bandOf } from "../richardson/step.js";
import type { FlowOptions } from "../types.js";
import { hasMedium } from "../weighted/options.js";
import { type WeightedScheme, weightedSchemeOf } from "../weighted/scheme.js";

export type Scheme = PaperScheme | ProfileScheme | WeightedScheme;

/** No scheme gets nearer than this, in cells, on a float32 grid. */
const FINEST_TOLERANCE = 1e-4;

/** Settles the scheme of a flow from its options, and refuses those that do not fit the grid or each other. */
export function chooseScheme(
  lattice: Lattice,
  clock: Clock,
  options: FlowOptions,
  u: NumberArray = new Int8Array(),
): Scheme {
  checkRedistancing(lattice, options);
  if (options.refine !== undefined && options.tolerance === undefined) {
    throw new FlowError("CONFLICTING_OPTIONS", "refine subdivides cells to keep a tolerance, so it needs tolerance");
  }
  if (hasMedium(options)) {
    checkResultBand(lattice, options);
    const scheme = weightedSchemeOf(lattice, options);
    clock.check(scheme.timeStep);
    return scheme;
  }
  const fastest = fastestOf(options.forcing);
  if (options.tolerance !== undefined || options.redistancing === "profile") {
    checkProfile(lattice, options);
    if (options.tolerance !== undefined && options.keepVolume && isThinnerThanSlices(lattice, u)) {
      return keepingCells(lattice, clock, options);
    }
    const scheme = profileSchemeOf(lattice, options, fastest);
    clock.check(scheme.timeStep);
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

/**
 * Nothing says where such parts end between their slices, and finer cells would keep a volume that interpolation made up.
 * The explicit kernel on the input's own cells keeps the one that is known.
 */
function keepingCells(
  lattice: Lattice,
  clock: Clock,
  { tolerance = 0, forcing, timeStep = Infinity }: FlowOptions,
): Scheme {
  const explicit = timeStep < explicitLimit(lattice.spacing) ? timeStep : undefined;
  const scheme = chooseScheme(lattice, clock, { time: clock.end, forcing, timeStep: explicit });
  const estimatedError = lattice.coarsest / 2;
  const warning =
    `the grid is too coarse for a tolerance of ${tolerance}: much of the shape is only one slice thick, so its cells ` +
    "were kept by explicit steps; use a finer grid";
  return {
    ...scheme,
    report: estimatedError > tolerance ? { estimatedError, warning } : { estimatedError },
  } as PaperScheme;
}

function checkProfile(lattice: Lattice, options: FlowOptions): void {
  const { tolerance } = options;
  const chooser = tolerance === undefined ? 'redistancing "profile"' : "tolerance";
  // Its kernel is the heat kernel, and its results are measured to closest points.
  const implied: Record<string, unknown[]> = { kernel: ["heat"], redistancing: ["profile", "closestPoint"] };
  for (const name of ["kernel", "redistancing", "band", "strip", "sigma"] as const) {
    if (options[name] === undefined || implied[name]?.includes(options[name])) continue;
    if (name === "band" && tolerance === undefined) continue;
    throw new FlowError("CONFLICTING_OPTIONS", `${chooser} picks the scheme, so ${name} cannot be given with it`);
  }
  checkInterpolable(lattice, chooser);
  checkResultBand(lattice, options);
  const least = FINEST_TOLERANCE * lattice.coarsest;
  if (tolerance === undefined || tolerance >= least) return;
  const allowed = `at least ${short(least)}, as a grid of spacing ${lattice.coarsest} is too coarse for less`;
  throw mustBe("INVALID_OPTION", "tolerance", allowed, tolerance);
}

/** Where `band` clamps only the results. */
function checkResultBand(lattice: Lattice, options: FlowOptions): void {
  if (options.band !== undefined && options.band < 2 * lattice.coarsest) {
    throw mustBe("INVALID_OPTION", "band", `at least two cells, ${2 * lattice.coarsest}`, options.band);
  }
}

/** The widest band that a run of this time can come to. */
export function widestBand(lattice: Lattice, scheme: Scheme, time: number): number {
  if (scheme.redistancing === "weighted") return Math.max(scheme.band, scheme.width);
  if (scheme.redistancing !== "profile") return scheme.band;
  const h = Math.max(scheme.first, Math.min(scheme.timeStep, time));
  return Math.max(scheme.band, bandOf(lattice, h, scheme.fastest * h));
}
