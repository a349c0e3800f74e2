import { copyOf, type LevelSet } from "../band/fields.js";
import type { Tiles } from "../band/tiles.js";
import type { NumberArray } from "../core/grid.js";
import type { Floats } from "../kernels/contract.js";
import type { WulffShape } from "./wulff.js";

/** One value for the whole box, or row-major data. */
export type Coefficient = number | NumberArray;

/** A boundary with the normal n moves outward at the speed μ (f − div(g ξ(n))), which lowers ∫ g σ(n) dS − ∫ f dV. */
export interface Medium {
  readonly tension: Coefficient;
  readonly mobility: Coefficient;
  readonly forcing: Coefficient;
  readonly wulff: WulffShape;
  /** The largest μ g. */
  readonly diffusivity: number;
}

/** The two numbers of the differences that were fitted. */
export interface Differences {
  /** The share of the mean tension with which the patterns that no corner sees are damped. */
  readonly hourglass: number;
  /** Along an axis, |∇u|² counts the product of the two one-sided differences, and this × the square of their gap. */
  readonly kink: number;
}

/** The steps keep so much away from the edge of stability. */
const MARGIN = 1.1;
/** In one step V carries no level set further than this share of the band, even where g falls to nothing within a cell. */
const FARTHEST = 0.6;

/**
 * Moves every level set of a field through a medium: u′ = |∇u| (D div ξ(∇u) − V), with D = μ g and V = μ (f − ξ · ∇g).
 *
 * Each cell takes D and V at its closest point of the boundary, once in a step. Taken at the cell, they would drive all level
 * sets into a valley of g, and make a jump of the field there. V changes on the way, at a rate V′ that the interpolant gives,
 * so the step's mean speed is φ(h V′) V, with φ(z) = (eᶻ − 1) / z in Padé's form (the exponential Euler method). That is of the
 * second order, and comes to rest in a valley however narrow. Where φ < 1 it slows D too, so that the place of rest stays.
 *
 * ∇u and ξ are taken at the corners between cells, and the divergence is the transpose of that gradient. So what ξ gains from
 * one end of a facet to the other is counted in full, however few cells its turn takes. No corner sees a checkerboard, and so
 * a little of the difference between the Laplacian on 2N + 1 points and that of the corners is added, which is of the second
 * order. |∇u| comes from one-sided differences: centred ones fall short at a crystal's edge, and vanish at a speck.
 */
export class WeightedCurvature {
  private readonly law: Floats;
  /** g, μ and f, where they are grids. */
  private readonly grids: (Floats | undefined)[];

  constructor(
    private readonly tiles: Tiles,
    private readonly medium: Medium,
    private readonly differences: Differences,
  ) {
    const { round, sharpness, mean, vertices } = medium.wulff;
    const coefficients = [medium.tension, medium.mobility, medium.forcing];
    const uniform = coefficients.map((given) => (typeof given === "number" ? given : 0));
    const handOver = (numbers: ArrayLike<number>): Floats => {
      const block = tiles.workspace.floats(numbers.length);
      block.view.set(numbers);
      return block;
    };
    const { hourglass, kink } = differences;
    this.law = handOver([...uniform, round, sharpness, hourglass * mean, kink, medium.diffusivity, ...vertices.flat()]);
    this.grids = coefficients.map((given) => (typeof given === "number" ? undefined : handOver(given)));
  }

  /**
   * The field after the time h, by the Runge–Kutta–Legendre method of the first order (Meyer, Balsara and Aslam, 2014). Its
   * stages follow the recurrence of Legendre's polynomials, so their number grows only as the root of the stiffness.
   * With it come the cells' mobilities, if they differ.
   */
  apply(u: LevelSet, h: number): { moved: LevelSet; mobilities?: Floats } {
    const { tiles, law, grids } = this;
    const { kernels, block, storage } = tiles;
    const vertices = this.medium.wulff.vertices.length;
    const varies = Number(grids.some(Boolean));
    const [d, v, mobilities] = [0, 1, 2].map(() => (varies ? storage.channel() : u.values));
    if (varies) {
      const [[hasG, g], [hasMu, mu], [hasF, f]] = grids.map((grid) => [grid ? 1 : 0, grid ?? law] as const);
      kernels.sampleMedium(
        block,
        u.values,
        hasG,
        g,
        hasMu,
        mu,
        hasF,
        f,
        vertices,
        law,
        h,
        (FARTHEST * u.width) / h,
        d,
        v,
        mobilities,
      );
    }
    const stages = this.stagesFor(h);
    const step = (2 * h) / (stages * stages + stages);
    let [now, old] = [copyOf(u), copyOf(u)];
    for (let stage = 1; stage <= stages; stage++, [now, old] = [old, now]) {
      kernels.weightedStage(block, now.values, old.values, varies, d, v, vertices, law, step, 2 - 1 / stage, u.width);
    }
    return { moved: now, mobilities: grids[1] && mobilities };
  }

  /** With s stages a step may be (s² + s) / 2 times as long as one of Euler's. */
  private stagesFor(h: number): number {
    const { spacing, shape, finest } = this.tiles.lattice;
    const { wulff, diffusivity } = this.medium;
    const everyAxis = spacing.reduce((sum, step, axis) => sum + (shape[axis] > 1 ? step ** -2 : 0), 0);
    const damping = this.differences.hourglass * wulff.mean * everyAxis;
    const fastest = 4 * diffusivity * Math.max(wulff.stiffness / finest ** 2, damping);
    return Math.max(1, Math.ceil(Math.sqrt(0.25 + MARGIN * fastest * h) - 0.5));
  }
}
