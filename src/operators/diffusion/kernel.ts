import type { Lattice } from "../../band/lattice.js";
import { FlowError } from "../../core/errors.js";
import type { Kernel } from "../types.js";
import { explicitLimit, explicitStencil, heatStencil, type Stencil } from "./filters.js";
import { Weights } from "./weights.js";

/** A kernel and its longest step, as the options and their defaults settle them. */
export type KernelChoice = { readonly timeStep: number } & (
  | { readonly name: "explicit" | "heat" | "weights"; readonly stencil: (h: number, tail?: number) => Stencil }
  | { readonly name: "implicit" | "heat"; readonly stencil?: undefined }
);

/** The default step of the implicit and heat kernels, in squared cells. */
const DEFAULT_STEP = 2;

/** Beyond this standard deviation, in cells, the transform is cheaper than the heat kernel's filters. */
const WIDEST_FILTER = 24;

export function chooseKernel(
  lattice: Lattice,
  kernel: Kernel | undefined,
  timeStep: number | undefined,
  usual = DEFAULT_STEP,
): KernelChoice {
  const { spacing } = lattice;
  if (typeof kernel === "object") {
    const weights = new Weights(kernel, spacing);
    if (timeStep !== undefined && Math.abs(timeStep / weights.timeStep - 1) > 1e-5) {
      const rule = `the weights of kernel fix timeStep at ${weights.timeStep}`;
      throw new FlowError("CONFLICTING_OPTIONS", `${rule}, got ${timeStep}; leave timeStep out`);
    }
    return { name: "weights", timeStep: weights.timeStep, stencil: (h) => weights.stencil(h) };
  }

  const limit = explicitLimit(spacing);
  const stable = timeStep === undefined || timeStep <= limit * (1 + 1e-9);
  if (kernel === "explicit" && !stable) {
    const rule = `timeStep must be at most ${limit} for the explicit kernel to be stable`;
    throw new FlowError("UNSTABLE_STEP", `${rule}, got ${timeStep}; the kernels "heat" and "implicit" take any step`);
  }
  const name = kernel ?? (stable ? "explicit" : "heat");
  if (name === "explicit") return { name, timeStep: timeStep ?? limit, stencil: (h) => explicitStencil(spacing, h) };

  const longest = timeStep ?? usual * lattice.cell ** 2;
  if (name === "implicit" || Math.sqrt(2 * longest) > WIDEST_FILTER * Math.min(...spacing)) {
    return { name, timeStep: longest };
  }
  return { name, timeStep: longest, stencil: (h, tail) => heatStencil(spacing, h, tail) };
}
