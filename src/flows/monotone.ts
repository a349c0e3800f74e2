import type { Band } from "../band/band.js";
import type { RunState } from "../core/plan.js";
import type { ClosestPoint } from "../operators/closest-point.js";
import { FLOW_TAIL } from "../operators/diffusion/filters.js";
import type { KernelChoice } from "../operators/diffusion/kernel.js";
import { LocalKernel } from "../operators/diffusion/local.js";
import { SpectralKernel } from "../operators/diffusion/spectral.js";
import type { Redistancing } from "../operators/types.js";
import type { Clock } from "./clock.js";
import type { Forces } from "./forces/forces.js";
import type { Result } from "./types.js";

/** A way to advance a band by one step, which it counts on the clock. */
export interface Stepper {
  step(clock: Clock): void;
  /** After the last step: frees what only steps need. */
  retire?(): void;
  report?(): Pick<Result, "estimatedError" | "warning">;
  save?(state: RunState): void;
  restore?(state: RunState): void;
}

export interface PaperScheme {
  readonly kernel: KernelChoice;
  readonly timeStep: number;
  readonly redistancing: Redistancing;
  readonly band: number;
  readonly strip: number;
  readonly depth?: number;
  readonly sigma: number | undefined;
  /** How far forcing can move the boundary in one step. */
  readonly drift: number;
}

/** The largest float32 below 1. */
const SATURATED = 1 - 2 ** -24;

/** The paper's scheme, u ← sd[K * u], or its nonlinear variant u ← sd[σ atanh(K * tanh(u / σ))] (section 5). */
export class PaperStepper implements Stepper {
  private local: { h: number; kernel: LocalKernel } | undefined;
  private spectral: SpectralKernel | undefined;

  constructor(
    private readonly band: Band,
    private readonly closestPoint: ClosestPoint,
    private readonly forces: Forces,
    private readonly scheme: PaperScheme,
  ) {}

  step(clock: Clock): void {
    const { band, forces, scheme } = this;
    const h = clock.equalStep(scheme.timeStep);
    this.makeRoom(h);
    forces.open();
    forces.advance(h, () => this.diffuse(h));
    if (scheme.redistancing === "closestPoint") this.closestPoint.redistance(band.width);
    else band.redistancer.apply({ ...scheme, variant: scheme.redistancing, band: band.width });
    forces.close();
    clock.tickEqual(h);
  }

  retire(): void {
    if (this.spectral) this.band.tiles.workspace.free(this.spectral.values);
  }

  private diffuse(h: number): void {
    const { band } = this;
    const { kernel, sigma } = this.scheme;
    if (sigma) band.map((u) => Math.tanh(u / sigma));
    if (kernel.stencil) {
      this.local?.kernel.apply();
    } else {
      this.spectral ??= new SpectralKernel(band.tiles, kernel.name);
      const { values } = this.spectral;
      band.store(values.view);
      this.spectral.apply(h);
      band.gather(() => values.view, "u");
    }
    if (sigma) band.map((v) => sigma * Math.atanh(Math.max(-SATURATED, Math.min(SATURATED, v))));
    band.width = this.scheme.band;
  }

  /** Gives a slot to every cell that this step can change, and to the clamped ones beside them, which are sources. */
  private makeRoom(h: number): void {
    const { band, scheme } = this;
    const { tiles, lattice } = band;
    if (scheme.kernel.stencil && this.local?.h !== h) {
      this.local?.kernel.dispose();
      this.local = { h, kernel: new LocalKernel(tiles, scheme.kernel.stencil(h, scheme.depth && FLOW_TAIL)) };
    }
    if (scheme.redistancing === "closestPoint") band.markLive();
    // A global kernel changes every cell a little, but a source matters only within twice the band of the boundary.
    // With shallow sources, only the cells that the boundary can bring within the band are wanted.
    const spread = scheme.depth ? lattice.inCells(Math.sqrt(h / 2)) : this.local?.kernel.reach;
    const reach = spread ?? lattice.inCells(scheme.band);
    const drift = lattice.inCells(scheme.drift);
    band.follow(reach.map((cells, axis) => cells + drift[axis] + 1));
  }
}
