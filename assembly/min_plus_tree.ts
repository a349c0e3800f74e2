// The min-plus convolution with a cone, best(i) = min over sources j of value(j) + |i − j|, one tile of targets at a
// time. native/kernels/cone.h derives the bounds.
//
// With g the direction in which `best` rises, and a plane above it, best(i) ≤ roof + g · (i − c), only a source in
// the tile's shadow along g, widened by a paraboloid, can improve a cell.
import { lanes, table } from "./distance_table";
import { neighbourhood, Visit } from "./gather";
import { Floats, Integers, lasting, Pointer, Scratch } from "./pointer";
import { relax, relaxTracking } from "./relax";
import { addProduct, bitsOf, choose, greater, INFINITY, LANES, lanesOf, larger, lesser, lowestBit, most } from "./simd";
import { FAN, tree } from "./source_tree";
import { CELLS, FIRST_SLOT, MAX_AXES, Mask, tileOf, tiles } from "./tiles";

const SEED_MARGIN: f32 = 0.25;

/** Each is a leaf's squared distance from the axis of the shadow, in the high word, and its visit and node. */
const candidateScratch = new Scratch<u64>();
const asides = lasting<f32>(FAN);
const apart = lasting<f32>(MAX_AXES);
const offset = lasting<i32>(MAX_AXES);
const ownOffset = lasting<i32>(MAX_AXES);
const distances = lasting<f32>(CELLS);
const unshifted = lasting<i32>(CELLS);

/** Shell's sort: the lists are mostly short, and sometimes very long. */
function sort(keys: Pointer<u64>, count: i32): void {
  let gap = 1;
  while (gap < count / 9) gap = 3 * gap + 1;
  for (; gap > 0; gap /= 3) {
    for (let next = gap; next < count; next++) {
      const key = keys[next];
      let at = next;
      for (; at >= gap && keys[at - gap] > key; at -= gap) keys[at] = keys[at - gap];
      keys[at] = key;
    }
  }
}

class Envelope {
  readonly best: Floats = lasting<f32>(CELLS);
  readonly argmins: Integers = lasting<i32>(CELLS);
  band: f32 = 0;
  track: bool = false;

  private readonly g: Floats = lasting<f32>(MAX_AXES);
  private roof: f32 = 0;
  /** The targets reach `depth` along g and `width` across. */
  private depth: f32 = 0;
  private width: f32 = 0;
  /** g · (i − c) at a target, else ∞. */
  private readonly ahead: Floats = lasting<f32>(CELLS);
  /** A lane's position along g, and squared across it. */
  private readonly along: Floats = lasting<f32>(CELLS);
  private readonly across: Floats = lasting<f32>(CELLS);

  /** Returns false if no source comes within the band. */
  build(slot: i32, targets: u64): bool {
    if (!neighbourhood.collect(slot, targets, this.band)) return false;
    for (let lane = 0; lane < CELLS; lane += LANES) this.best.store(lane, f32x4.splat(INFINITY));
    this.seed();
    this.aim(targets);
    const candidates = candidateScratch.reserve(neighbourhood.visited * FAN);
    for (let at = 0, count = this.shortlist(candidates); at < count; at++) {
      const leaf = u32(candidates[at]);
      this.tryShadow(neighbourhood.visit(leaf / FAN), leaf % FAN);
    }
    return true;
  }

  /** A first envelope, from the deepest sources of the most promising leaves. */
  private seed(): void {
    const limit = f32x4.splat(neighbourhood.nearest + SEED_MARGIN * neighbourhood.radius);
    for (let v = 0; v < neighbourhood.visited; v++) {
      const visit = neighbourhood.visit(v);
      const group = tree.group(visit.group);
      let nodes: u64 = 0;
      for (let node = 0; node < FAN; node += LANES) nodes |= bitsOf(f32x4.le(visit.estimate.load(node), limit)) << node;
      for (; nodes; nodes &= nodes - 1) {
        const node = lowestBit(nodes);
        let lane = 0;
        for (let k = 0; k < tiles.axes; k++) {
          lane += (i32(group.deepest(k)[node]) & (tiles.extent[k] - 1)) * tiles.stride[k];
        }
        this.trySources(visit, node, u64(1) << lane);
      }
    }
  }

