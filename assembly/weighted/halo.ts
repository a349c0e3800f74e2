// A tile with one more cell on each side, row-major. There are always three axes: where the grid has fewer, the leading ones
// are flat, and have a stride of 0.
import { Floats, Integers, lasting } from "../pointer";
import { copy, LANES } from "../simd";
import { CELLS, tiles, WALL } from "../tiles";

/** The largest is that of a tile of 1 × 1 × 64 cells. A loop over vectors may run on beyond its last cell. */
export const ROOM = 3 * 3 * (CELLS + 2) + 2 * LANES;

/** Where a row goes, and the cells before it, in it and after it. */
const ROW = 4;

class Halo {
  readonly stride: Integers = lasting<i32>(3);
  /** Where the tile's first and last cell lie. */
  first: i32 = 0;
  last: i32 = 0;
  private flat: i32 = 0;
  private readonly extent: Integers = lasting<i32>(3);
  private readonly lanes: Integers = lasting<i32>(3);
  private readonly length: Integers = lasting<i32>(3);
  private readonly rows: Integers = lasting<i32>(ROW * 3 * (CELLS + 2));
  private count: i32 = 0;

  read(): void {
    this.flat = 3 - tiles.axes;
    this.first = this.last = 0;
    for (let k = 2, cells = 1; k >= 0; cells *= this.extent[k] + 2, k--) {
      this.extent[k] = k < this.flat ? 1 : tiles.extent[k - this.flat];
      this.lanes[k] = k < this.flat ? 0 : tiles.stride[k - this.flat];
      this.stride[k] = k < this.flat ? 0 : cells;
      this.first += this.stride[k];
      this.last += this.extent[k] * this.stride[k];
    }
  }

  /** Finds where the rows around a tile come from. */
  enter(slot: i32): void {
    const flat = this.flat;
    for (let k = 0; k < 3; k++) this.length[k] = k < flat ? 1 : tiles.length(slot, k - flat);
    this.count = 0;
    for (let zSide = flat > 0 ? 0 : -1; zSide <= (flat > 0 ? 0 : 1); zSide++) {
      const z = this.beside(slot * CELLS, 0, zSide);
      for (let ySide = flat > 1 ? 0 : -1; ySide <= (flat > 1 ? 0 : 1); ySide++) {
        const y = this.beside(z, 1, ySide);
        const before = this.beside(y, 2, -1);
        const after = this.beside(y, 2, 1);
        const at = this.placeOf(0, zSide) + this.placeOf(1, ySide);
        for (let i = 0; i < (zSide === 0 ? this.length[0] : 1); i++) {
          for (let j = 0; j < (ySide === 0 ? this.length[1] : 1); j++) {
            const lane = i * this.lanes[0] + j * this.lanes[1];
            const row = this.rows.plus(ROW * this.count++);
            row[0] = at + i * this.stride[0] + j * this.stride[1];
            row[1] = before + lane;
            row[2] = y + lane;
            row[3] = after + lane;
          }
        }
      }
    }
  }

  fill(channel: Floats, to: Floats): void {
    const end = this.length[2] + 1;
    for (let i = 0; i < this.count; i++) {
      const row = this.rows.plus(ROW * i);
      to[row[0]] = channel[row[1]];
      this.copyRow(channel.plus(row[2]), to.plus(row[0] + 1));
      to[row[0] + end] = channel[row[3]];
    }
  }

  /** Copies the tile's own cells out. */
  strip(from: Floats, to: Floats): void {
    for (let z = 0, lane = 0; z < this.extent[0]; z++) {
      for (let y = 0; y < this.extent[1]; y++, lane += this.extent[2]) {
        this.copyRow(from.plus(this.first + z * this.stride[0] + y * this.stride[1]), to.plus(lane));
      }
    }
  }

  /** From the first cell of a line along an axis, to the cell before that line or after it. */
  private beside(cell: i32, k: i32, side: i32): i32 {
    if (side === 0) return cell;
    const axis = k - this.flat;
    const other = side < 0 ? tiles.previous(cell >> 6, axis) : tiles.next(cell >> 6, axis);
    if (other === WALL) return side < 0 ? cell : cell + (this.length[k] - 1) * this.lanes[k];
    return other * CELLS + (cell & (CELLS - 1)) + (side < 0 ? (tiles.length(other, axis) - 1) * this.lanes[k] : 0);
  }

  private placeOf(k: i32, side: i32): i32 {
    return (side < 0 ? 0 : side === 0 ? 1 : this.length[k] + 1) * this.stride[k];
  }

  @inline
  private copyRow(from: Floats, to: Floats): void {
    const count = this.extent[2];
    if (count >= LANES) copy(from, to, count);
    else for (let x = 0; x < count; x++) to[x] = from[x];
  }
}

export const halo = new Halo();
