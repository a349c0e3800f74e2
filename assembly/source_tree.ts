// The sources of a min-plus convolution, as one tree of boxes for each layer. A leaf is the sources of one tile. Slots come in
// Morton order, so 16 consecutive nodes are close together and make a group, which is tested in one go.
import { lanes } from "./distance_table";
import { Floats, Integers, lasting, Scratch } from "./pointer";
import {
  bitsOf,
  choose,
  greater,
  INFINITY,
  LANES,
  lanesOf,
  larger,
  least,
  lesser,
  lowestBit,
  smaller,
  total,
} from "./simd";
import { CELLS, FIRST_SLOT, MAX_AXES, Mask, tileOf, tiles } from "./tiles";

export const FAN = 16;

const SHARED_ROWS = 3;
const AXIS_ROWS = 4;

/** Rows of one number for each node: three, and four more for each axis. */
@unmanaged
export class Group {
  /** The lowest value of a node's sources; ∞ for no node. */
  @inline
  get least(): Floats {
    return this.row(0);
  }

  /** For leaves, value(j) ≥ floor + slope · (j − centre). */
  @inline
  get floor(): Floats {
    return this.row(1);
  }

  /** A slot, or a group. */
  @inline
  get child(): Integers {
    return changetype<Integers>(this.row(2));
  }

  /** Where the lowest value is, in cells. */
  @inline
  deepest(axis: i32): Floats {
    return this.row(AXIS_ROWS * axis).plus(SHARED_ROWS * FAN);
  }

  /** With `half`, the box of a node's sources, in cells. */
  @inline
  centre(axis: i32): Floats {
    return this.deepest(axis).plus(FAN);
  }

  @inline
  half(axis: i32): Floats {
    return this.deepest(axis).plus(2 * FAN);
  }

  @inline
  slope(axis: i32): Floats {
    return this.deepest(axis).plus(3 * FAN);
  }

  @inline
  private row(index: i32): Floats {
    return changetype<Floats>(this).plus(index * FAN);
  }
}

/** The first position along an axis at which a tile has a cell of `cells`. */
export function firstOf(cells: u64, axis: i32): i32 {
  let first = 0;
  while (!((cells >> (first * tiles.stride[axis])) & lanes.face[axis])) first++;
  return first;
}

export function lastOf(cells: u64, axis: i32): i32 {
  let last = tiles.extent[axis] - 1;
  while (!((cells >> (last * tiles.stride[axis])) & lanes.face[axis])) last--;
  return last;
}

/** The slot after the layer that starts at `first`. */
function endOfLayer(first: i32): i32 {
  let last = first;
  while (last < tiles.count && tiles.layer(last) === tiles.layer(first)) last++;
  return last;
}

function groupsFor(nodes: i32): i32 {
  return (nodes + FAN - 1) / FAN;
}

const groupScratch = new Scratch<f32>();
const rootScratch = new Scratch<i32>();
const heightScratch = new Scratch<f32>();
const rise = lasting<f32>(MAX_AXES);

class SourceTree {
  /** They come first among the groups. */
  leafGroups: i32 = 0;
  /** For each slot, the top group of its layer, or −1. */
  roots: Integers = changetype<Integers>(0);
  lowest: f32 = 0;
  private groups: Floats = changetype<Floats>(0);
  private groupSize: i32 = 0;
  private allHeights: Floats = changetype<Floats>(0);

  build(from: Floats, sources: Mask, sign: f32, band: f32): void {
    this.leafGroups = 0;
    for (let first = FIRST_SLOT, last = first; first < tiles.count; first = last) {
      last = endOfLayer(first);
      let leaves = 0;
      for (let slot = first; slot < last; slot++) leaves += i32(sources[slot] !== 0);
      this.leafGroups += groupsFor(leaves);
    }
    this.groupSize = (SHARED_ROWS + AXIS_ROWS * tiles.axes) * FAN;
    this.groups = groupScratch.reserve(2 * this.leafGroups * this.groupSize);
    this.roots = rootScratch.reserve(tiles.count);
    this.allHeights = heightScratch.reserve(this.leafGroups * FAN * CELLS);
    const all = this.arrange(sources);

    this.lowest = 0;
    for (let leaf = 0; leaf < this.leafGroups * FAN; leaf++) {
      const group = this.group(leaf / FAN);
      const slot = group.child[leaf % FAN];
      if (slot > 0) this.summarise(leaf, slot, tileOf(from, slot), sources[slot], sign, band);
      this.lowest = smaller(this.lowest, group.least[leaf % FAN]);
    }
    for (let index = this.leafGroups; index < all; index++) {
      const group = this.group(index);
      for (let node = 0; node < FAN && group.child[node] >= 0; node++) this.enclose(group, node);
    }
  }

  @inline
  group(index: i32): Group {
    return changetype<Group>(this.groups.plus(index * this.groupSize));
  }

  /** The values of a leaf's sources, and ∞ at its other cells. */
  @inline
  heights(leaf: i32): Floats {
    return tileOf(this.allHeights, leaf);
  }

