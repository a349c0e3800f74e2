// One step of the narrow profile for many phases. src/flows/multiphase/profile/step.ts has its formulas.

import { Floats, Integers, lasting } from "../pointer";
import { addProduct, bitsOf, choose, clamped, firstLanes, greater, LANES, lesser, lowestBit } from "../simd";
import {
  boxes,
  chunk,
  FIELDS,
  GRADIENT,
  line,
  PHASE_FIELD,
  POTENTIAL,
  pairs,
  rankAll,
  ranksOf,
  traits,
} from "./ranking";
import {
  BOX_WORDS,
  BOXES,
  boxIndices,
  END_PAIR,
  ENERGY,
  FIRST_PAIR,
  HIGH,
  lengthOf,
  PHASE,
  partition,
  TRAIT_WORDS,
} from "./window";

// The settings, after the three inverse squares of the spacing.
const FAINTEST = 3;
const SATURATION = 4;
const RATE = 5;
const DRIFT = 6;
const FIRST_DEPTH = 7;
const DEEP = 8;
const VARIES = 9;
const JUNCTION_DRAG = 10;
const SOFTNESS = 11;
const PER_RISE = 12;
const PER_WALL = 15;
const NEEDS_CONTACT = 18;
const LEVEL_WEIGHT = 19;
const LEVEL_FADE = 20;
const PER_LEVEL = 21;
const MOST_RATE = 22;
const MOST_PUSH = 23;
const FRICTION = 24;
const TAPS = 25;

/** Vectors that are worked on lane by lane. */
const lanes = lasting<i32>(6 * LANES);
const values = lasting<f32>(LANES);
const slope = lasting<f32>(3 * LANES);
/** Set by `between`: the tension of a boundary over the usual one, its rate, and the length that energies add. */
const tensions = lasting<f32>(LANES);
const rates = lasting<f32>(LANES);
const pushes = lasting<f32>(LANES);

let settings = changetype<Floats>(0);
let paces = changetype<Floats>(0);
let boxOfPhase = changetype<Integers>(0);
/** Set by `depth`: how many cells a unit of length is across the boundary. */
let perLength = f32x4.splat(0);

function between(i: v128, j: v128, wanted: v128, pace: v128): void {
  tensions.store(0, f32x4.splat(1));
  rates.store(0, settings.splat(RATE));
  pushes.store(0, f32x4.splat(0));
  lanes.store(0, i);
  lanes.store(LANES, j);
  for (let bits = settings[VARIES] !== 0 ? bitsOf(wanted) : 0; bits; bits &= bits - 1) {
    const lane = lowestBit(bits);
    const box = boxes.plus(BOX_WORDS * (boxOfPhase[lanes[lane]] - 1));
    const other = f32(boxOfPhase[lanes[LANES + lane]] - 1);
    let pair = box[FIRST_PAIR];
    while (pair < box[END_PAIR] && pairs[4 * pair] !== other) pair++;
    const isListed = pair < box[END_PAIR];
    if (isListed) {
      tensions[lane] = 1 - pairs[4 * pair + 1];
      rates[lane] = pairs[4 * pair + 2];
    }
    const jump = traits[TRAIT_WORDS * lanes[LANES + lane] + ENERGY] - traits[TRAIT_WORDS * lanes[lane] + ENERGY];
    pushes[lane] = (isListed ? pairs[4 * pair + 3] : settings[DRIFT]) * jump;
  }
  rates.store(0, lesser(f32x4.mul(pace, rates.load(0)), settings.splat(MOST_RATE)));
  pushes.store(0, f32x4.mul(pace, pushes.load(0)));
}

function rise(i: Floats, j: Floats, k: i32): v128 {
  const difference = f32x4.sub(i.load((GRADIENT + k) * line), j.load((GRADIENT + k) * line));
  return f32x4.mul(difference, settings.splat(PER_RISE + 2 - k));
}

function square(a: v128): v128 {
  return f32x4.mul(a, a);
}

