// The numbers that src/operators/weighted-curvature.ts writes, and the gradient ξ of the tension (src/operators/wulff.ts).
import { Floats, Integers, lasting } from "../pointer";
import { addProduct, greater, INFINITY, LANES } from "../simd";
import { ensure, tiles } from "../tiles";
import { halo } from "./halo";

export function times(a: v128, factor: f32): v128 {
  return f32x4.mul(a, f32x4.splat(factor));
}

/** Vectors are z, y, x, and without `three` have no z. */
class Law {
  three: bool = false;
  firstAxis: i32 = 0;
  /** Where no grid is given. */
  tension: f32 = 0;
  mobility: f32 = 0;
  forcing: f32 = 0;
  /** ξ = round × n + a mean of the vertices. */
  private round: f32 = 0;
  private sharpness: f32 = 0;
  hourglass: f32 = 0;
  kink: f32 = 0;
  /** The largest μ g of any cell, for which the stages are stable. */
  diffusivity: f32 = 0;
  /** One over the spacing. */
  readonly per: Floats = lasting<f32>(3);
  /** What `turn` reads and writes: a vector of lanes for each axis. */
  readonly rise: Floats = lasting<f32>(3 * LANES);
  readonly normal: Floats = lasting<f32>(3 * LANES);
  readonly xi: Floats = lasting<f32>(3 * LANES);
  private vertices: Floats = changetype<Floats>(0);
  private count: i32 = 0;

  read(description: Integers, numbers: Floats, vertices: i32): void {
    tiles.read(description);
    ensure(tiles.axes <= 3, "the weighted curvature has at most three axes");
    halo.read();
    this.three = tiles.axes === 3;
    this.firstAxis = this.three ? 0 : 1;
    this.tension = numbers[0];
    this.mobility = numbers[1];
    this.forcing = numbers[2];
    this.round = numbers[3];
    this.sharpness = numbers[4];
    this.hourglass = numbers[5];
    this.kink = numbers[6];
    this.diffusivity = numbers[7];
    this.vertices = numbers.plus(8);
    this.count = vertices;
    for (let k = 0; k < 3; k++) this.per[k] = f32(1) / tiles.spacing[max(0, k + tiles.axes - 3)];
    this.rise.store(0, f32x4.splat(0));
  }

  /** Sets the normal n of the gradient `rise`, and ξ(n). Both are 0 where the field is flat. */
  turn(): void {
    const z = this.rise.load(0);
    const y = this.rise.load(LANES);
    const x = this.rise.load(2 * LANES);
    const length = f32x4.sqrt(addProduct(addProduct(f32x4.mul(y, y), x, x), z, z));
    const inverse = f32x4.div(f32x4.splat(1), f32x4.add(length, f32x4.splat(1e-4)));
    for (let at = 0; at < 3 * LANES; at += LANES) {
      const part = f32x4.mul(this.rise.load(at), inverse);
      this.normal.store(at, part);
      this.xi.store(at, times(part, this.round));
    }
    if (this.count > 0) this.addVertices(this.normal.load(0), this.normal.load(LANES), this.normal.load(2 * LANES));
  }

  /** A vertex weighs (1 − sharpness × its depth below the highest)⁸, which is nearly an exponential. */
  private addVertices(z: v128, y: v128, x: v128): void {
    let highest = f32x4.splat(-INFINITY);
    for (let v = 0; v < this.count; v++) highest = greater(highest, this.heightOf(this.vertices.plus(3 * v), z, y, x));
    let sum = f32x4.splat(0);
    let meanZ = sum;
    let meanY = sum;
    let meanX = sum;
    for (let v = 0; v < this.count; v++) {
      const vertex = this.vertices.plus(3 * v);
      const depth = times(f32x4.sub(highest, this.heightOf(vertex, z, y, x)), this.sharpness);
      let weight = greater(f32x4.sub(f32x4.splat(1), depth), f32x4.splat(1e-2));
      weight = f32x4.mul(weight, weight);
      weight = f32x4.mul(weight, weight);
      weight = f32x4.mul(weight, weight);
      sum = f32x4.add(sum, weight);
      meanZ = addProduct(meanZ, weight, vertex.splat(0));
      meanY = addProduct(meanY, weight, vertex.splat(1));
      meanX = addProduct(meanX, weight, vertex.splat(2));
    }
    const share = f32x4.div(f32x4.splat(1), sum);
    const xi = this.xi;
    xi.store(0, addProduct(xi.load(0), meanZ, share));
    xi.store(LANES, addProduct(xi.load(LANES), meanY, share));
    xi.store(2 * LANES, addProduct(xi.load(2 * LANES), meanX, share));
  }

  @inline
  private heightOf(vertex: Floats, z: v128, y: v128, x: v128): v128 {
    const height = addProduct(f32x4.mul(vertex.splat(1), y), vertex.splat(2), x);
    return this.three ? addProduct(height, vertex.splat(0), z) : height;
  }
}

export const law = new Law();
