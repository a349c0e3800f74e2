import type { Boundary, Grid } from "../core/grid.js";
import type { Walls } from "../core/walls.js";
import type { BackendName } from "../kernels/contract.js";

/** A named diffusion kernel, or a stencil of symmetric, non-negative weights of sum 1. */
export type Kernel = "explicit" | "implicit" | "heat" | Grid;

export type Redistancing = "average" | "plus" | "minus" | "closestPoint" | "profile";

export interface OperatorOptions {
  /** The walls of the box: reflecting ("neumann", the default) or "periodic". */
  boundary?: Boundary;
  /** "auto" by default, or the value of MCFLOW_BACKEND. */
  backend?: BackendName | "auto";
  /** The most threads that the native backend may use. The result does not depend on it. */
  threads?: number;
}

/** For what also takes open walls. */
export interface OpenOptions extends Omit<OperatorOptions, "boundary"> {
  /** "neumann" (the default), "periodic", or "open", with the outside beyond; or "neumann" or "open" for each axis. */
  boundary?: Walls;
}

export interface RedistanceOptions extends OperatorOptions {
  /** "average" by default. The narrow profile is a scheme for flows, and no operator by itself. */
  redistancing?: Exclude<Redistancing, "profile">;
  /** Distances are clamped to ±band. */
  band?: number;
  /** Only cells within this distance of a cell of the other side are sources. */
  strip?: number;
}

export interface DiffuseOptions extends OperatorOptions {
  kernel: Kernel;
  timeStep?: number;
}
