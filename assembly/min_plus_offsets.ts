// The min-plus convolution with a cone, from the side of the sources. Each is tried only at its admissible offsets:
// those at which no adjacent source beats it. src/operators/offsets explains and writes their table and the windows.
import { Floats, Integers, lasting, Pointer, Scratch } from "./pointer";
import { cross } from "./sides";
import { bitsOf, choose, greater, INFINITY, LANES, lanesOf, lesser, lowestBit, mostOfQuad } from "./simd";
import { CELLS, FIRST_SLOT, MAX_AXES, Mask, tileOf, tiles } from "./tiles";

const LEVELS = 256;
const HEADER = 16 + CELLS;

const sourceSpace = new Scratch<f32>();
const maskSpace = new Scratch<u64>();
const windowSpace = new Scratch<f32>();
/** For each rule and lane, where the set of that lane's level lies in a block, in bytes. */
const rows = lasting<i32>((2 * MAX_AXES + 1) * CELLS);
const faces = lasting<u64>(MAX_AXES);
const gathered = lasting<f32>(CELLS);

/** Sources are tried a row at a time: this many adjacent ones share one vector or two, and the union of their offsets. */
let width = 1;

/** Where a rule's set lies in a block, for the highest level among the sources of a row. */
function storeRow(rule: i32, lane: i32, sources: u64, levels: v128): void {
  const counted = v128.and(lanesOf(sources >> lane), levels);
  const level = width > 1 ? mostOfQuad(counted) : counted;
  // Adding 2²³ rounds to a whole number, which then stands in the low bits. It is faster than a conversion.
  const whole = f32x4.floor(greater(lesser(level, f32x4.splat(f32(LEVELS - 1))), f32x4.splat(0)));
  const index = v128.and(f32x4.add(whole, f32x4.splat(8388608)), i32x4.splat(LEVELS - 1));
  const row = i32x4.shl(i32x4.add(index, i32x4.splat(rule * LEVELS)), 3);
  const at = rule * CELLS + (lane & (width > LANES ? -width : -1));
  rows.store(at, width > LANES && lane & LANES ? i32x4.max_s(row, rows.load(at)) : row);
}

/**
 * The level of each cell's slope toward each neighbour, and of its way to the band. The slope toward a cell that is no
 * source is ∞, which admits every offset. Loads may overrun into the next tile, for lanes that are not used.
 */
function grade(heights: Floats, slot: i32, sources: u64, reach: f32, band: f32): void {
  const own = tileOf(heights, slot);
  const middle = f32(LEVELS - 1) * 0.5;
  for (let rule = 0; rule < 2 * tiles.axes; rule++) {
    const k = rule >> 1;
    const up = (rule & 1) !== 0;
    const other = max(1, up ? tiles.next(slot, k) : tiles.previous(slot, k));
    const last = (tiles.length(up || other < FIRST_SLOT ? slot : other, k) - 1) * tiles.stride[k];
    const edge = up ? faces[k] << last : faces[k];
    const within = own.plus(up ? tiles.stride[k] : -tiles.stride[k]);
    const beyond = tileOf(heights, other).plus(up ? -last : last);
    const scale = f32x4.splat(middle / tiles.spacing[k]);
    for (let lane = 0; lane < CELLS; lane += LANES) {
      const rise = f32x4.sub(choose(lanesOf(edge >> lane), beyond.load(lane), within.load(lane)), own.load(lane));
      storeRow(rule, lane, sources, f32x4.add(f32x4.mul(rise, scale), f32x4.splat(middle)));
    }
  }
  const scale = f32x4.splat(f32(LEVELS - 1) / reach);
  for (let lane = 0; lane < CELLS; lane += LANES) {
    storeRow(2 * tiles.axes, lane, sources, f32x4.mul(f32x4.sub(f32x4.splat(band), own.load(lane)), scale));
  }
}

/** The offsets, or the words, that all of a source's rules admit. `row` is its first entry of `rows`. */
function admitted(block: Integers, row: Integers, rules: i32): u64 {
  const sets = changetype<usize>(block);
  let bits = load<u64>(sets + row[0]) & load<u64>(sets + row[CELLS]) & load<u64>(sets + row[2 * CELLS]);
  if (rules >= 5) bits &= load<u64>(sets + row[3 * CELLS]) & load<u64>(sets + row[4 * CELLS]);
  if (rules >= 7) bits &= load<u64>(sets + row[5 * CELLS]) & load<u64>(sets + row[6 * CELLS]);
  for (let rule = 7; rule < rules; rule++) bits &= load<u64>(sets + row[rule * CELLS]);
  return bits;
}

/** Tries some sources of a tile, whose first cell is at `origin` in a window. */
function relaxFrom(table: Integers, values: Floats, sources: u64, origin: Floats): void {
  const rules = 2 * tiles.axes + 1;
  const block = 2 * rules * LEVELS + 2 * 64;
  const wide = width;
  for (let lane = 0; lane < CELLS; lane += wide) {
    if (!((sources >> lane) & ((1 << wide) - 1))) continue;
    const row = rows.plus(lane);
    const first = values.load(lane);
    const second = values.load(lane + LANES);
    const cell = origin.plus(table[16 + lane]);
    for (let at = HEADER, end = table[2]; at < end; at += 65 * block) {
      for (let words = inline.always(admitted(table.plus(at), row, rules)); words; words &= words - 1) {
        const word = table.plus(at + block + lowestBit(words) * block);
        const offsets = word.plus(2 * rules * LEVELS);
        for (let admissible = inline.always(admitted(word, row, rules)); admissible; admissible &= admissible - 1) {
          const offset = offsets.plus(lowestBit(admissible));
          const best = cell.plus(offset[0]);
          const length = offset.splat(64);
          if (wide > 1) best.store(0, lesser(f32x4.add(first, length), best.load(0)));
          else best[0] = f32x4.extract_lane(lesser(f32x4.add(first, length), best.splat(0)), 0);
          if (wide > LANES) best.store(LANES, lesser(f32x4.add(second, length), best.load(LANES)));
        }
      }
    }
  }
}