/** How far the cells lie on i's side of its boundary with j, in cells. */
function depth(i: Floats, j: Floats): v128 {
  const tiny = f32x4.splat(1e-30);
  const one = f32x4.splat(1);
  const lead = f32x4.sub(i.load(POTENTIAL * line), j.load(POTENTIAL * line));
  let inCells = f32x4.splat(0);
  let inLengths = inCells;
  for (let k = 0; k < partition.axes; k++) {
    const squared = square(rise(i, j, k));
    inCells = f32x4.add(inCells, squared);
    inLengths = addProduct(inLengths, squared, settings.splat(2 - k));
  }
  inCells = f32x4.add(inCells, tiny);
  inLengths = addProduct(inLengths, tiny, settings.splat(2));
  const perSquare = f32x4.div(inLengths, inCells);
  if (settings[VARIES] !== 0) perLength = f32x4.sqrt(perSquare);
  const cubic = f32x4.mul(f32x4.mul(settings.splat(SATURATION), lead), lead);
  const damped = lesser(addProduct(inLengths, f32x4.splat(0.225), cubic), f32x4.mul(inLengths, f32x4.splat(1.6666666)));
  const bySlope = addProduct(inCells, inCells, f32x4.div(cubic, damped));
  const level = square(f32x4.sub(i.load(0), j.load(0)));
  const series = f32x4.sub(one, f32x4.mul(level, addProduct(f32x4.splat(0.5236), f32x4.splat(0.12), level)));
  const byLevel = f32x4.div(
    f32x4.mul(square(tensions.load(0)), series),
    addProduct(f32x4.splat(0.3927), settings.splat(PER_LEVEL), perSquare),
  );
  const others = f32x4.sub(f32x4.sub(one, i.load(0)), j.load(0));
  const weight = greater(
    f32x4.sub(settings.splat(LEVEL_WEIGHT), f32x4.mul(settings.splat(LEVEL_FADE), others)),
    f32x4.splat(0),
  );
  return f32x4.div(lead, f32x4.sqrt(addProduct(bySlope, weight, f32x4.sub(byLevel, bySlope))));
}

/** last + ease · rate · (depth − last) + push, on the `wanted` lanes. */
function relax(wanted: v128, now: v128, last: v128, ease: v128): v128 {
  const pull = f32x4.sub(now, last);
  const isHeld = f32x4.lt(f32x4.abs(pull), settings.splat(FRICTION));
  const relaxed = addProduct(last, f32x4.mul(ease, rates.load(0)), v128.andnot(pull, isHeld));
  const push = clamped(f32x4.mul(pushes.load(0), perLength), settings[MOST_PUSH]);
  return choose(wanted, f32x4.add(relaxed, push), settings.splat(DEEP));
}

/**
 * G * χ of all phases that move. Beside one frozen wall its lack is at most 1.25 deviations × its slope. Any more
 * comes of a second wall, as in a foil, where the kernel loses no more of the friction than of the tension.
 */
function movingShare(own: Floats): v128 {
  const best = own.plus(FIELDS * line);
  const second = best.plus(FIELDS * line);
  const all = lesser(f32x4.add(f32x4.add(own.load(0), best.load(0)), second.load(0)), f32x4.splat(1));
  if (settings[PER_WALL + 2] === 0) return all;
  let squared = f32x4.splat(0);
  for (let k = 0; k < partition.axes; k++) {
    const at = (GRADIENT + k) * line;
    const third = v128.and(f32x4.gt(second.load(0), f32x4.splat(0)), second.load(at));
    const rise = f32x4.mul(f32x4.add(f32x4.add(own.load(at), best.load(at)), third), settings.splat(PER_WALL + 2 - k));
    squared = addProduct(squared, rise, rise);
  }
  return greater(all, f32x4.sub(f32x4.splat(1), f32x4.sqrt(squared)));
}

/** The factor on the rate of a boundary: the moving share, less a part of the third phase's. */
function easeOf(all: v128, third: Floats): v128 {
  return f32x4.sub(all, f32x4.mul(settings.splat(JUNCTION_DRAG), third.load(0)));
}

/** Whether a phase held a cell that shares a face with this one. */
function touches(phase: i32, z: i32, y: i32, x: i32): bool {
  for (let way = -1; way <= 1; way += 2) {
    if (partition.row(z + way * partition.one[0], y)[x] === phase) return true;
    if (partition.row(z, y + way * partition.one[1])[x] === phase) return true;
    if (partition.row(z, y)[partition.fold(x + way, 2)] === phase) return true;
  }
  return false;
}

