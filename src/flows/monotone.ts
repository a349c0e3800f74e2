import { type Distance, gathered, type LevelSet, levelSet, mapped } from "../band/fields.js";
import { FLOW_TAIL } from "../operators/diffusion/filters.js";
import type { KernelChoice } from "../operators/diffusion/kernel.js";
import { LocalKernel } from "../operators/diffusion/local.js";
import { SpectralKernel } from "../operators/diffusion/spectral.js";
import { Redistancer } from "../operators/redistancing.js";
import type { Redistancing } from "../operators/types.js";
import type { Clock } from "./clock.js";
import type { Level } from "./shape/level.js";
import type { Stepper, StepReport } from "./stepper.js";

export interface PaperScheme {
  readonly kernel: KernelChoice;
  readonly timeStep: number;
  readonly redistancing: Exclude<Redistancing, "profile">;
  readonly band: number;
  readonly strip: number;
  readonly depth?: number;
  readonly sigma: number | undefined;
  /** How far forcing can move the boundary in one step. */
  readonly drift: number;
  /** What results say, where this scheme stands in for that of `tolerance`. */
  readonly report?: StepReport;
}

/** The largest float32 below 1. */
const SATURATED = 1 - 2 ** -24;

/** The paper's scheme for one shape. */
export class PaperStepper implements Stepper {
  private readonly redistancer: Redistancer;
  private local: { h: number; kernel: LocalKernel } | undefined;
  private spectral: SpectralKernel | undefined;

  constructor(
    readonly level: Level,
    private readonly scheme: PaperScheme,
  ) {
    this.redistancer = new Redistancer(level.band.tiles);
  }

  field(): Float32Array {
    const { band } = this.level;
    return band.store(band.u);
  }

  step(clock: Clock): void {
    const h = clock.equalStep(this.scheme.timeStep);
    this.makeRoom(h);
    this.level.band.update(() => this.advance(this.level.band.u, h));
    clock.tickEqual(h);
  }

  report(): StepReport {
    return this.scheme.report ?? {};
  }

  retire(): void {
    if (this.spectral) this.level.band.tiles.workspace.free(this.spectral.values);
  }

  /** Section 2: u ← sd[K * u], with the forces between the two operators. */
  private advance(u: Distance, h: number): Distance {
    const { forces } = this.level;
    forces.open(u);
    const v = forces.drive(u, (field) => this.diffuse(field, h), h, forces.speedOf(u));
    return forces.close(this.redistance(forces.constrain(v)));
  }

  /** K * u, or in the nonlinear scheme of section 5, σ atanh(K * tanh(u / σ)). */
  private diffuse(u: LevelSet, h: number): LevelSet {
    const { sigma, band } = this.scheme;
    const { tiles } = u;
    return tiles.storage.scope(() => {
      if (!sigma) return levelSet(tiles, this.convolve(u, h).values, band);
      const profile = this.convolve(
        mapped(u, (value) => Math.tanh(value / sigma)),
        h,
      );
      const v = mapped(profile, (value) => sigma * Math.atanh(Math.max(-SATURATED, Math.min(SATURATED, value))));
      return levelSet(tiles, v.values, band);
    });
  }

  private redistance(v: LevelSet): Distance {
    const { redistancing: variant, strip, depth } = this.scheme;
    if (variant === "closestPoint") return this.level.closestPoint.redistance(v, v.width);
    return this.redistancer.apply(v, { variant, band: v.width, strip, depth });
  }

  private convolve(u: LevelSet, h: number): LevelSet {
    if (this.local) return this.local.kernel.apply(u);
    const { tiles, width } = u;
    this.spectral ??= new SpectralKernel(tiles, this.scheme.kernel.name === "heat" ? "heat" : "implicit");
    const { values } = this.spectral;
    this.level.band.store(u, values.view);
    this.spectral.apply(h);
    return { tiles, values: gathered(tiles, () => values.view), width };
  }

  /** Gives a slot to every cell that this step can change, and to the clamped ones beside them, which are sources. */
  private makeRoom(h: number): void {
    const { scheme } = this;
    const { band } = this.level;
    const { tiles, lattice } = band;
    if (scheme.kernel.stencil && this.local?.h !== h) {
      this.local?.kernel.dispose();
      this.local = { h, kernel: new LocalKernel(tiles, scheme.kernel.stencil(h, scheme.depth && FLOW_TAIL)) };
    }
    // A global kernel changes every cell a little, but a source matters only within twice the band of the boundary.
    // With shallow sources, only the cells that the boundary can bring within the band are wanted.
    const spread = scheme.depth ? lattice.inCells(Math.sqrt(h / 2)) : this.local?.kernel.reach;
    const reach = spread ?? lattice.inCells(scheme.band);
    const drift = lattice.inCells(scheme.drift);
    band.follow(reach.map((cells, axis) => cells + drift[axis] + 1));
  }
}