  /** Makes `child` the node of that number in a level that starts at group `start`. */
  private append(start: i32, node: i32, child: i32): void {
    const group = this.group(start + node / FAN);
    if (node % FAN === 0) {
      for (let at = 0; at < this.groupSize; at += LANES) changetype<Floats>(group).store(at, f32x4.splat(0));
      for (let at = 0; at < FAN; at += LANES) {
        group.least.store(at, f32x4.splat(INFINITY));
        group.child.store(at, i32x4.splat(-1));
      }
    }
    group.child[node % FAN] = child;
  }

  /** Links the nodes, children before their parents, and returns the number of groups. */
  private arrange(sources: Mask): i32 {
    let nextLeaves = 0;
    let nextAbove = this.leafGroups;
    for (let first = FIRST_SLOT, last = first; first < tiles.count; first = last) {
      last = endOfLayer(first);
      let start = nextLeaves;
      let nodes = 0;
      for (let slot = first; slot < last; slot++) {
        if (sources[slot]) this.append(start, nodes++, slot);
      }
      nextLeaves += groupsFor(nodes);
      while (nodes > FAN) {
        nodes = groupsFor(nodes);
        for (let node = 0; node < nodes; node++) this.append(nextAbove, node, start + node);
        start = nextAbove;
        nextAbove += groupsFor(nodes);
      }
      for (let slot = first; slot < last; slot++) this.roots[slot] = nodes ? start : -1;
    }
    return nextAbove;
  }

  private summarise(leaf: i32, slot: i32, values: Floats, cells: u64, sign: f32, band: f32): void {
    const group = this.group(leaf / FAN);
    const node = leaf % FAN;
    const heights = this.heights(leaf);
    const axes = tiles.axes;
    const none = f32x4.splat(INFINITY);
    const clamp = f32x4.splat(-band);
    let low = none;
    let free: u64 = 0;
    let deepest: u64 = 0;
    for (let lane = 0; lane < CELLS; lane += LANES) {
      const value = greater(f32x4.mul(values.load(lane), f32x4.splat(sign)), clamp);
      const height = choose(lanesOf(cells >> lane), value, none);
      heights.store(lane, height);
      low = lesser(low, height);
      free |= bitsOf(f32x4.gt(value, clamp)) << lane;
    }
    group.least[node] = least(low);
    low = group.least.splat(node);
    for (let lane = 0; lane < CELLS; lane += LANES) deepest |= bitsOf(f32x4.eq(heights.load(lane), low)) << lane;

    // Any slope gives a true bound. The mean difference between adjacent unclamped sources gives a tight one.
    let atCentre: f32 = 0;
    free &= cells;
    for (let k = 0; k < axes; k++) {
      const first = firstOf(cells, k);
      const last = lastOf(cells, k);
      const stride = tiles.stride[k];
      const origin = f32(tiles.origin(slot)[k]);
      const pairs: u64 = first === last ? 0 : free & ((free & ~lanes.face[k]) >> stride);
      let sum = f32x4.splat(0);
      for (let lane = 0; pairs && lane < CELLS; lane += LANES) {
        const value = heights.load(lane);
        const ahead = v128.and(lanesOf((pairs << stride) >> lane), value);
        sum = f32x4.add(sum, f32x4.sub(ahead, v128.and(lanesOf(pairs >> lane), value)));
      }
      rise[k] = pairs ? total(sum) / f32(popcnt(pairs)) : 0;
      atCentre += rise[k] * 0.5 * f32(first + last);
      group.slope(k)[node] = rise[k] / tiles.spacing[k];
      group.centre(k)[node] = origin + f32(first + last) * 0.5;
      group.half(k)[node] = f32(last - first) * 0.5;
      group.deepest(k)[node] = origin + lanes.position(k)[lowestBit(deepest | (u64(1) << 63))];
    }
    low = none;
    for (let lane = 0; lane < CELLS; lane += LANES) {
      let rest = heights.load(lane);
      for (let k = 0; k < axes; k++) rest = f32x4.sub(rest, f32x4.mul(rise.splat(k), lanes.position(k).load(lane)));
      low = lesser(low, rest);
    }
    group.floor[node] = least(low) + atCentre;
  }

  private enclose(group: Group, node: i32): void {
    const below = this.group(group.child[node]);
    let count = 0;
    let best = 0;
    for (; count < FAN && below.child[count] >= 0; count++) {
      if (below.least[count] < below.least[best]) best = count;
    }
    group.least[node] = below.least[best];
    for (let k = 0; k < tiles.axes; k++) {
      let first = INFINITY;
      let last = -INFINITY;
      for (let i = 0; i < count; i++) {
        first = smaller(first, below.centre(k)[i] - below.half(k)[i]);
        last = larger(last, below.centre(k)[i] + below.half(k)[i]);
      }
      group.centre(k)[node] = (first + last) * 0.5;
      group.half(k)[node] = (last - first) * 0.5;
      group.deepest(k)[node] = below.deepest(k)[best];
    }
  }
}

export const tree = new SourceTree();
