/**
 * A scheme with fixed steps wears thin parts away and closes thin gaps, though a flat sheet should stay as it is. Its kernel
 * reaches across to the other side, and the lattice distance finds no deep sources there. This keeps an account of that.
 */
import type { Lattice } from "../../band/lattice.js";
import { calibration } from "../../calibration/flows.js";
import type { Grid, NumberArray } from "../../core/grid.js";
import type { RunState } from "../../core/plan.js";
import { explicitLimit } from "../../operators/diffusion/filters.js";
import { erf, SATURATED } from "../../operators/error-function.js";
import type { Clock } from "../clock.js";
import type { FlowOptions } from "../types.js";
import { varyingOption } from "../weighted/options.js";
import type { Level } from "./level.js";
import { countInside } from "./open-walls.js";
import type { Scheme } from "./scheme.js";
import { forEachSheet, type Sheet } from "./sheets.js";

/** The field is looked at after so much time, in squared cells, but no more often than every so many steps. */
const [PERIOD, FEWEST_STEPS] = [8, 8];
/** As in richardson/patches.ts: by the end the flow has spread an error over this × √time, or over so many cells. */
const [SPREAD, LEAST_SIDE] = [2.5, 8];
/** A kernel of the time h covers this × √h. So large a share of the shape is much. */
const [COVERED, MUCH] = [4, 0.05];

/** The speed at which each side of a sheet is worn. */
type Law = (halfWidth: number, tilt: number) => number;

/** K * |x| − |x| at x, for a Gaussian kernel: what rounding the ridge does to the field so far from it. */
function gaussianExcess(x: number, deviation: number): number {
  const z = Math.max(0, x) / deviation / Math.SQRT2;
  return z > SATURATED ? 0 : Math.SQRT2 * deviation * (Math.exp(-z * z) / Math.sqrt(Math.PI) - z * (1 - erf(z)));
}

function lawOf(scheme: Scheme, { cell, spacing, axes }: Lattice, h: number): Law {
  const { latticeWear, tanhWear, profileWear, weightedWear } = calibration;
  if (scheme.redistancing === "profile") return (w) => (profileWear * gaussianExcess(w - cell / 2, Math.sqrt(h))) / h;
  if (scheme.redistancing === "weighted") {
    return (w) => (weightedWear * scheme.medium.wulff.mean * gaussianExcess(w, cell / Math.SQRT2)) / cell ** 2;
  }
  const { kernel, redistancing, band, sigma } = scheme;
  // The values that the redistancing reads lie about half a cell nearer to the ridge than the boundary does.
  const ofKernel = (x: number): number =>
    kernel.name === "implicit" ? Math.sqrt(h) * Math.exp(-x / Math.sqrt(h)) : gaussianExcess(x, Math.sqrt(2 * h));
  // A longer step flattens the deep sources as well. A shorter one saves little, as most wear comes of the redistancing.
  const steps = h / explicitLimit(spacing);
  const perStep = (latticeWear * axes * cell * Math.min(4, steps) ** (steps > 1 ? 1.5 : 0.5)) / 2;
  // Sources along an axis or a diagonal give the exact distance to a sheet that lies square to it.
  const ofLattice: Law = (w, tilt) =>
    redistancing === "closestPoint"
      ? 0
      : perStep * Math.max(0, (cell / w) ** 4 - (cell / band) ** 4) * Math.min(1, ((4 * w * tilt) / cell) ** 2);
  return (w, tilt) => ((sigma ? tanhWear : 1) * (ofKernel(w - cell / 2) + ofLattice(w, tilt))) / h;
}

/** What the scheme has taken from thin parts and gaps so far, by the patches of the box. It changes no result. */
export class Wear {
  /** The volume that each patch has lost. */
  private readonly patches = new Map<number, number>();
  private readonly sides: number[];
  /** The largest μ g, by which the time runs faster. */
  private readonly pace: number;

  constructor(
    private readonly level: Level,
    private readonly scheme: Scheme,
    private readonly options: FlowOptions,
  ) {
    const { shape, spacing, cell } = level.lattice;
    this.pace = scheme.redistancing === "weighted" ? scheme.medium.diffusivity : 1;
    const length = Math.max(SPREAD * Math.sqrt(this.pace * options.time), LEAST_SIDE * cell);
    this.sides = spacing.map((step, axis) => Math.min(shape[axis], Math.max(1, length / step)));
  }

