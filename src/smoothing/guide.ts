/**
 * The guide: a smooth function whose sign says where one shape should lie. With χ the shape and G a Gaussian, it is
 *
 *     G ∗ χ − level,    level = H ∗ (|∇χ| G ∗ χ) / H ∗ |∇χ|,
 *
 * the blur less its own local mean over the old boundary, H being a slightly wider Gaussian. Cut at ½, the blur would move
 * the boundary by its curvature (Merriman, Bence and Osher, 1992). Cut at this level, it moves it by its curvature less the
 * local mean of that, so volume stays where it is.
 *
 * A level set changes its topology only where the slope of its function vanishes, and it moves far only where that slope is
 * small. So the blur is trusted as far as its mean slope on the old boundary is that of a flat wall. The rest of the weight
 * goes to a blur of half the width, and so on down to the cells themselves. That spares thin parts and narrow gaps.
 */

import { product, stridesOf } from "../core/grid.js";
import { Growing } from "../core/growing.js";
import { forEachRow, wholeOf } from "../core/region.js";
import type { Floats, Workspace } from "../kernels/contract.js";
import { Runs } from "../labels/runs.js";
import { FITTED, type Rules } from "./settings.js";

/** A Gaussian is cut off at so many standard deviations. */
const TRUNCATION = 2.75;
/** In cells of the finest spacing, the narrowest blur that another falls back on. */
const NARROWEST = 0.8;
/** The weight that the narrowest blur keeps anyway, so that it still ranks the cells. */
const LEAST_TRUST = 0.15;
/** An area too faint to take a mean over. */
const FAINT = 1e-5;
/** The most steps of the flow that `keepVolume: false` follows. Thin parts outlast more and shorter steps better. */
const MOST_STEPS = 8;

/** The cells near the old or the new boundary of a shape, and about how far each lies inside the new one. */
export interface ScoredCells {
  readonly cells: Int32Array;
  readonly scores: Float32Array;
}

/** A shape in a box of cells. The outermost cells get no scores. */
export interface Shape {
  readonly shape: readonly number[];
  readonly inside: Uint8Array;
  /** As in a `PhaseMap`. */
  readonly probabilities?: ArrayLike<number>;
}

/** The widths of a guide on a lattice. */
export class Scales {
  /** The finest spacing over that of each axis, which is also the area of a face across the axis. */
  readonly fineness: number[];
  /** The standard deviation of the widest blur, in cells of the finest spacing. */
  readonly widest: number;
  /** That, and the narrower ones. They do not depend on the radius, so a part that is too thin for it fares as under a smaller one. */
  readonly widths: number[] = [];
  /** `maxShift`, in those cells. */
  readonly bound: number;
  /** How often the guide is applied: once, or for each step of a flow. */
  readonly steps: number;
  /** Along each axis, the cells that a score depends on, and those that a shape needs around its boundary. */
  readonly halo: number[];
  readonly margin: number[];

  constructor(spacing: readonly number[], { radius, maxShift, keeps }: Rules) {
    const finest = Math.min(...spacing);
    const cells = radius / finest;
    this.fineness = spacing.map((step) => finest / step);
    this.steps = keeps === "nothing" ? Math.max(1, Math.min(MOST_STEPS, Math.floor(cells ** 2))) : 1;
    this.widest =
      keeps === "nothing"
        ? cells / Math.sqrt(this.steps)
        : FITTED.width * cells + FITTED.extraWidth * Math.min(1, cells / 1.5) ** 2;
    this.bound = maxShift / finest;
    for (let width = NARROWEST; 1.25 * width < this.widest; width *= width === NARROWEST ? 2 : Math.SQRT2)
      this.widths.unshift(width);
    this.widths.unshift(this.widest);
    const deviations = this.deviationsAt(this.widest);
    this.halo = deviations.map((deviation) => Math.ceil(3.5 * Math.sqrt(this.steps) * deviation) + 2);
    this.margin = deviations.map((deviation) => Math.ceil(1.5 * deviation) + 2);
  }

  /** In the cells of each axis. */
  deviationsAt(width: number): number[] {
    const slab = this.steps > 1 ? 0 : FITTED.slabVariance * Math.min(1, (width / 2) ** 2);
    return this.fineness.map((fineness) => Math.sqrt((width * fineness) ** 2 + slab * (1 - fineness ** 2)));
  }
}

