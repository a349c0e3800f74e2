// The first half of a step: each phase is diffused on its own box, and ranked in the cells that it can reach.
import { Floats, Integers, lasting, Scratch } from "../pointer";
import { choose, firstLanes, INFINITY, LANES, roundUp } from "../simd";
import { planeOf, roomFor, rowOf, shareFilter } from "./filter";
import {
  BOX_WORDS,
  BOXES,
  Bounds,
  common,
  END_PAIR,
  FIRST_PAIR,
  HIGH,
  lengthOf,
  PHASE,
  partition,
  TRAIT_WORDS,
  widened,
} from "./window";

// For each cell of a chunk, its holder and the two challengers with the largest G * χ. Each has these fields.
export const PHASE_FIELD = 1;
export const POTENTIAL = 2;
export const GRADIENT = 3;
export const FIELDS = 6;

const scratch = new Scratch<f32>();
const cells = lasting<i32>(6);
const target = lasting<i32>(6);
const reached = lasting<i32>(6);
const source = lasting<i32>(6);
const steps = lasting<i32>(3);
export let traits = changetype<Floats>(0);
/** For two phases whose boxes are near: the index of the second box, their affinity, rate and drift. */
export let pairs = changetype<Floats>(0);
export let chunk = changetype<Bounds>(0);
export let boxes = changetype<Integers>(0);
let diffused = changetype<Floats>(0);
let potentials = changetype<Floats>(0);
let ranks = changetype<Floats>(0);
export let line = 0;

export function ranksOf(z: i32, y: i32): Floats {
  return ranks.plus(((z - chunk[0]) * lengthOf(chunk, 1) + y - chunk[1]) * 3 * FIELDS * line);
}

/** Diffuses a phase on the cells that it can reach in this step, and ranks it there. */
function enter(box: Bounds): void {
  const isFrozen = traits[TRAIT_WORDS * box[PHASE]] === 0;
  common(widened(box, partition.margin, cells), chunk);
  if (isFrozen || min(min(lengthOf(cells, 0), lengthOf(cells, 1)), lengthOf(cells, 2)) <= 0) return;
  widened(widened(cells, partition.one, target), partition.reach, reached);
  shareFilter.open(common(widened(box, partition.skirt, source), reached));
  shareFilter.add(box, 1);
  shareFilter.filter(target, diffused);
  let hasAffinity = false;
  for (let pair = box[FIRST_PAIR]; pair < box[END_PAIR]; pair++) hasAffinity = hasAffinity || pairs[4 * pair + 1] !== 0;
  if (hasAffinity) {
    shareFilter.open(reached);
    shareFilter.add(box, 1);
    for (let pair = box[FIRST_PAIR]; pair < box[END_PAIR]; pair++) {
      const affinity = pairs[4 * pair + 1];
      if (affinity !== 0) shareFilter.add(boxes.plus(BOX_WORDS * i32(pairs[4 * pair])), affinity);
    }
    shareFilter.filter(target, potentials);
  }
  const row = rowOf(target);
  const plane = planeOf(target);
  steps[0] = partition.one[2];
  steps[1] = partition.one[1] * row;
  steps[2] = plane;
  for (let z = cells[0]; z < cells[HIGH]; z++) {
    for (let y = cells[1]; y < cells[HIGH + 1]; y++) {
      const at = (z - target[0]) * plane + (y - target[1]) * row + steps[0];
      const potential = (hasAffinity ? potentials : diffused).plus(at);
      rankRow(
        box[PHASE],
        partition.row(z, y).plus(cells[2]),
        diffused.plus(at),
        potential,
        ranksOf(z, y).plus(cells[2] - chunk[2]),
      );
    }
  }
}

function rankRow(phase: i32, holders: Integers, share: Floats, potential: Floats, to: Floats): void {
  const count = lengthOf(cells, 2);
  const name = i32x4.splat(phase);
  const weight = traits.splat(TRAIT_WORDS * phase);
  const rank = FIELDS * line;
  const axes = partition.axes;
  for (let x = 0; x < count; x += LANES) {
    const key = share.load(x);
    const valid = firstLanes(count - x);
    const holds = v128.and(i32x4.eq(holders.load(x), name), valid);
    const enters = v128.and(v128.andnot(valid, holds), f32x4.gt(key, to.load(x + 2 * rank)));
    const leads = v128.and(enters, f32x4.gt(key, to.load(x + rank)));
    if (!v128.any_true(v128.or(holds, enters))) continue;
    const own = to.plus(x);
    place(own, key, holds, enters, leads);
    place(own.plus(line), name, holds, enters, leads);
    place(own.plus(POTENTIAL * line), f32x4.mul(weight, potential.load(x)), holds, enters, leads);
    for (let k = 0; k < axes; k++) {
      const rise = f32x4.sub(potential.load(x + steps[k]), potential.load(x - steps[k]));
      place(own.plus((GRADIENT + k) * line), f32x4.mul(weight, rise), holds, enters, leads);
    }
  }
}

/** Writes a field of a phase in its rank at each cell: as the holder, the best challenger or the second. */
function place(own: Floats, value: v128, holds: v128, enters: v128, leads: v128): void {
  const rank = FIELDS * line;
  const leader = own.load(rank);
  own.store(0, choose(holds, value, own.load(0)));
  own.store(2 * rank, choose(leads, leader, choose(enters, value, own.load(2 * rank))));
  own.store(rank, choose(leads, value, leader));
}

export function rankAll(
  bounds: Bounds,
  own: Integers,
  taps: Floats,
  softness: f32,
  traitsBlock: Floats,
  pairsBlock: Floats,
): void {
  chunk = bounds;
  boxes = own;
  traits = traitsBlock;
  pairs = pairsBlock;
  const window = partition.windowOf(chunk);
  const room = roomFor(window);
  const rows = lengthOf(chunk, 0) * lengthOf(chunk, 1);
  const width = lengthOf(chunk, 2);
  line = roundUp(width + LANES - 1, LANES);
  const start = scratch.reserve(3 * room + rows * 3 * FIELDS * line);
  shareFilter.aim(taps, softness, window, start);
  diffused = start.plus(room);
  potentials = start.plus(2 * room);
  ranks = start.plus(3 * room);
  for (let rank = 0; rank < 3 * rows; rank++) {
    for (let x = 0; x < line; x += LANES) ranks.store(rank * FIELDS * line + x, f32x4.splat(rank % 3 ? 0 : INFINITY));
  }
  const count = chunk[BOXES];
  for (let box = 0; count > 1 && box < count; box++) enter(boxes.plus(BOX_WORDS * box));
}
