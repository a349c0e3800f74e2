// Gives each cell the medium at its closest point of the boundary. The grids g, μ and f are row-major, and cover the box.
import { Floats, Integers, lasting } from "../pointer";
import { addProduct, bitsOf, choose, clamped, clear, LANES, larger, lowestBit, smaller, total } from "../simd";
import { CELLS, FIRST_SLOT, tileOf, tiles } from "../tiles";
import { halo, ROOM } from "./halo";
import { law, times } from "./law";

function between(a: f32, b: f32, t: f32): f32 {
  return a + t * (b - a);
}

function weights(t: f32): v128 {
  const second = f32x4.add(times(f32x4(-0.5, 1.5, -1.5, 0.5), t), f32x4(1, -2.5, 2, -0.5));
  return f32x4.add(times(f32x4.add(times(second, t), f32x4(-0.5, 0, 0.5, 0)), t), f32x4(0, 1, 0, 0));
}

function slopes(t: f32): v128 {
  const first = f32x4.add(times(f32x4(-1.5, 4.5, -4.5, 1.5), t), f32x4(2, -5, 4, -1));
  return f32x4.add(times(first, t), f32x4(-0.5, 0, 0.5, 0));
}

/** Beyond a wall the grid repeats, or is mirrored. */
function folded(at: i32, cells: i32): i32 {
  const period = tiles.periodic ? cells : 2 * cells;
  const within = ((at % period) + period) % period;
  return within < cells ? within : period - 1 - within;
}

/** The four cells around a point along each axis, and what they weigh. */
class Stencil {
  /** What `cubic` finds beside the value. */
  derivative: f32 = 0;
  private isRow: bool = false;
  private readonly shape: Integers = lasting<i32>(3);
  private readonly stride: Integers = lasting<i32>(3);
  private readonly at: Integers = lasting<i32>(3 * 4);
  private readonly t: Floats = lasting<f32>(3);
  private readonly weights: Floats = lasting<f32>(2 * 4);
  private readonly slopes: Floats = lasting<f32>(2 * 4);
  private readonly gathered: Floats = lasting<f32>(4);

  read(): void {
    for (let k = 2, cells = 1; k >= 0; cells *= this.shape[k], k--) {
      this.shape[k] = k < 3 - tiles.axes ? 1 : tiles.shape[k + tiles.axes - 3];
      this.stride[k] = cells;
    }
  }

  /** Along the axis k the point lies the share t of the way from the cell `below` to the next. */
  place(k: i32, below: i32, t: f32): void {
    this.t[k] = t;
    const isInner = below >= 1 && below + 2 < this.shape[k];
    if (k === 2) this.isRow = isInner;
    for (let i = 0; i < 4; i++) {
      this.at[4 * k + i] = this.stride[k] * (isInner ? below - 1 + i : folded(below - 1 + i, this.shape[k]));
    }
  }

  multilinear(grid: Floats): f32 {
    if (!law.three) return this.plane(grid);
    return between(this.plane(grid.plus(this.at[1])), this.plane(grid.plus(this.at[2])), this.t[0]);
  }

  /** Catmull and Rom's cubic, and its derivative along a vector that is measured in cells. */
  cubic(grid: Floats, way: Floats): f32 {
    for (let k = law.firstAxis; k < 2; k++) {
      this.weights.store(4 * k, weights(this.t[k]));
      this.slopes.store(4 * k, times(slopes(this.t[k]), way[k]));
    }
    let values = f32x4.splat(0);
    let rises = values;
    for (let i = 0; i < (law.three ? 4 : 1); i++) {
      let plane = f32x4.splat(0);
      let rise = plane;
      for (let j = 4; j < 8; j++) {
        const row = this.row(grid.plus((law.three ? this.at[i] : 0) + this.at[j]));
        plane = addProduct(plane, row, this.weights.splat(j));
        rise = addProduct(rise, row, this.slopes.splat(j));
      }
      const weight = this.weights.splat(i);
      values = law.three ? addProduct(values, plane, weight) : plane;
      rises = law.three ? f32x4.add(rises, addProduct(f32x4.mul(rise, weight), plane, this.slopes.splat(i))) : rise;
    }
    const wx = weights(this.t[2]);
    this.derivative = total(addProduct(f32x4.mul(rises, wx), values, times(slopes(this.t[2]), way[2])));
    return total(f32x4.mul(values, wx));
  }

  @inline
  private row(from: Floats): v128 {
    if (this.isRow) return from.load(this.at[8]);
    for (let i = 0; i < 4; i++) this.gathered[i] = from[this.at[8 + i]];
    return this.gathered.load(0);
  }

