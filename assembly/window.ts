// The values around one tile, and their piecewise cubic interpolant, for closest_points.ts. There are always three axes here:
// where the grid has fewer, the leading ones are flat.
import { Floats, Integers, lasting } from "./pointer";
import { addProduct, LANES } from "./simd";
import { CELLS, positionOf, slotOf, tiles, WALL } from "./tiles";

export const HALO = 3;

/** The interpolant and its derivatives at a point. */
class Jet {
  value: f32 = 0;
  readonly gradient: Floats = lasting<f32>(3);
  /** zz, yy, xx, zy, zx, yx. */
  readonly hessian: Floats = lasting<f32>(6);
  readonly third: Floats = lasting<f32>(3);
}

export const jet = new Jet();

const ORDERS = 4;
/** For each axis and order of derivative, the weights of the four nodes. */
const weights = lasting<f32>(3 * ORDERS * LANES);
const columns = lasting<i32>(CELLS + 2 * HALO);

function weightsOf(axis: i32, order: i32): Floats {
  return weights.plus((axis * ORDERS + order) * LANES);
}

function times(factor: f32, a: v128): v128 {
  return f32x4.mul(f32x4.splat(factor), a);
}

/** A derivative along x of a row of four nodes. */
function alongX(row: v128, order: i32): f32 {
  const terms = f32x4.mul(row, weightsOf(2, order).load(0));
  const pairs = f32x4.add(terms, f32x4.shuffle(terms, terms, 1, 0, 3, 2));
  return f32x4.extract_lane(pairs, 0) + f32x4.extract_lane(pairs, 2);
}

class Window {
  flat: i32 = 0;
  readonly spacing: Floats = lasting<f32>(3);
  readonly stride: Integers = lasting<i32>(3);
  private readonly size: Integers = lasting<i32>(3);
  private readonly values: Floats = lasting<f32>((1 + 2 * HALO) * (1 + 2 * HALO) * (CELLS + 2 * HALO));

  read(): void {
    this.flat = 3 - tiles.axes;
    for (let k = 2, cells = 1; k >= 0; cells *= this.size[k], k--) {
      this.spacing[k] = tiles.spacing[max(0, k - this.flat)];
      this.size[k] = k < this.flat ? 1 : tiles.extent[k - this.flat] + 2 * HALO;
      this.stride[k] = cells;
      for (let order = 0; order < ORDERS; order++) weightsOf(k, order).store(0, f32x4.splat(0));
      weightsOf(k, 0)[0] = 1;
    }
  }

  fill(u: Floats, slot: i32): void {
    const width = this.size[2];
    let to = this.values;
    let columnsOf = WALL;
    for (let z = 0; z < this.size[0]; z++) {
      const plane = this.locate(slot, 0, z);
      for (let y = 0; y < this.size[1]; y++, to = to.plus(width)) {
        const row = this.locate(slotOf(plane), 1, y);
        for (let x = 0; columnsOf !== slotOf(row) && x < width; x++) columns[x] = this.locate(slotOf(row), 2, x);
        columnsOf = slotOf(row);
        const from = u.plus(positionOf(plane) + positionOf(row));
        for (let x = 0; x < width; x++) to[x] = from[columns[x]];
      }
    }
  }

  /** Where a lane of the tile lies among the values. */
  cellOf(lane: i32): Floats {
    let cell = this.values;
    for (let k = this.flat; k < 3; k++) cell = cell.plus((tiles.position(lane, k - this.flat) + HALO) * this.stride[k]);
    return cell;
  }

  holds(at: Floats): bool {
    for (let k = 0; k < 3; k++) {
      if (!(abs(at[k]) < this.spacing[k] * f32(HALO - 1))) return false;
    }
    return true;
  }