/** The weights of a sampled Gaussian, from its centre outward. */
function tapsOf(deviation: number): Float32Array {
  const length = Math.max(1, Math.round(TRUNCATION * deviation)) + 1;
  const taps = Array.from({ length }, (_, k) => Math.exp(-((k / deviation) ** 2) / 2));
  const sum = 2 * taps.reduce((total, tap) => total + tap) - 1;
  return Float32Array.from(taps, (tap) => (tap < 1e-9 ? 0 : tap / sum));
}

const ramp = (value: number): number => (value < 0 ? 0 : Math.min(value, 1));

export class Guide {
  /** The blur, and the three sums over the boundary: of its area, and of that times the blur and times the slope. */
  private blurred: Floats;
  private sums: Floats;
  private seen = new Uint8Array();
  private readonly taps: Floats;
  private readonly band = new Growing(Int32Array);

  constructor(
    private readonly workspace: Workspace,
    private readonly scales: Scales,
    private readonly rules: Rules,
  ) {
    [this.blurred, this.sums] = [workspace.floats(1), workspace.floats(3)];
    this.taps = workspace.floats(Math.ceil(TRUNCATION * (FITTED.meanWidth * scales.widest + 2)) + 4);
  }

  /** Scores the cells that should change, those next to a boundary, and those within `depth` of the new one. */
  score(given: Shape, depth: number): ScoredCells {
    const { scales, rules, band } = this;
    const { inside, shape } = given;
    this.reserve(inside.length);
    const { areas, covers } = this.boundaryOf(given);
    const blur = (width: number): void => {
      const blurred = this.blurred.view;
      blurred.set(inside);
      for (let k = 0; k < covers.length; k++) blurred[band.values[k]] = covers[k];
      this.blur(this.blurred, 1, shape, scales.deviationsAt(width));
    };
    const slopeOf = (width: number): number => Math.sqrt(2 * Math.PI) * width;

    if (rules.keeps === "nothing") {
      // The cells' cover is a blur already, of the variance 1/12.
      blur(Math.sqrt(Math.max(0.01, scales.widest ** 2 - 1 / 12)));
      const [blurred, slope] = [this.blurred.view, slopeOf(scales.widest)];
      const scoreAt = (cell: number): number => slope * (blurred[cell] - 0.5);
      this.spread(given, (cell) => (inside[cell] ? scoreAt(cell) : -scoreAt(cell)) <= 0);
      return { cells: band.filled, scores: Float32Array.from(band.filled, scoreAt) };
    }

    let [scores, rests] = [new Float32Array(), new Float32Array()];
    for (const width of scales.widths) {
      blur(width);
      this.sumOverBoundary(shape, areas, width);
      const [blurred, sums, size, slope] = [this.blurred.view, this.sums.view, inside.length, slopeOf(width)];
      const expected = width / Math.hypot(width, FITTED.noise);
      const [shallow, steep] = [FITTED.shallow * expected, FITTED.steep * expected];
      const isLast = width === scales.widths.at(-1);
      const scoreAt = (cell: number): number => slope * (blurred[cell] - sums[size + cell] / (sums[cell] + 1e-30));
      const trustAt = (cell: number): number =>
        ramp((sums[2 * size + cell] / (sums[cell] + FAINT) - shallow) / (steep - shallow));
      if (width === scales.widest) {
        this.spread(
          given,
          (cell) => (inside[cell] ? 1 : -1) * scoreAt(cell) < depth && (depth > 0 || trustAt(cell) > 0),
        );
        [scores, rests] = [new Float32Array(band.length), new Float32Array(band.length).fill(1)];
      }
      let isOpen = false;
      for (let k = 0, cells = band.values; k < scores.length; k++) {
        if (rests[k] === 0) continue;
        const cell = cells[k];
        const trust = Math.max(trustAt(cell), isLast && k < covers.length ? LEAST_TRUST : 0);
        scores[k] += rests[k] * trust * scoreAt(cell);
        rests[k] *= 1 - trust;
        if (isLast) scores[k] += rests[k] * (k < covers.length ? covers[k] - 0.5 : 3 * inside[cell] - 1.5);
        else isOpen ||= rests[k] > 0;
      }
      if (!isOpen) break;
    }
    return { cells: band.filled, scores };
  }

  dispose(): void {
    for (const block of [this.blurred, this.sums, this.taps]) this.workspace.free(block);
  }

  private reserve(cells: number): void {
    const { workspace } = this;
    if (cells <= this.seen.length) return;
    this.seen = new Uint8Array(cells);
    for (const block of [this.blurred, this.sums]) workspace.free(block);
    [this.blurred, this.sums] = [workspace.floats(cells), workspace.floats(3 * cells)];
  }

