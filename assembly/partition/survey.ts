// What the boundaries in each tile ask of a step. src/flows/multiphase/profile/survey.ts says what is made of it.
import { Floats, Integers, lasting, Scratch } from "../pointer";
import { bitsOf, firstLanes, INFINITY, LANES, larger, lowestBit, smaller } from "../simd";
import { ensure } from "../tiles";
import { Bounds, ENERGY, HIGH, lengthOf, MOST_DRIFT, MOST_RATE, partition, TRAIT_WORDS } from "./window";

/** The longest chord that is measured, and how far from its face any cell is read. */
const SIGHT = 15;
const FARTHEST = SIGHT + 2;

// The findings of a tile.
const FACES = 0;
const THINNEST = 1;
const RATE = 2;
const DRIFT = 3;
/** The settings are the three spacings, and these. */
const THIN_ENOUGH = 3;
const ARE_ALIKE = 4;

const scratch = new Scratch<i32>();
/** The rows near the slab, and where each starts. */
const rows = lasting<i32>(6);
let table = changetype<Integers>(0);
const cell = lasting<i32>(3);
const beside = lasting<i32>(3);
const faces = lasting<i32>(3);

let settings = changetype<Floats>(0);
let traits = changetype<Floats>(0);
let paces = changetype<Floats>(0);
let found = changetype<Floats>(0);

function listRows(): void {
  partition.slab(rows);
  for (let k = 0; k < 2; k++) {
    rows[k] -= FARTHEST * partition.one[k];
    rows[HIGH + k] += FARTHEST * partition.one[k];
  }
  table = scratch.reserve(lengthOf(rows, 0) * lengthOf(rows, 1));
  for (let z = rows[0], at = 0; z < rows[HIGH]; z++) {
    for (let y = rows[1]; y < rows[HIGH + 1]; y++) table[at++] = changetype<i32>(partition.row(z, y));
  }
}

function rowAt(z: i32, y: i32): Integers {
  return changetype<Integers>(table[(z - rows[0]) * lengthOf(rows, 1) + y - rows[1]]);
}

function isFrozen(phase: i32): bool {
  return u32(phase) < u32(partition.phases) && traits[TRAIT_WORDS * phase] === 0;
}

/** Of the cell so many steps from another along an axis. */
function holderAt(from: Integers, axis: i32, steps: i32): i32 {
  const row = rowAt(from[0] + i32(axis === 0) * steps, from[1] + i32(axis === 1) * steps);
  return row[partition.fold(from[2] + i32(axis === 2) * steps, 2)];
}

/**
 * The chord of a phase that starts at the step `first` from the cell. It counts unless it only cuts off a wedge or a
 * cap, where a chord two cells further in is longer.
 */
function measure(axis: i32, phase: i32, first: i32, way: i32): void {
  // A stride may pass over a thin part of another phase, which has chords of its own.
  let length = 1;
  while (length + 3 <= SIGHT && holderAt(cell, axis, first + way * (length + 3)) === phase) length += 4;
  while (length <= SIGHT && holderAt(cell, axis, first + way * length) === phase) length++;
  const thickness = f32(length) * settings[axis];
  if (length > SIGHT || thickness >= found[THINNEST]) return;
  // Nothing wears away a foil between frozen faces.
  if (isFrozen(holderAt(cell, axis, first - way)) && isFrozen(holderAt(cell, axis, first + way * length))) return;
  for (let across = 0; across < 3; across++) {
    for (let aside = -2; across !== axis && partition.one[across] && aside <= 2; aside += 4) {
      for (let k = 0; k < 3; k++) beside[k] = cell[k] + i32(k === across) * aside;
      let low = length / 2;
      let high = low;
      if (holderAt(beside, axis, first + way * low) !== phase) continue;
      while (high - low < length && high + 1 < FARTHEST && holderAt(beside, axis, first + way * (high + 1)) === phase)
        high++;
      while (high - low < length && 1 - low < FARTHEST && holderAt(beside, axis, first + way * (low - 1)) === phase)
        low--;
      if (high - low >= length) return;
    }
  }
  for (let k = 0; k < 3; k++) beside[k] = cell[k] + i32(k === axis) * (first + way * (length / 2));
  // A frozen part needs a short diffusion if boundaries can pass around it, and not if it is a thin wall.
  let counts = !isFrozen(phase);
  for (let across = 0; across < 3; across++) counts = counts || (across !== axis && isShort(beside, across, phase));
  if (counts) found[THINNEST] = thickness;
}

