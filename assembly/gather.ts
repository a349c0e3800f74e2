// The first half of the min-plus convolution for one tile of targets: the leaves of the source tree that can matter.
import { Floats, Integers, lasting, Scratch } from "./pointer";
import { addProduct, bitsOf, copy, greater, INFINITY, LANES, least, lesser, lowestBit, smaller } from "./simd";
import { FAN, firstOf, lastOf, tree } from "./source_tree";
import { MAX_AXES, tiles } from "./tiles";

/** 16⁸ leaves are more than the memory holds. */
const MAX_DEPTH = 8;
const VISIT_SIZE = 2 * FAN;

/** A group of leaves near the target, in one periodic image. */
@unmanaged
export class Visit {
  group: i32 = 0;
  leaves: u32 = 0;

  /** Of the target, as that image sees it. */
  @inline
  get origin(): Integers {
    return changetype<Integers>(this).plus(FAN - MAX_AXES);
  }

  /** The candidate that each leaf's deepest source gives at the tile's centre. */
  @inline
  get estimate(): Floats {
    return changetype<Floats>(this).plus(FAN);
  }
}

const visitScratch = new Scratch<i32>();
const bounds = lasting<f32>(MAX_DEPTH * FAN);
const origin = lasting<i32>(MAX_AXES);

class Neighbourhood {
  /** The box of the targets: in cells, and as a length. */
  readonly centre: Floats = lasting<f32>(MAX_AXES);
  private readonly half: Floats = lasting<f32>(MAX_AXES);
  radius: f32 = 0;
  /** Bounds on the envelope: anywhere, and at the centre. */
  private worst: f32 = 0;
  nearest: f32 = 0;
  visited: i32 = 0;
  private visits: Integers = changetype<Integers>(0);

  /** Returns false if no source comes within the band. */
  collect(slot: i32, targets: u64, band: f32): bool {
    if (tree.roots[slot] < 0) return false;
    this.frame(targets);
    this.visited = 0;
    this.worst = band;
    this.nearest = INFINITY;
    for (let k = 0; k < tiles.axes; k++) origin[k] = tiles.origin(slot)[k];
    if (tiles.periodic) this.gatherImages(tree.roots[slot], 0);
    else this.gather(tree.roots[slot], bounds);
    return this.visited > 0;
  }

  @inline
  visit(index: i32): Visit {
    return changetype<Visit>(this.visits.plus(index * VISIT_SIZE));
  }

  /** More than float32 can lose in any of the bounds. */
  @inline
  rounding(): f32 {
    return (abs(this.worst) + this.radius + tiles.finest - tree.lowest * 2) * 4e-6;
  }

  private frame(targets: u64): void {
    let squared: f32 = 0;
    for (let k = 0; k < tiles.axes; k++) {
      const first = firstOf(targets, k);
      const last = lastOf(targets, k);
      this.centre[k] = f32(first + last) * 0.5;
      this.half[k] = f32(last - first) * 0.5;
      squared += this.half[k] * tiles.spacing[k] * this.half[k] * tiles.spacing[k];
    }
    this.radius = sqrt(squared);
  }

  /** The nearest image of a source is in the box or in one next to it, and matters only within reach of the wall. */
  private gatherImages(root: i32, axis: i32): void {
    if (axis === tiles.axes) {
      this.gather(root, bounds);
      return;
    }
    this.gatherImages(root, axis + 1);
    const home = origin[axis];
    const cells = tiles.shape[axis];
    for (let way = 1; way >= -1; way -= 2) {
      const toWall = way > 0 ? home + 1 : max(1, cells - home - tiles.extent[axis] + 1);
      if (cells === 1 || f32(toWall) * tiles.spacing[axis] + tree.lowest > this.worst + this.rounding()) continue;
      origin[axis] = home + way * cells;
      this.gatherImages(root, axis + 1);
      origin[axis] = home;
    }
  }

  /** Collects the leaves whose box is near enough, by their lowest value alone. Each node also bounds the envelope. */
  private gather(index: i32, bound: Floats): void {
    const group = tree.group(index);
    this.visits = visitScratch.extend((this.visited + 1) * VISIT_SIZE);
    const visit = this.visit(this.visited);
    const nought = f32x4.splat(0);
    let nearest = f32x4.splat(INFINITY);
    for (let node = 0; node < FAN; node += LANES) {
      let toBox = nought;
      let toDeepest = nought;
      for (let k = 0, axes = tiles.axes; k < axes; k++) {
        const centre = f32x4.add(f32x4.convert_i32x4_s(origin.splat(k)), this.centre.splat(k));
        const between = f32x4.abs(f32x4.sub(centre, group.centre(k).load(node)));
        const apart = f32x4.sub(f32x4.sub(between, group.half(k).load(node)), this.half.splat(k));
        const gap = f32x4.mul(greater(apart, nought), tiles.spacing.splat(k));
        const along = f32x4.mul(f32x4.sub(centre, group.deepest(k).load(node)), tiles.spacing.splat(k));
        toBox = addProduct(toBox, gap, gap);
        toDeepest = addProduct(toDeepest, along, along);
      }
      const estimate = f32x4.add(group.least.load(node), f32x4.sqrt(toDeepest));
      bound.store(node, f32x4.add(group.least.load(node), f32x4.sqrt(toBox)));
      visit.estimate.store(node, estimate);
      nearest = lesser(nearest, estimate);
    }
    const closest = least(nearest);
    this.worst = smaller(this.worst, closest + this.radius);
    const limit = f32x4.splat(this.worst + this.rounding());
    let near: u64 = 0;
    let first: u64 = 0;
    for (let node = 0; node < FAN; node += LANES) {
      near |= bitsOf(f32x4.le(bound.load(node), limit)) << node;
      first |= bitsOf(f32x4.eq(visit.estimate.load(node), f32x4.splat(closest))) << node;
    }
    if (index < tree.leafGroups) {
      if (!near) return;
      visit.group = index;
      visit.leaves = u32(near);
      copy(origin, visit.origin, MAX_AXES);
      this.visited++;
      this.nearest = smaller(this.nearest, closest);
      return;
    }
    // The closest nodes come first.
    for (let nodes = (near & first) | ((near & ~first) << FAN); nodes; nodes &= nodes - 1) {
      const node = lowestBit(nodes) % FAN;
      if (bound[node] <= this.worst + this.rounding()) this.gather(group.child[node], bound.plus(FAN));
    }
  }
}

export const neighbourhood = new Neighbourhood();
