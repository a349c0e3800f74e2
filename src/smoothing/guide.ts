/**
 * The guide: a smooth function whose sign says where one shape should lie. With χ the shape and G a Gaussian, it is
 *
 *     G ∗ χ − level,    level = H ∗ (|∇χ| G ∗ χ) / H ∗ |∇χ|,
 *
 * the blur less its own local mean over the old boundary, H being another Gaussian. Cut at ½, the blur would move
 * the boundary by its curvature (Merriman, Bence and Osher, 1992). Cut at this level, it moves it by its curvature less the
 * local mean of that, so volume stays where it is.
 *
 * A level set changes its topology only where the slope of its function vanishes, and it moves far only where that slope is
 * small. So the blur is trusted as far as its mean slope on the old boundary is that of a flat wall. The rest of the weight
 * goes to a blur of half the width, and so on down to the cells themselves. That spares thin parts and narrow gaps.
 *
 * Among other labels, a label is measured against the stronger of its two rivals, those labels and the background. So the
 * background, which reaches everywhere, needs no guide of its own.
 */
import { FITTED } from "../calibration/smoothing.js";
import { product, stridesOf } from "../core/grid.js";
import { Growing } from "../core/growing.js";
import type { Floats, Workspace } from "../kernels/contract.js";
import type { Scales } from "./scales.js";
import { OTHER, OWN, type Tile, VOID } from "./tiles.js";

/** For each cell of a tile: five floats, its kind and a mark. */
export const TILE_BYTES = 22;
/** A Gaussian is cut off at so many standard deviations. */
const TRUNCATION = 2.75;
/** The weight that the narrowest blur keeps anyway, so that it still ranks the cells. */
const LEAST_TRUST = 0.15;
/** An area too faint to take a mean over. */
const FAINT = 1e-5;
/** A flow would cut a groove where two labels meet the background, and part them. So there they count almost as one shape. */
const UNION_IN_FLOW = 0.95;

/** The weights of a sampled Gaussian, from its centre outward. */
function tapsOf(deviation: number): number[] {
  const taps = [1];
  for (let k = 1; k <= Math.max(1, Math.round(TRUNCATION * deviation)); k++)
    taps.push(Math.exp(-((k / deviation) ** 2) / 2));
  const sum = 2 * taps.reduce((total, tap) => total + tap) - 1;
  return taps.map((tap) => (tap < 1e-9 ? 0 : tap / sum));
}

const ramp = (value: number): number => (value < 0 ? 0 : Math.min(value, 1));

export class Guide {
  /** The cells near the old or the new boundary of the latest shape, and about how far each lies inside the new one. */
  readonly band = new Growing(Int32Array);
  readonly scores = new Growing(Float32Array);
  /** For each of the shape's own, a cell of the background just beyond the nearest face, or −1. */
  readonly voids = new Growing(Int32Array);
  /** The weight that is left for narrower blurs. */
  private readonly rests = new Growing(Float32Array);
  /** The band starts with the cells beside the boundary. Each has an area of that, and a share that the shape covers. */
  private readonly areas = new Growing(Float32Array);
  private readonly covers = new Growing(Float32Array);
  /** The blurs of the shape and of the other labels. */
  private blurred: Floats;
  /** Three sums over the boundary: of its area, and of that times the blur and times the slope. */
  private sums: Floats;
  private readonly taps: Floats;
  private seen = new Uint8Array();
  private size = 0;
  private union = 0;

  constructor(
    private readonly workspace: Workspace,
    private readonly scales: Scales,
  ) {
    [this.blurred, this.sums] = [workspace.floats(1), workspace.floats(1)];
    this.taps = workspace.floats(Math.ceil(2 * TRUNCATION * (scales.widths[0] + 1)));
  }

