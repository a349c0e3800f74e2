// Reads the description of a dense, row-major box that src/kernels/dense.ts writes.
import { Integers, lasting, Pointer } from "./pointer";
import { ensure, MAX_AXES } from "./tiles";

export type Doubles = Pointer<f64>;
export type Bytes = Pointer<u8>;

class Box {
  axes: i32 = 0;
  /** The size of a value. */
  bytes: i32 = 0;
  periodic: bool = false;
  cells: i32 = 0;
  readonly shape: Integers = lasting<i32>(MAX_AXES);
  readonly stride: Integers = lasting<i32>(MAX_AXES);
  readonly spacing: Doubles = lasting<f64>(MAX_AXES);

  read(block: Integers): void {
    this.axes = block[0];
    this.periodic = block[1] !== 0;
    this.bytes = block[2];
    ensure(this.axes >= 1 && this.axes <= MAX_AXES, "the description of the box is wrong");
    this.cells = 1;
    for (let k = this.axes - 1; k >= 0; k--) {
      this.shape[k] = block[8 + k];
      this.spacing[k] = changetype<Doubles>(block)[8 + k];
      this.stride[k] = this.cells;
      this.cells *= this.shape[k];
    }
  }

  @inline
  value(values: Integers, cell: i32): f64 {
    return this.bytes === 4 ? f64(changetype<Pointer<f32>>(values)[cell]) : changetype<Doubles>(values)[cell];
  }

  locate(cell: i32, at: Integers): void {
    for (let k = this.axes - 1; k >= 0; cell /= this.shape[k--]) at[k] = cell % this.shape[k];
  }

  /** The next position along an axis, or −1 beyond a wall. */
  @inline
  beside(at: i32, axis: i32, side: i32): i32 {
    if (at + side >= 0 && at + side < this.shape[axis]) return at + side;
    return this.periodic ? at - side * (this.shape[axis] - 1) : -1;
  }

  /** The shortest way along an axis. */
  @inline
  wrapped(offset: f64, axis: i32): f64 {
    return this.periodic ? offset - this.shape[axis] * floor(offset / this.shape[axis] + 0.5) : offset;
  }

  /** Visits the faces along an axis, in ranges: for from ≤ cell < to, the next cell is cell + offset. */
  eachFaceRange(axis: i32, wraps: bool, visit: (from: i32, to: i32, offset: i32) => void): void {
    const step = this.stride[axis];
    const slab = step * this.shape[axis];
    for (let first = 0; this.shape[axis] > 1 && first < this.cells; first += slab) {
      visit(first, first + slab - step, step);
      if (wraps) visit(first + slab - step, first + slab, step - slab);
    }
  }
}

export const box = new Box();