  /** Chooses g from the corners of the tile, and splits each lane's position into its parts along and across g. */
  private aim(targets: u64): void {
    const axes = tiles.axes;
    const best = this.best;
    const g = this.g;
    let norm: f32 = 0;
    for (let k = 0; k < axes; k++) {
      const edge = (tiles.extent[k] - 1) * tiles.stride[k];
      const rise = best[edge] - best[0] + best[CELLS - 1] - best[CELLS - 1 - edge];
      g[k] = edge ? rise / (f32(tiles.extent[k] - 1) * tiles.spacing[k]) : 0;
      norm += g[k] * g[k];
    }
    const scale: f32 = norm > 1e-6 && norm < 1e6 ? 1 / sqrt(norm) : 0;
    let centreAlong: f32 = 0;
    for (let k = 0; k < axes; k++) {
      g[k] = scale ? g[k] * scale : f32(k === 0);
      centreAlong += g[k] * neighbourhood.centre[k] * tiles.spacing[k];
    }

    const nought = f32x4.splat(0);
    let deep = f32x4.splat(-INFINITY);
    let wide = nought;
    for (let lane = 0; lane < CELLS; lane += LANES) {
      let along = nought;
      let squared = nought;
      let fromCentre = nought;
      for (let k = 0; k < axes; k++) {
        const spacing = tiles.spacing.splat(k);
        const x = f32x4.mul(lanes.position(k).load(lane), spacing);
        const y = f32x4.sub(x, f32x4.mul(neighbourhood.centre.splat(k), spacing));
        along = addProduct(along, g.splat(k), x);
        squared = addProduct(squared, x, x);
        fromCentre = addProduct(fromCentre, y, y);
      }
      const ahead = f32x4.sub(along, f32x4.splat(centreAlong));
      const excluded = v128.andnot(f32x4.splat(INFINITY), lanesOf(targets >> lane));
      this.along.store(lane, along);
      this.across.store(lane, f32x4.sub(squared, f32x4.mul(along, along)));
      this.ahead.store(lane, f32x4.add(ahead, excluded));
      deep = greater(deep, f32x4.sub(ahead, excluded));
      wide = greater(wide, f32x4.sub(f32x4.sub(fromCentre, f32x4.mul(ahead, ahead)), excluded));
    }
    this.depth = most(deep);
    this.width = sqrt(most(wide)) + neighbourhood.radius * 2e-3;
    this.lowerRoof();
  }

  private lowerRoof(): void {
    const best = this.best;
    const ahead = this.ahead;
    const band = f32x4.splat(this.band);
    let high = f32x4.splat(-INFINITY);
    for (let lane = 0; lane < CELLS; lane += LANES) {
      high = greater(high, f32x4.sub(lesser(best.load(lane), band), ahead.load(lane)));
    }
    this.roof = most(high) + neighbourhood.rounding();
  }

  /**
   * Whether a source, or a box of them, can lie in the shadow. It is `behind` the tile's far end by at most that much,
   * and `aside` is its squared distance from the axis. (width + √spread)² is at most core + spread × flare.
   */
  @inline
  private inShadow(slack: v128, behind: v128, aside: v128, core: v128, flare: v128): u64 {
    const spread = f32x4.mul(slack, f32x4.add(f32x4.add(behind, behind), slack));
    return bitsOf(v128.and(f32x4.ge(slack, f32x4.splat(0)), f32x4.le(aside, addProduct(core, spread, flare))));
  }

  @inline
  private coreOf(width: v128): v128 {
    return f32x4.mul(width, f32x4.add(width, f32x4.splat(tiles.finest)));
  }

  @inline
  private flareOf(width: v128): v128 {
    return addProduct(f32x4.splat(1), width, f32x4.splat(f32(1) / tiles.finest));
  }

  /** The leaves that reach into the shadow, those nearest its axis first: they lower the roof for the others. */
  private shortlist(candidates: Pointer<u64>): i32 {
    const nought = f32x4.splat(0);
    let count = 0;
    for (let v = 0; v < neighbourhood.visited; v++) {
      const visit = neighbourhood.visit(v);
      const group = tree.group(visit.group);
      let nodes: u64 = 0;
      for (let node = 0; node < FAN; node += LANES) {
        if (!((visit.leaves >> node) & 15)) continue;
        let along = nought;
        let squared = nought;
        let tilt = nought;
        let thickness = nought;
        let diagonal = nought;
        for (let k = 0, axes = tiles.axes; k < axes; k++) {
          const g = this.g.splat(k);
          const centre = f32x4.add(f32x4.convert_i32x4_s(visit.origin.splat(k)), neighbourhood.centre.splat(k));
          const between = f32x4.mul(f32x4.sub(centre, group.centre(k).load(node)), tiles.spacing.splat(k));
          const half = f32x4.mul(group.half(k).load(node), tiles.spacing.splat(k));
          along = addProduct(along, g, between);
          squared = addProduct(squared, between, between);
          diagonal = addProduct(diagonal, half, half);
          tilt = addProduct(tilt, half, f32x4.abs(f32x4.sub(group.slope(k).load(node), g)));
          thickness = addProduct(thickness, half, f32x4.abs(g));
        }
        const aside = f32x4.sub(squared, f32x4.mul(along, along));
        const slack = f32x4.add(f32x4.sub(f32x4.sub(f32x4.splat(this.roof), group.floor.load(node)), along), tilt);
        const behind = f32x4.add(f32x4.add(along, thickness), f32x4.splat(this.depth));
        const width = f32x4.add(f32x4.sqrt(diagonal), f32x4.splat(this.width));
        asides.store(node, aside);
        nodes |= this.inShadow(slack, behind, aside, this.coreOf(width), this.flareOf(width)) << node;
      }
      for (nodes &= visit.leaves; nodes; nodes &= nodes - 1) {
        const node = lowestBit(nodes);
        candidates[count++] = (u64(reinterpret<u32>(larger(0, asides[node]))) << 32) | u64(v * FAN + node);
      }
    }
    sort(candidates, count);
    return count;
  }