  /** Starts the band with the cells beside the boundary. Each has an area of that, and a share that the shape covers. */
  private boundaryOf({ shape, inside, probabilities }: Shape): { areas: Float32Array; covers: Float32Array } {
    const { band, seen } = this;
    const { fineness } = this.scales;
    seen.fill(1, 0, inside.length);
    const { low, high } = wholeOf(shape);
    const inner = { low: low.map(() => 1), high: high.map((end) => end - 1) };
    forEachRow(shape, inner, (first, _, width) => seen.fill(0, first, first + width));
    band.length = 0;
    const runs = new Runs(inside, { shape, spacing: fineness, periodic: false });
    for (const axis of shape.keys()) {
      runs.forEachFace(axis, (from, to, offset) => {
        for (let cell = from; cell < to; cell++) {
          this.add(cell);
          this.add(cell + offset);
        }
      });
    }
    const strides = stridesOf(shape);
    const [areas, covers] = [new Float32Array(band.length), new Float32Array(band.length)];
    for (let k = 0; k < band.length; k++) {
      const cell = band.values[k];
      let [area, nearest] = [0, 0.5];
      for (let side = 0; side < 2 * strides.length; side++) {
        const next = side & 1 ? cell + strides[side >> 1] : cell - strides[side >> 1];
        if (inside[next] === inside[cell]) continue;
        area += fineness[side >> 1];
        if (!probabilities) continue;
        const margin = Math.abs(probabilities[cell] - 0.5) + 1e-9;
        nearest = Math.min(nearest, margin / (margin + Math.abs(probabilities[next] - 0.5) + 1e-9));
      }
      areas[k] = area;
      covers[k] = inside[cell] ? 0.5 + nearest : 0.5 - nearest;
    }
    return { areas, covers };
  }

  private add(cell: number): void {
    if (!this.seen[cell]) this.band.push(cell);
    this.seen[cell] = 1;
  }

  /** Widens the band around each of its cells that `isOpen`. */
  private spread({ shape }: Shape, isOpen: (cell: number) => boolean): void {
    const { band } = this;
    const strides = stridesOf(shape);
    for (let k = 0; k < band.length; k++) {
      const cell = band.values[k];
      if (!isOpen(cell)) continue;
      for (const stride of strides) {
        this.add(cell - stride);
        this.add(cell + stride);
      }
    }
  }

  private sumOverBoundary(shape: readonly number[], areas: Float32Array, width: number): void {
    const [blurred, sums, cells] = [this.blurred.view, this.sums.view, this.band.values];
    const [size, strides, deviations] = [product(shape), stridesOf(shape), this.scales.deviationsAt(width)];
    // Slopes are central differences, over the largest that a flat wall has.
    const units = deviations.map(tapsOf).map((taps) => 1 / (taps[0] + taps[1]));
    // The blur of a flat wall at the distance `maxShift`, by the logistic approximation of the error function.
    const far = Math.tanh((0.8 * this.scales.bound) / width) / 2;
    sums.fill(0, 0, 3 * size);
    for (let k = 0; k < areas.length; k++) {
      const cell = cells[k];
      let square = 0;
      for (let axis = 0; axis < strides.length; axis++) {
        const difference = (blurred[cell + strides[axis]] - blurred[cell - strides[axis]]) * units[axis];
        square += difference * difference;
      }
      const slope = Math.min(1, Math.sqrt(square));
      const beyond = ramp(10 * (Math.abs(blurred[cell] - 0.5) - far));
      sums[cell] = areas[k];
      sums[size + cell] = areas[k] * blurred[cell];
      sums[2 * size + cell] = areas[k] * (slope - FITTED.farWeight * beyond * (1 - slope));
    }
    const wider = deviations.map((deviation) => FITTED.meanWidth * deviation + 0.5);
    this.blur(this.sums, 3, shape, wider);
  }

  private blur(values: Floats, layers: number, shape: readonly number[], deviations: readonly number[]): void {
    for (const [axis, stride] of stridesOf(shape).entries()) {
      const taps = tapsOf(deviations[axis]);
      this.taps.view.set(taps);
      const slabs = layers * product(shape.slice(0, axis));
      this.workspace.kernels.blurAxis(values, this.taps, taps.length - 1, slabs, shape[axis], stride);
    }
  }
}
