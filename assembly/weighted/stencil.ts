// Interpolates a row-major grid that covers the box, at one point for each lane.
import { Floats, Integers, lasting } from "../pointer";
import { addProduct, LANES, transpose } from "../simd";
import { tiles } from "../tiles";
import { law, times } from "./law";

/** A jet is a value and its first two derivatives along a vector: three vectors of lanes, one after the other. */
export const SLOPE = LANES;
export const BEND = 2 * LANES;
export const JET = 3 * LANES;

export function setJet(jet: Floats, value: v128, slope: v128, bend: v128): void {
  jet.store(0, value);
  jet.store(SLOPE, slope);
  jet.store(BEND, bend);
}

export function setUniform(jet: Floats, value: f32): void {
  setJet(jet, f32x4.splat(value), f32x4.splat(0), f32x4.splat(0));
}

/** sum += a × b, by Leibniz's rule. */
function addJet(sum: Floats, value: v128, slope: v128, bend: v128, b: Floats): void {
  const second = addProduct(f32x4.mul(bend, b.load(0)), value, b.load(BEND));
  setJet(
    sum,
    addProduct(sum.load(0), value, b.load(0)),
    f32x4.add(sum.load(SLOPE), addProduct(f32x4.mul(slope, b.load(0)), value, b.load(SLOPE))),
    f32x4.add(sum.load(BEND), addProduct(second, f32x4.add(slope, slope), b.load(SLOPE))),
  );
}

/** x t + y */
function affine(x: v128, t: v128, y: f32): v128 {
  return f32x4.add(f32x4.mul(x, t), f32x4.splat(y));
}

/** The weight a t³ + b t² + c t + d. */
function setCubic(jet: Floats, t: v128, way: v128, a: f32, b: f32, c: f32, d: f32): void {
  setJet(
    jet,
    affine(affine(affine(f32x4.splat(a), t, b), t, c), t, d),
    f32x4.mul(affine(affine(f32x4.splat(3 * a), t, 2 * b), t, c), way),
    f32x4.mul(affine(f32x4.splat(6 * a), t, 2 * b), f32x4.mul(way, way)),
  );
}

/** Beyond a wall the grid repeats, or is mirrored. */
function folded(at: i32, cells: i32): i32 {
  if (at >= 0 && at < cells) return at;
  const period = tiles.periodic ? cells : 2 * cells;
  const within = ((at % period) + period) % period;
  return within < cells ? within : period - 1 - within;
}

/** The four cells around the points along each axis, and what they weigh. */
class Stencil {
  private isRow: bool = false;
  private readonly shape: Integers = lasting<i32>(3);
  private readonly stride: Integers = lasting<i32>(3);
  private readonly at: Integers = lasting<i32>(3 * 4 * LANES);
  private readonly cubics: Floats = lasting<f32>(3 * 4 * JET);
  private readonly linears: Floats = lasting<f32>(3 * 4 * JET);
  private readonly quads: Floats = lasting<f32>(4 * LANES);
  private readonly row: Floats = lasting<f32>(4 * LANES);
  private readonly plane: Floats = lasting<f32>(JET);

  read(): void {
    for (let k = 2, cells = 1; k >= 0; cells *= this.shape[k], k--) {
      this.shape[k] = k < 3 - tiles.axes ? 1 : tiles.shape[k + tiles.axes - 3];
      this.stride[k] = cells;
    }
  }

  /** Along the axis k the points lie `shift` from some cells, and derivatives are taken along `way`. Both are in cells. */
  place(k: i32, cell: v128, shift: v128, way: v128): void {
    const zero = f32x4.splat(0);
    const whole = i32x4.add(i32x4.trunc_sat_f32x4_s(shift), f32x4.lt(shift, zero));
    const below = i32x4.add(cell, whole);
    const t = f32x4.sub(shift, f32x4.convert_i32x4_s(whole));
    const isInner = !v128.any_true(
      v128.or(i32x4.lt_s(below, i32x4.splat(1)), i32x4.ge_s(below, i32x4.splat(this.shape[k] - 2))),
    );
    if (k === 2) this.isRow = isInner;
    for (let i = 0; i < 4; i++) {
      const at = this.at.plus((4 * k + i) * LANES);
      at.store(0, i32x4.add(below, i32x4.splat(i - 1)));
      for (let lane = 0; !isInner && lane < LANES; lane++) at[lane] = folded(at[lane], this.shape[k]);
      at.store(0, i32x4.mul(at.load(0), i32x4.splat(this.stride[k])));
    }
    // Catmull and Rom's.
    const cubics = this.cubics.plus(4 * k * JET);
    setCubic(cubics, t, way, -0.5, 1, -0.5, 0);
    setCubic(cubics.plus(JET), t, way, 1.5, -2.5, 0, 1);
    setCubic(cubics.plus(2 * JET), t, way, -1.5, 2, 0.5, 0);
    setCubic(cubics.plus(3 * JET), t, way, 0.5, -0.5, 0, 0);
    setJet(this.linears.plus((4 * k + 1) * JET), f32x4.sub(f32x4.splat(1), t), times(way, -1), zero);
    setJet(this.linears.plus((4 * k + 2) * JET), t, way, zero);
  }

  cubic(grid: Floats, to: Floats): void {
    this.sum(grid, this.cubics, 0, 4, to);
  }

  multilinear(grid: Floats, to: Floats): void {
    this.sum(grid, this.linears, 1, 3, to);
  }

  private sum(grid: Floats, weights: Floats, first: i32, end: i32, all: Floats): void {
    const plane = law.three ? this.plane : all;
    setUniform(all, 0);
    for (let z = first; z < (law.three ? end : first + 1); z++) {
      setUniform(plane, 0);
      for (let y = first; y < end; y++) {
        const start = this.at.load((4 + y) * LANES);
        this.gather(grid, law.three ? i32x4.add(start, this.at.load(z * LANES)) : start);
        let value = f32x4.splat(0);
        let slope = value;
        let bend = value;
        for (let x = first; x < end; x++) {
          const sample = this.row.load(x * LANES);
          const weight = weights.plus((8 + x) * JET);
          value = addProduct(value, sample, weight.load(0));
          slope = addProduct(slope, sample, weight.load(SLOPE));
          bend = addProduct(bend, sample, weight.load(BEND));
        }
        addJet(plane, value, slope, bend, weights.plus((4 + y) * JET));
      }
      if (law.three) addJet(all, plane.load(0), plane.load(SLOPE), plane.load(BEND), weights.plus(z * JET));
    }
  }

  @inline
  private gather(grid: Floats, start: v128): void {
    this.loadQuad(grid.plus(i32x4.extract_lane(start, 0)), 0);
    this.loadQuad(grid.plus(i32x4.extract_lane(start, 1)), 1);
    this.loadQuad(grid.plus(i32x4.extract_lane(start, 2)), 2);
    this.loadQuad(grid.plus(i32x4.extract_lane(start, 3)), 3);
    transpose(this.quads, 4, this.row, LANES);
  }

  @inline
  private loadQuad(line: Floats, lane: i32): void {
    const at = this.at.plus(8 * LANES + lane);
    if (this.isRow) this.quads.store(4 * lane, line.load(at[0]));
    else for (let x = 0; x < 4; x++) this.quads[4 * lane + x] = line[at[x * LANES]];
  }
}

export const stencil = new Stencil();