  /**
   * Scores the cells that should change, those next to a boundary, and those within `depth` of the new one. `probabilities` are
   * those of the map, as in a `PhaseMap`.
   */
  *score(tile: Tile, depth: number, probabilities?: ArrayLike<number>): Generator<void> {
    const { scales, band, covers } = this;
    const { phases } = tile.runs;
    this.reserve(tile.kinds.length);
    this.findBoundary(tile, probabilities);
    const isCrowded = phases.includes(OTHER) && phases.includes(VOID);
    this.union = isCrowded ? (scales.isFlow ? UNION_IN_FLOW : FITTED.union) : 0;
    for (const width of band.length > 0 ? scales.widths : []) {
      this.blurShapes(tile, width, probabilities ? covers.length : 0);
      if (!scales.isFlow) this.sumOverBoundary(tile.shape, width);
      const isOpen = this.addScores(tile, width, depth);
      yield;
      if (!isOpen) break;
    }
  }

  dispose(): void {
    for (const block of [this.blurred, this.sums, this.taps]) this.workspace.free(block);
  }

  private reserve(cells: number): void {
    const { workspace } = this;
    this.size = cells;
    if (cells <= this.seen.length) return;
    this.seen = new Uint8Array(cells);
    for (const block of [this.blurred, this.sums]) workspace.free(block);
    [this.blurred, this.sums] = [workspace.floats(2 * cells), workspace.floats(this.scales.isFlow ? 1 : 3 * cells)];
  }

  private add(cell: number, beyond: number): void {
    if (this.seen[cell]) return;
    this.seen[cell] = 1;
    this.band.push(cell);
    this.voids.push(beyond);
    this.scores.push(0);
    this.rests.push(1);
  }

  private findBoundary(tile: Tile, probabilities?: ArrayLike<number>): void {
    const { band, areas, covers } = this;
    const { kinds, shape } = tile;
    for (const list of [band, areas, covers, this.voids, this.scores, this.rests]) list.length = 0;
    tile.markFrame(this.seen);
    for (const axis of shape.keys()) {
      tile.runs.forEachFace(axis, (from, to, offset) => {
        if (kinds[from] !== OWN && kinds[from + offset] !== OWN) return;
        for (let cell = from; cell < to; cell++) {
          this.add(cell, -1);
          this.add(cell + offset, -1);
        }
      });
    }
    const jumps = Int32Array.from(stridesOf(shape).flatMap((stride) => [-stride, stride]));
    const fineness = Float64Array.from(this.scales.fineness);
    for (let k = 0; k < band.length; k++) {
      const cell = band.values[k];
      const isOwn = kinds[cell] === OWN;
      let area = 0;
      let nearest = 0.5;
      for (let side = 0; side < jumps.length; side++) {
        const next = cell + jumps[side];
        if ((kinds[next] === OWN) === isOwn) continue;
        area += fineness[side >> 1];
        if (kinds[next] === VOID) this.voids.values[k] = next;
        if (!probabilities) continue;
        const margin = Math.abs(probabilities[tile.inMap(cell)] - 0.5) + 1e-9;
        nearest = Math.min(nearest, margin / (margin + Math.abs(probabilities[tile.inMap(next)] - 0.5) + 1e-9));
      }
      areas.push(area);
      covers.push(isOwn ? 0.5 + nearest : 0.5 - nearest);
    }
  }

  private blurShapes({ runs, kinds, shape }: Tile, width: number, covered: number): void {
    const { size, union } = this;
    const [blurred, layers] = [this.blurred.view, union > 0 ? 2 : 1];
    blurred.fill(0, 0, layers * size);
    for (let run = 0; run < runs.count; run++) {
      const kind = runs.phases[run];
      if (kind !== VOID && kind <= layers)
        blurred.fill(1, (kind - 1) * size + runs.starts[run], (kind - 1) * size + runs.starts[run + 1]);
    }
    for (let k = 0; k < covered; k++) {
      const cell = this.band.values[k];
      blurred[cell] = this.covers.values[k];
      if (kinds[cell] !== VOID && this.voids.values[k] < 0) blurred[size + cell] = 1 - blurred[cell];
    }
    this.blur(this.blurred, layers, shape, this.scales.deviationsAt(width));
  }

  /** The shape's blur. With `union` = ½ it is ½ and half its lead over the stronger rival. */
  private leadAt(blurred: Float32Array, cell: number): number {
    if (this.union === 0) return blurred[cell];
    const others = blurred[this.size + cell];
    return blurred[cell] + this.union * Math.min(others, 1 - blurred[cell] - others);
  }

