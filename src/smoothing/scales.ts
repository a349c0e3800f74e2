import { FITTED } from "../calibration/smoothing.js";
import { product } from "../core/grid.js";
import type { Rules } from "./settings.js";

/** The standard deviation of the widest blur, in radii. */
const WIDTH = 1.2;
/** From this width on, a blur is trusted at ever shallower slopes. */
const BOLD_WIDTH = 3;
/** How much the means gain on the blur for each cell of its width, and how much wider they get at most. */
const MEANS = { growth: 0.12, widest: 1.5 };
/** In cells of the finest spacing, the narrowest blur that another falls back on. */
const NARROWEST = 0.8;
/** The most steps of the flow that `keepVolume: false` follows. Thin parts outlast more and shorter steps better. */
const MOST_STEPS = 8;

/** The widths of the guide on a lattice. Lengths are in cells of the finest spacing. */
export class Scales {
  /** The finest spacing over that of each axis, which is also the area of a face across the axis. */
  readonly fineness: number[];
  /** The standard deviations of the blurs, widest first. The others do not depend on the radius. */
  readonly widths: number[] = [];
  /** `maxShift`. */
  readonly bound: number;
  /** Whether the guide follows curvature flow, and how often it is applied: once, or for each step of that. */
  readonly isFlow: boolean;
  readonly steps: number;
  /** Along each axis, the cells that a score depends on, and those that a shape needs around it. */
  readonly halo: number[];
  readonly margin: number[];
  /** The most cells that are blurred at once. A tile of that size is mostly more than its halo. */
  readonly tileCells: number;

  constructor(spacing: readonly number[], { radius, maxShift, keeps }: Rules) {
    const finest = Math.min(...spacing);
    const cells = radius / finest;
    this.fineness = spacing.map((step) => finest / step);
    this.bound = maxShift / finest;
    this.isFlow = keeps === "nothing";
    this.steps = this.isFlow ? Math.max(1, Math.min(MOST_STEPS, Math.floor(cells ** 2))) : 1;
    const extra = FITTED.extraWidth * Math.min(1, cells / 1.5) ** 2;
    const widest = this.isFlow ? cells / Math.sqrt(this.steps) : WIDTH * cells + extra;
    for (let rung = 0; !this.isFlow && 1.25 * NARROWEST * Math.SQRT2 ** rung < widest; rung += rung === 0 ? 2 : 1)
      this.widths.unshift(NARROWEST * Math.SQRT2 ** rung);
    this.widths.unshift(widest);
    const deviations = this.deviationsAt(widest);
    this.halo = deviations.map((deviation) => Math.ceil(3.5 * Math.sqrt(this.steps) * deviation) + 2);
    this.margin = deviations.map((deviation) => Math.ceil(1.5 * deviation) + 2);
    const cellsOf = (halos: number): number => product(this.halo) * halos ** spacing.length;
    this.tileCells = Math.max(cellsOf(7), Math.min(cellsOf(20), 2 ** 21));
  }

  /** What a blur's slope is measured against. Noise flattens a narrow blur, and a wide one may reshape more than edges. */
  expectedSlopeAt(width: number): number {
    return (width / Math.hypot(width, FITTED.noise)) * Math.min(1, Math.sqrt(BOLD_WIDTH / width));
  }

  /** Those of the local means. Narrow means spare edges, and wide ones let a large radius reshape, so they widen faster. */
  meanDeviationsAt(width: number): number[] {
    const factor = Math.min(MEANS.widest, FITTED.meanWidth + MEANS.growth * width);
    return this.deviationsAt(width).map((deviation) => factor * deviation + 0.5);
  }

  /** In the cells of each axis. In a flow, the share of a cell that a shape covers is a blur already, of the variance 1/12. */
  deviationsAt(width: number): number[] {
    if (this.isFlow) return this.fineness.map((fineness) => fineness * Math.sqrt(Math.max(0.01, width ** 2 - 1 / 12)));
    const slab = FITTED.slabVariance * Math.min(1, (width / 2) ** 2);
    return this.fineness.map((fineness) => Math.sqrt((width * fineness) ** 2 + slab * (1 - fineness ** 2)));
  }
}