/** The holder's depth against the phases j, which may not take a cell that they do not touch. */
function heldOff(depths: v128, j: v128, z: i32, y: i32, x: i32): v128 {
  if (settings[NEEDS_CONTACT] === 0) return depths;
  lanes.store(0, j);
  values.store(0, depths);
  for (let bits = bitsOf(f32x4.lt(depths, f32x4.splat(0))); bits; bits &= bits - 1) {
    const lane = lowestBit(bits);
    if (!touches(lanes[lane], z, y, x + lane)) values[lane] = settings[FIRST_DEPTH];
  }
  return values.load(0);
}

/**
 * The last depth of a cell against a phase j that has just come near, from the cells on the way to j. The depth that
 * the diffusion gives holds its whole move, which a front that energies drive would take anew at each cell.
 */
function extrapolated(lane: i32, phase: i32, j: i32, z: i32, y: i32, x: i32, otherwise: f32): f32 {
  let k = 0;
  let squared: f32 = 1e-30;
  for (let axis = 0; axis < partition.axes; axis++) {
    squared += slope[axis * LANES + lane] * slope[axis * LANES + lane];
    if (abs(slope[axis * LANES + lane]) > abs(slope[k * LANES + lane])) k = axis;
  }
  const perCell = abs(slope[k * LANES + lane]) / sqrt(squared);
  const way = slope[k * LANES + lane] > 0 ? -1 : 1;
  const stride = partition.columns;
  for (let count = 1; count <= min(3, partition.reach[2 - k] + 1); count++) {
    const shift = way * count;
    const row = partition.row(z + i32(k === 2) * shift, y + i32(k === 1) * shift);
    const at = row.plus(partition.fold(x + i32(k === 0) * shift, 2));
    const depths = changetype<Floats>(at.plus(3 * stride));
    if (at[0] === j) return at[stride] === phase ? f32(count) * perCell - depths[0] : (f32(count) - 0.5) * perCell;
    if (at[0] !== phase) break;
    if (at[stride] === j) return f32(count) * perCell + depths[0];
    if (at[2 * stride] === j) return f32(count) * perCell + depths[stride];
  }
  return otherwise;
}

/** The holder's new depth against one of its challengers. */
function contest(
  own: Floats,
  rival: Floats,
  j: v128,
  wanted: v128,
  ease: v128,
  pace: v128,
  from: Integers,
  z: i32,
  y: i32,
  x: i32,
): v128 {
  const stride = partition.columns;
  between(from.load(0), j, wanted, pace);
  const now = depth(own, rival);
  const wasB = i32x4.eq(j, from.load(stride));
  const wasC = i32x4.eq(j, from.load(2 * stride));
  const unknown = greater(now, settings.splat(FIRST_DEPTH));
  values.store(0, choose(wasB, from.load(3 * stride), choose(wasC, from.load(4 * stride), unknown)));
  let bits = bitsOf(v128.andnot(f32x4.ne(pushes.load(0), f32x4.splat(0)), v128.or(wasB, wasC)));
  for (let k = 0; bits && k < partition.axes; k++) slope.store(k * LANES, rise(own, rival, k));
  for (; bits; bits &= bits - 1) {
    const lane = lowestBit(bits);
    values[lane] = extrapolated(lane, from[lane], lanes[LANES + lane], z, y, x + lane, values[lane]);
  }
  return heldOff(relax(wanted, now, values.load(0), ease), j, z, y, x);
}

function areBoth(a: v128, wasA: v128, b: v128, wasB: v128): v128 {
  return v128.and(i32x4.eq(a, wasA), i32x4.eq(b, wasB));
}