  private sumOverBoundary(shape: readonly number[], width: number): void {
    const { size, scales } = this;
    const [blurred, sums, cells, areas] = [this.blurred.view, this.sums.view, this.band.values, this.areas.filled];
    const [strides, deviations] = [Int32Array.from(stridesOf(shape)), scales.deviationsAt(width)];
    // Slopes are central differences, over the largest that a flat wall has.
    const units = Float64Array.from(deviations.map(tapsOf), (taps) => 1 / (taps[0] + taps[1]));
    // The blur of a flat wall at the distance `maxShift`, by the logistic approximation of the error function.
    const far = Math.tanh((0.8 * scales.bound) / width) / 2;
    const { farWeight, leastSlope } = FITTED;
    sums.fill(0, 0, 3 * size);
    for (let k = 0; k < areas.length; k++) {
      const cell = cells[k];
      let square = 0;
      for (let axis = 0; axis < strides.length; axis++) {
        const difference = (blurred[cell + strides[axis]] - blurred[cell - strides[axis]]) * units[axis];
        square += difference * difference;
      }
      const slope = Math.min(1, Math.sqrt(square));
      const lead = this.leadAt(blurred, cell);
      const beyond = ramp(10 * (Math.abs(lead - 0.5) - far));
      // The boundary moves by its score over the slope, so these weights keep the volume.
      const weight = areas[k] / (slope + leastSlope);
      sums[cell] = weight;
      sums[size + cell] = weight * lead;
      sums[2 * size + cell] = weight * (slope - farWeight * beyond * (1 - slope));
    }
    this.blur(this.sums, 3, shape, scales.meanDeviationsAt(width));
  }

  /** Adds what a blur is trusted with. The widest one also spreads the band. Returns whether any weight is left. */
  private addScores({ kinds, shape }: Tile, width: number, depth: number): boolean {
    const { size, band, scores, rests, covers } = this;
    const { widths, isFlow } = this.scales;
    const [blurred, sums, strides] = [this.blurred.view, this.sums.view, Int32Array.from(stridesOf(shape))];
    const [isFirst, isLast, slope] = [width === widths[0], width === widths.at(-1), Math.sqrt(2 * Math.PI) * width];
    const expected = this.scales.expectedSlopeAt(width);
    const [shallow, range] = [FITTED.shallow * expected, FITTED.slopeRange * expected];
    let isOpen = false;
    for (let k = 0; k < band.length; k++) {
      const rest = rests.values[k];
      if (rest === 0) continue;
      const cell = band.values[k];
      const sign = kinds[cell] === OWN ? 1 : -1;
      const score = slope * (this.leadAt(blurred, cell) - (isFlow ? 0.5 : sums[size + cell] / (sums[cell] + 1e-30)));
      let trust = isFlow ? 1 : ramp((sums[2 * size + cell] / (sums[cell] + FAINT) - shallow) / range);
      for (let axis = 0; isFirst && sign * score < depth && trust + depth > 0 && axis < strides.length; axis++) {
        this.add(cell - strides[axis], this.voids.values[k]);
        this.add(cell + strides[axis], this.voids.values[k]);
      }
      if (isLast && k < covers.length) trust = Math.max(trust, LEAST_TRUST);
      scores.values[k] += rest * trust * score;
      rests.values[k] = rest * (1 - trust);
      if (isLast) scores.values[k] += rests.values[k] * (k < covers.length ? covers.values[k] - 0.5 : 1.5 * sign);
      isOpen ||= trust < 1;
    }
    return isOpen;
  }

  private blur(values: Floats, layers: number, shape: readonly number[], deviations: readonly number[]): void {
    for (const [axis, stride] of stridesOf(shape).entries()) {
      const taps = tapsOf(deviations[axis]);
      if (taps[1] < 1e-4) continue;
      this.taps.view.set(taps);
      const slabs = layers * product(shape.slice(0, axis));
      this.workspace.kernels.blurAxis(values, this.taps, taps.length - 1, slabs, shape[axis], stride);
    }
  }
}