  /** Sets `jet` from the tensor product of Lagrange cubics on the nodes −1, 0, 1, 2 around a point. */
  evaluate(cell: Floats, at: Floats): void {
    let corner = cell;
    for (let k = this.flat; k < 3; k++) corner = corner.plus((this.weigh(k, at[k]) - 1) * this.stride[k]);

    // Rows along x, by the order of the derivative in z and in y.
    const nought = f32x4.splat(0);
    let z0y0 = nought;
    let z0y1 = nought;
    let z0y2 = nought;
    let z0y3 = nought;
    let z1y0 = nought;
    let z2y0 = nought;
    let z3y0 = nought;
    let z1y1 = nought;
    const rows = this.flat > 1 ? 1 : 4;
    const step = this.stride[1];
    for (let z = 0; z < (this.flat > 0 ? 1 : 4); z++, corner = corner.plus(this.stride[0])) {
      let y0 = nought;
      let y1 = nought;
      let y2 = nought;
      let y3 = nought;
      for (let y = 0; y < rows; y++) {
        const values = corner.load(y * step);
        y0 = addProduct(y0, weightsOf(1, 0).splat(y), values);
        y1 = addProduct(y1, weightsOf(1, 1).splat(y), values);
        y2 = addProduct(y2, weightsOf(1, 2).splat(y), values);
        y3 = addProduct(y3, weightsOf(1, 3).splat(y), values);
      }
      const plain = weightsOf(0, 0).splat(z);
      z0y0 = addProduct(z0y0, plain, y0);
      z0y1 = addProduct(z0y1, plain, y1);
      z0y2 = addProduct(z0y2, plain, y2);
      z0y3 = addProduct(z0y3, plain, y3);
      z1y0 = addProduct(z1y0, weightsOf(0, 1).splat(z), y0);
      z2y0 = addProduct(z2y0, weightsOf(0, 2).splat(z), y0);
      z3y0 = addProduct(z3y0, weightsOf(0, 3).splat(z), y0);
      z1y1 = addProduct(z1y1, weightsOf(0, 1).splat(z), y1);
    }
    jet.value = alongX(z0y0, 0);
    jet.gradient[0] = alongX(z1y0, 0);
    jet.gradient[1] = alongX(z0y1, 0);
    jet.gradient[2] = alongX(z0y0, 1);
    jet.hessian[0] = alongX(z2y0, 0);
    jet.hessian[1] = alongX(z0y2, 0);
    jet.hessian[2] = alongX(z0y0, 2);
    jet.hessian[3] = alongX(z1y1, 0);
    jet.hessian[4] = alongX(z1y0, 1);
    jet.hessian[5] = alongX(z0y1, 1);
    jet.third[0] = alongX(z3y0, 0);
    jet.third[1] = alongX(z0y3, 0);
    jet.third[2] = alongX(z0y0, 3);
  }

  /** Sets the weights of an axis for a position along it, and returns the node that counts as 0. */
  private weigh(k: i32, at: f32): i32 {
    const per = f32(1) / this.spacing[k];
    const node = min(max(i32(at * per + f32(HALO)) - HALO, 1 - HALO), HALO - 2);
    const t = at * per - f32(node);
    const c1 = f32x4(-1.0 / 3, -0.5, 1, -1.0 / 6);
    const c2 = f32x4(0.5, -1, 0.5, 0);
    const c3 = f32x4(-1.0 / 6, 0.5, -0.5, 1.0 / 6);
    const secant = f32x4.add(c1, times(t, f32x4.add(c2, times(t, c3))));
    weightsOf(k, 0).store(0, f32x4.add(f32x4(0, 1, 0, 0), times(t, secant)));
    weightsOf(k, 1).store(0, times(per, f32x4.add(c1, times(t, f32x4.add(times(2, c2), times(t * 3, c3))))));
    weightsOf(k, 2).store(0, times(per * per, f32x4.add(times(2, c2), times(t * 6, c3))));
    weightsOf(k, 3).store(0, times(per * 6, c3)); // as a slope
    return node;
  }

  /** As tiles.locate, with the position in lanes. */
  private locate(slot: i32, k: i32, at: i32): i32 {
    if (k < this.flat) return slot * CELLS;
    const place = tiles.locate(slot, k - this.flat, at - HALO);
    return slotOf(place) * CELLS + positionOf(place) * tiles.stride[k - this.flat];
  }
}

export const window = new Window();