/** Writes the new records of the cells from x on. */
function settle(own: Floats, from: Integers, to: Integers, z: i32, y: i32, x: i32, counts: Integers): void {
  const count = min(LANES, chunk[HIGH + 2] - x);
  const stride = partition.columns;
  const best = own.plus(FIELDS * line);
  const second = best.plus(FIELDS * line);
  const faintest = f32x4.mul(own.load(0), settings.splat(FAINTEST));
  const hasB = v128.and(f32x4.gt(best.load(0), faintest), firstLanes(count));
  const hasC = v128.and(f32x4.gt(second.load(0), faintest), hasB);
  const a = from.load(0);
  const b = choose(hasB, best.load(PHASE_FIELD * line), i32x4.splat(-1));
  const c = choose(hasC, second.load(PHASE_FIELD * line), i32x4.splat(-1));
  let ab = settings.splat(DEEP);
  let ac = ab;
  let bc = ab;
  if (v128.any_true(hasB)) {
    const pace = partition.isPaced ? paces.load(partition.offset(1, z, y) / 6 + x) : f32x4.splat(1);
    const all = movingShare(own);
    ab = contest(own, best, b, hasB, easeOf(all, second), pace, from, z, y, x);
    if (v128.any_true(hasC)) {
      ac = contest(own, second, c, hasC, easeOf(all, best), pace, from, z, y, x);
      between(b, c, hasC, pace);
      const now = depth(best, second);
      const wasB = from.load(stride);
      const wasC = from.load(2 * stride);
      const was = from.load(5 * stride);
      const last = choose(areBoth(b, wasB, c, wasC), was, choose(areBoth(b, wasC, c, wasB), f32x4.neg(was), now));
      bc = relax(hasC, now, last, easeOf(all, own));
    }
  }
  // The phase that lies deepest holds the cell, and comes first.
  const inA = lesser(ab, ac);
  const inB = lesser(f32x4.neg(ab), bc);
  const inC = lesser(f32x4.neg(ac), f32x4.neg(bc));
  const toB = v128.and(hasB, v128.and(f32x4.gt(inB, inA), f32x4.ge(inB, inC)));
  const toC = v128.and(hasC, v128.and(f32x4.gt(inC, inA), f32x4.gt(inC, inB)));
  const record = count === LANES ? to : lanes;
  const step = count === LANES ? stride : LANES;
  record.store(0, choose(toB, b, choose(toC, c, a)));
  record.store(step, choose(toB, a, b));
  record.store(2 * step, choose(toC, a, c));
  record.store(3 * step, choose(toB, f32x4.neg(ab), choose(toC, f32x4.neg(bc), ab)));
  record.store(4 * step, choose(toB, bc, choose(toC, f32x4.neg(ac), ac)));
  record.store(5 * step, choose(toB, ac, choose(toC, f32x4.neg(ab), bc)));
  for (let plane = 0; count < LANES && plane < 6; plane++) {
    for (let lane = 0; lane < count; lane++) to[plane * stride + lane] = lanes[plane * LANES + lane];
  }
  for (let bits = bitsOf(v128.or(toB, toC)); bits; bits &= bits - 1) {
    counts[from[lowestBit(bits)]] -= 1;
    counts[to[lowestBit(bits)]] += 1;
  }
}

function advanceChunk(slab: Integers, counts: Integers): void {
  const count = chunk[BOXES];
  const width = lengthOf(chunk, 2);
  for (let box = 0; box < count; box++) boxOfPhase[boxes[BOX_WORDS * box + PHASE]] = box + 1;
  for (let z = chunk[0]; z < chunk[HIGH]; z++) {
    for (let y = chunk[1]; y < chunk[HIGH + 1]; y++) {
      const own = ranksOf(z, y);
      const from = partition.row(z, y).plus(chunk[2]);
      const to = slab.plus(partition.offset(1, z, y) + chunk[2]);
      for (let x = 0; x < width; x += LANES) settle(own.plus(x), from.plus(x), to.plus(x), z, y, chunk[2] + x, counts);
    }
  }
  for (let box = 0; box < count; box++) boxOfPhase[boxes[BOX_WORDS * box + PHASE]] = 0;
}

export function advancePhases(
  layout: Integers,
  before: Integers,
  here: Integers,
  after: Integers,
  allBoxes: Integers,
  settingsBlock: Floats,
  traitsBlock: Floats,
  pairsBlock: Floats,
  pacesBlock: Floats,
  to: Integers,
  counts: Integers,
): f64 {
  partition.read(layout, before, here, after);
  settings = settingsBlock;
  paces = pacesBlock;
  boxOfPhase = boxIndices.reserve(partition.phases);
  for (let index = 0; index < partition.chunks; index++) {
    const own = allBoxes.plus(BOX_WORDS * index * partition.room);
    rankAll(partition.chunk(index), own, settings.plus(TAPS), settings[SOFTNESS], traitsBlock, pairsBlock);
    advanceChunk(to, counts);
  }
  return 0;
}