  /** Before a step. Every few steps it books the wear until its next look. */
  look(clock: Clock): void {
    const { band, lattice, forces } = this.level;
    const h = clock.equalStep(this.scheme.timeStep);
    const period = Math.max(
      FEWEST_STEPS,
      Math.round((PERIOD * lattice.cell ** 2) / (this.pace * this.scheme.timeStep)),
    );
    if (clock.steps % period !== 0) return;
    const span = Math.min(period * h, clock.end - clock.time);
    const law = lawOf(this.scheme, lattice, h);
    const bounds = forces.barriers?.bounds();
    const u = band.u.values.view;
    forEachSheet(band.u, (sheet) => {
      const { cell, halfWidth, area, tilt } = sheet;
      const { diffusivity, drive } = this.mediumAt(sheet);
      const speed = diffusivity * law(halfWidth, tilt);
      // Forces that are stronger than the wear decide what becomes of a sheet.
      if (speed <= drive) return;
      // Nor can one go whose middle is held.
      if (bounds && (u[cell] < 0 ? bounds.ceiling[cell] < 0 : bounds.floor[cell] > 0)) return;
      const lost = Math.min(halfWidth, speed * span);
      const key = this.sides.reduce(
        (sum, side, axis) => sum * lattice.shape[axis] + Math.floor(band.tiles.position(cell, axis) / side),
        0,
      );
      this.patches.set(key, (this.patches.get(key) ?? 0) + 2 * lost * area);
    });
  }

  /** The volume that was lost, and the depth of the loss in the worst patch. */
  estimate(): { volume: number; depth: number } {
    const lengths = this.sides.map((cells, axis) => cells * this.level.lattice.spacing[axis]);
    const crossing =
      lengths.reduce((volume, length) => volume * length) /
      Math.min(...lengths.filter((_, axis) => this.sides[axis] > 1), Infinity);
    let [volume, most] = [0, 0];
    for (const lost of this.patches.values()) [volume, most] = [volume + lost, Math.max(most, lost)];
    return { volume, depth: most / crossing };
  }

  /** Whoever asks for long steps gives up the detail that their kernel covers, unless that is much of the shape. */
  warning(input: NumberArray): string | undefined {
    const { volume, depth } = this.estimate();
    const { cell, cellVolume, spacing, axes } = this.level.lattice;
    if (!(depth > calibration.notableWear * cell)) return undefined;
    const longer = "kernel" in this.scheme ? Math.max(0, this.scheme.timeStep - explicitLimit(spacing)) : 0;
    if (depth < COVERED * Math.sqrt(longer) && volume < MUCH * cellVolume * countInside(input)) return undefined;
    const [amount, length] = [volume, depth].map((value) => Number(value.toPrecision(2)));
    const remedy = varyingOption(this.options)
      ? "use finer cells, as `tolerance` does not take this medium"
      : "`tolerance` follows them";
    return (
      `the shape has parts or gaps that are too thin for this scheme, and may have broken or closed: its ${axes === 2 ? "area" : "volume"} ` +
      `may be off by about ${amount}, and its boundary by ${length} or more; ${remedy}`
    );
  }

  save({ arrays }: RunState): void {
    arrays.wear = Float64Array.from([...this.patches].flat());
  }

  /** A checkpoint may lack the account, which then starts there. */
  restore({ arrays: { wear = new Float64Array() } }: RunState): void {
    for (let at = 0; at < wear.length; at += 2) this.patches.set(wear[at], wear[at + 1]);
  }

  /** The least μ g across a sheet, and the speed that the forcing and the slope of g give its sides. */
  private mediumAt({ cell, axis, halfWidth }: Sheet): { diffusivity: number; drive: number } {
    const { band, lattice } = this.level;
    const { tension = 1, mobility = 1, forcing = 0 } = this.options;
    const { shape, spacing, cellStride } = lattice;
    const index = cellStride.reduce((sum, stride, k) => sum + stride * band.tiles.position(cell, k), 0);
    const [at, reach] = [band.tiles.position(cell, axis), Math.ceil(halfWidth / spacing[axis]) + 1];
    const rangeOf = (given: number | Grid): number[] => {
      if (typeof given === "number") return [given, given];
      let [least, most] = [Infinity, -Infinity];
      for (let k = Math.max(-at, -reach); k <= reach && at + k < shape[axis]; k++) {
        const value = Number(given.data[index + k * cellStride[axis]]);
        [least, most] = [Math.min(least, value), Math.max(most, value)];
      }
      return [least, most];
    };
    const [[low, high], [mu], pushes] = [tension, mobility, forcing].map(rangeOf);
    return {
      diffusivity: mu * low,
      drive: mu * (Math.max(...pushes.map(Math.abs)) + (high - low) / (reach * spacing[axis])),
    };
  }
}