function isShort(from: Integers, axis: i32, phase: i32): bool {
  if (!partition.one[axis]) return false;
  let low = 0;
  let high = 0;
  while (high < SIGHT && holderAt(from, axis, high + 1) === phase) high++;
  while (high - low < SIGHT && holderAt(from, axis, low - 1) === phase) low--;
  return high - low < SIGHT;
}

function meet(z: i32, y: i32, x: i32, axis: i32): void {
  cell[0] = z;
  cell[1] = y;
  cell[2] = x;
  const here = holderAt(cell, axis, 0);
  const there = holderAt(cell, axis, 1);
  ensure(max(u32(here), u32(there)) < u32(partition.phases), "a cell has no phase");
  const a = traits.plus(TRAIT_WORDS * here);
  const b = traits.plus(TRAIT_WORDS * there);
  if (a[0] === 0 && b[0] === 0) return;
  faces[axis] += i32(a[0] !== 0 && b[0] !== 0);
  const pace: f32 = partition.isPaced ? paces[partition.offset(1, z, y) / 6 + x] : 1;
  found[RATE] = larger(found[RATE], pace * smaller(a[MOST_RATE], b[MOST_RATE]));
  found[DRIFT] = larger(found[DRIFT], pace * smaller(a[MOST_DRIFT], b[MOST_DRIFT]) * abs(a[ENERGY] - b[ENERGY]));
  if (found[THINNEST] <= settings[THIN_ENOUGH]) return;
  measure(axis, here, 0, -1);
  measure(axis, there, 1, 1);
}

/** Each cell answers for its face with the next one along each axis. */
function surveyTile(tile: Bounds): void {
  const last = partition.columns - 1;
  found.store(0, f32x4(0, INFINITY, 0, 0));
  for (let axis = 0; axis < 3; axis++) faces[axis] = 0;
  for (let z = tile[0]; z < tile[HIGH]; z++) {
    for (let y = tile[1]; y < tile[HIGH + 1]; y++) {
      const row = rowAt(z, y);
      for (let axis = 0; axis < 3; axis++) {
        const next =
          axis === 0 ? rowAt(z + partition.one[0], y) : axis === 1 ? rowAt(z, y + partition.one[1]) : row.plus(1);
        const end = axis === 2 ? min(tile[HIGH + 2], last) : tile[HIGH + 2];
        for (let x = tile[2]; x < end; x += LANES) {
          let bits = bitsOf(v128.and(i32x4.ne(row.load(x), next.load(x)), firstLanes(end - x)));
          if (settings[ARE_ALIKE] !== 0 && found[THINNEST] <= settings[THIN_ENOUGH]) faces[axis] += i32(popcnt(bits));
          else for (; bits; bits &= bits - 1) meet(z, y, x + lowestBit(bits), axis);
        }
      }
      if (tile[HIGH + 2] > last && row[last] !== row[partition.fold(last + 1, 2)]) meet(z, y, last, 2);
    }
  }
  for (let axis = 0; axis < 3; axis++) found[FACES] += f32(faces[axis]) / settings[axis];
}

export function surveyTiles(
  layout: Integers,
  before: Integers,
  here: Integers,
  after: Integers,
  settingsBlock: Floats,
  traitsBlock: Floats,
  pacesBlock: Floats,
  findings: Floats,
): f64 {
  partition.read(layout, before, here, after);
  settings = settingsBlock;
  traits = traitsBlock;
  paces = pacesBlock;
  listRows();
  for (let tile = 0; tile < partition.chunks; tile++) {
    found = findings.plus(4 * tile);
    surveyTile(partition.chunk(tile));
  }
  return 0;
}