  private tryShadow(visit: Visit, node: i32): void {
    const axes = tiles.axes;
    const origin = tiles.origin(tree.group(visit.group).child[node]);
    const heights = tree.heights(visit.group * FAN + node);
    let along: f32 = 0;
    let aside: f32 = 0;
    for (let k = 0; k < axes; k++) {
      apart[k] = (f32(visit.origin[k] - origin[k]) + neighbourhood.centre[k]) * tiles.spacing[k];
      along += this.g[k] * apart[k];
    }
    for (let k = 0; k < axes; k++) {
      const across = apart[k] - along * this.g[k];
      aside += across * across;
      apart[k] = across * (tiles.spacing[k] * -2);
    }
    const core = this.coreOf(f32x4.splat(this.width));
    const flare = this.flareOf(f32x4.splat(this.width));
    const roof = f32x4.splat(this.roof);
    const depth = f32x4.splat(this.depth);
    let sources: u64 = 0;
    for (let lane = 0; lane < CELLS; lane += LANES) {
      const behind = f32x4.sub(f32x4.splat(along), this.along.load(lane));
      const slack = f32x4.sub(f32x4.sub(roof, heights.load(lane)), behind);
      let sideways = f32x4.add(f32x4.splat(aside), this.across.load(lane));
      for (let k = 0; k < axes; k++) sideways = addProduct(sideways, apart.splat(k), lanes.position(k).load(lane));
      sources |= this.inShadow(slack, f32x4.add(behind, depth), sideways, core, flare) << lane;
    }
    if (!sources) return;
    this.trySources(visit, node, sources);
    this.lowerRoof();
  }

  private trySources(visit: Visit, node: i32, sources: u64): void {
    const axes = tiles.axes;
    const slot = tree.group(visit.group).child[node];
    const heights = tree.heights(visit.group * FAN + node);
    for (let k = 0; k < axes; k++) offset[k] = visit.origin[k] - tiles.origin(slot)[k];
    const entry = table.find(offset, axes);
    if (changetype<usize>(entry) !== 0) {
      this.relax(slot, heights, sources, entry, table.laneShift);
      return;
    }
    for (let rest = sources; rest; rest &= rest - 1) {
      for (let k = 0; k < axes; k++) ownOffset[k] = offset[k] - tiles.position(lowestBit(rest), k);
      table.compute(ownOffset, axes, distances);
      this.relax(slot, heights, rest & -rest, distances, unshifted);
    }
  }

  @inline
  private relax(slot: i32, heights: Floats, sources: u64, entry: Floats, laneShift: Integers): void {
    if (this.track) relaxTracking(this.best, this.argmins, slot * CELLS, heights, sources, entry, laneShift);
    else relax(this.best, heights, sources, entry, laneShift);
  }
}

const envelope = new Envelope();

export function minPlusByTree(
  description: Integers,
  from: Floats,
  sources: Mask,
  to: Floats,
  targets: Mask,
  argmins: Integers,
  sign: f64,
  band: f64,
  track: f64,
): f64 {
  tiles.read(description);
  lanes.read();
  tree.build(from, sources, f32(sign), f32(band));
  table.cover(f32(band) - tree.lowest);
  envelope.band = f32(band);
  envelope.track = track !== 0;
  const limit = f32x4.splat(f32(band));
  const signs = f32x4.splat(f32(sign));
  for (let slot = FIRST_SLOT; slot < tiles.count; slot++) {
    const cells = targets[slot];
    if (!cells) continue;
    const reached = envelope.build(slot, cells);
    for (let lane = 0; lane < CELLS; lane += LANES) {
      const wanted = lanesOf(cells >> lane);
      const value = reached ? lesser(envelope.best.load(lane), limit) : limit;
      tileOf(to, slot).store(lane, choose(wanted, f32x4.mul(value, signs), tileOf(to, slot).load(lane)));
      if (track === 0) continue;
      const argmin = choose(f32x4.lt(value, limit), envelope.argmins.load(lane), i32x4.splat(-1));
      tileOf(argmins, slot).store(lane, choose(wanted, argmin, tileOf(argmins, slot).load(lane)));
    }
  }
  return 0;
}