  private plane(from: Floats): f32 {
    const low = from.plus(this.at[5]);
    const high = from.plus(this.at[6]);
    const left = this.at[9];
    const right = this.at[10];
    return between(between(low[left], low[right], this.t[2]), between(high[left], high[right], this.t[2]), this.t[1]);
  }
}

const stencil = new Stencil();
// Around the tile at hand: u, whether it varies, the way to the closest point, and ξ. The last two are in cells.
const CHANGE = 0;
const SHIFT = 1;
const WAY = 4;
const values = lasting<f32>(ROOM);
const around = lasting<f32>(7 * ROOM);
// The same on its own cells, and ξ at one of them.
const own = lasting<f32>(7 * CELLS);
const along = lasting<f32>(3);

/** The closest point is x − u n. */
function project(at: i32): void {
  const here = values.load(at);
  const zero = f32x4.splat(0);
  let change = zero;
  for (let k = law.firstAxis; k < 3; k++) {
    const before = f32x4.sub(here, values.load(at - halo.stride[k]));
    const after = f32x4.sub(values.load(at + halo.stride[k]), here);
    // On a ridge the centred difference vanishes; the steeper way down still leads to a closest point.
    const steeper = choose(f32x4.gt(f32x4.abs(before), f32x4.abs(after)), before, after);
    const ridge = v128.and(f32x4.gt(f32x4.mul(before, here), zero), f32x4.lt(f32x4.mul(after, here), zero));
    law.rise.store(k * LANES, times(choose(ridge, steeper, times(f32x4.add(before, after), 0.5)), law.per[k]));
    change = f32x4.add(change, f32x4.abs(steeper));
  }
  law.turn();
  around.store(CHANGE * ROOM + at, change);
  for (let k = law.firstAxis; k < 3; k++) {
    around.store(
      (SHIFT + k) * ROOM + at,
      clamped(times(f32x4.mul(here, law.normal.load(k * LANES)), -law.per[k]), 1e6),
    );
    around.store((WAY + k) * ROOM + at, times(law.xi.load(k * LANES), law.per[k]));
  }
}

/** Projects a tile's cells, and returns those at which the field is not flat. */
function liveCellsOf(slot: i32, u: Floats): u64 {
  halo.enter(slot);
  halo.fill(u, values);
  for (let at = halo.first; at <= halo.last; at += LANES) project(at);
  for (let part = 0; part < 7; part++) halo.strip(around.plus(part * ROOM), own.plus(part * CELLS));
  let live: u64 = 0;
  for (let lane = 0; lane < CELLS; lane += LANES) live |= bitsOf(f32x4.gt(own.load(lane), f32x4.splat(0))) << lane;
  return live & tiles.valid(slot);
}

/** Sets μ g, μ (f − ξ · ∇g) and μ. Where the field is flat they are 0. */
export function sampleMedium(
  description: Integers,
  u: Floats,
  hasTension: f64,
  tension: Floats,
  hasMobility: f64,
  mobility: Floats,
  hasForcing: f64,
  forcing: Floats,
  vertices: f64,
  numbers: Floats,
  diffusivity: Floats,
  speed: Floats,
  mobilities: Floats,
): f64 {
  law.read(description, numbers, i32(vertices));
  stencil.read();
  for (let slot = FIRST_SLOT; slot < tiles.count; slot++) {
    clear(tileOf(diffusivity, slot), CELLS);
    clear(tileOf(speed, slot), CELLS);
    clear(tileOf(mobilities, slot), CELLS);
    for (let live = liveCellsOf(slot, u); live !== 0; live &= live - 1) {
      const lane = lowestBit(live);
      for (let k = law.firstAxis; k < 3; k++) {
        const axis = k + tiles.axes - 3;
        const cell = axis < 0 ? 0 : tiles.origin(slot)[axis] + tiles.position(lane, axis);
        const shift = own[(SHIFT + k) * CELLS + lane];
        const whole = i32(shift) - i32(shift < 0);
        stencil.place(k, cell + whole, shift - f32(whole));
        along[k] = own[(WAY + k) * CELLS + lane];
      }
      const g = hasTension !== 0 ? stencil.cubic(tension, along) : law.tension;
      const climb: f32 = hasTension !== 0 ? stencil.derivative : 0;
      const mu = hasMobility !== 0 ? stencil.multilinear(mobility) : law.mobility;
      tileOf(diffusivity, slot)[lane] = smaller(mu * larger(g, 0), law.diffusivity);
      tileOf(speed, slot)[lane] = mu * ((hasForcing !== 0 ? stencil.multilinear(forcing) : law.forcing) - climb);
      tileOf(mobilities, slot)[lane] = mu;
    }
  }
  return 0;
}