/**
 * Writes each source's value, and ∞ at other cells, and starts the targets at the band. Returns the sources but for
 * those that are clamped and have only such neighbours, which have no admissible offset.
 */
function prepareSources(
  from: Floats,
  sources: Mask,
  heights: Floats,
  to: Floats,
  targets: Mask,
  sign: f32,
  depth: f32,
  band: f32,
): Mask {
  const uneven = maskSpace.reserve(2 * tiles.count);
  const exposed = uneven.plus(tiles.count);
  const never = f32x4.splat(INFINITY);
  const floor = f32x4.splat(-depth);
  for (let slot = 0; slot < tiles.count; slot++) {
    const ownSources: u64 = slot < FIRST_SLOT ? 0 : sources[slot];
    const ownTargets: u64 = slot < FIRST_SLOT ? 0 : targets[slot];
    const height = tileOf(heights, slot);
    const result = tileOf(to, slot);
    let clamped: u64 = slot < FIRST_SLOT ? u64.MAX_VALUE : 0;
    for (let lane = 0; !ownSources && lane < CELLS; lane += LANES) height.store(lane, never);
    for (let lane = 0; ownSources && lane < CELLS; lane += LANES) {
      const value = greater(f32x4.mul(tileOf(from, slot).load(lane), f32x4.splat(sign)), floor);
      height.store(lane, choose(lanesOf(ownSources >> lane), value, never));
      clamped |= bitsOf(f32x4.eq(value, floor)) << lane;
    }
    for (let lane = 0; ownTargets && lane < CELLS; lane += LANES) {
      result.store(lane, choose(lanesOf(ownTargets >> lane), f32x4.splat(sign * band), result.load(lane)));
    }
    uneven[slot] = tiles.valid(slot) & ~(sources[slot] & clamped);
  }
  cross(uneven, exposed);
  for (let slot = FIRST_SLOT; slot < tiles.count; slot++) exposed[slot] &= sources[slot];
  return exposed;
}

/** Sets the cells of a tile in a window, in the longest pieces that lie in one row. */
function clearTile(origin: Floats, shifts: Integers, band: f32): void {
  if (tiles.extent[tiles.axes - 1] >= LANES) {
    for (let lane = 0; lane < CELLS; lane += LANES) origin.store(shifts[lane], f32x4.splat(band));
  } else {
    for (let lane = 0; lane < CELLS; lane++) origin[shifts[lane]] = band;
  }
}

/** Windows overlap, so a target takes the least that any of them holds. */
function mergeTile(origin: Floats, shifts: Integers, result: Floats, ownTargets: u64, sign: v128): void {
  const wide = tiles.extent[tiles.axes - 1] >= LANES;
  for (let lane = 0; !wide && lane < CELLS; lane++) gathered[lane] = origin[shifts[lane]];
  for (let lane = 0; lane < CELLS; lane += LANES) {
    const old = result.load(lane);
    const least = lesser(f32x4.mul(old, sign), wide ? origin.load(shifts[lane]) : gathered.load(lane));
    result.store(lane, choose(lanesOf(ownTargets >> lane), f32x4.mul(least, sign), old));
  }
}

export function minPlusByOffsets(
  description: Integers,
  table: Integers,
  places: Integers,
  from: Floats,
  allSources: Mask,
  to: Floats,
  targets: Mask,
  signOf: f64,
  depth: f64,
  bandOf: f64,
): f64 {
  tiles.read(description);
  const sign = f32(signOf);
  const band = f32(bandOf);
  const reach = changetype<Pointer<f32>>(table)[1];
  const shifts = table.plus(16);
  const window = windowSpace.reserve(table[0]);
  const heights = sourceSpace.reserve((tiles.count + 1) * CELLS);
  const sources = prepareSources(from, allSources, heights, to, targets, sign, f32(depth), band);
  for (let k = 0; k < tiles.axes; k++) faces[k] = tiles.face(k);
  const row = tiles.extent[tiles.axes - 1];
  width = tiles.axes === 2 && row >= 8 ? 8 : row >= 4 ? 4 : 1;

  for (let run = 0; run < places[0]; run++) {
    const first = places[1 + 3 * run];
    const own = places[2 + 3 * run];
    const last = places[3 + 3 * run];
    let source = first;
    while (source < own && !sources[places[source]]) source += 2;
    if (source === own) continue;

    for (let place = first; place < last; place += 2) {
      if (targets[places[place]]) clearTile(window.plus(places[place + 1]), shifts, band);
    }
    for (; source < own; source += 2) {
      const slot = places[source];
      if (!sources[slot]) continue;
      grade(heights, slot, sources[slot], reach, band);
      relaxFrom(table, tileOf(heights, slot), sources[slot], window.plus(places[source + 1]));
    }
    for (let place = first; place < last; place += 2) {
      const slot = places[place];
      const origin = window.plus(places[place + 1]);
      if (targets[slot]) mergeTile(origin, shifts, tileOf(to, slot), targets[slot], f32x4.splat(sign));
    }
  }
  return 0;
}
