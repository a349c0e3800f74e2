// Where sampled values pass through a level: on the edges between the centres of neighbouring cells, with the normal
// there. Both are exact for a quadratic function, and neither depends on the function's scale.
import { Bytes, box, Doubles } from "./box";
import { Integers, lasting } from "./pointer";
import { MAX_AXES } from "./tiles";

const INSIDE: u8 = 1;
const BORDER: u8 = 2;

let values = changetype<Integers>(0);
let flags = changetype<Bytes>(0);
let level: f64 = 0;
/** The position of the cell that `nextBorderCell` has come to. */
export const at = lasting<i32>(MAX_AXES);

export function minmod(a: f64, b: f64): f64 {
  return a > 0 && b > 0 ? min(a, b) : a < 0 && b < 0 ? max(a, b) : 0;
}

function value(cell: i32): f64 {
  return box.value(values, cell);
}

function markBorder(from: i32, to: i32, offset: i32): void {
  for (let i = from; i < to; i++) {
    // Eight faces at a time, as few are crossed.
    while (i + 8 < to && !((eightAt(flags, i) ^ eightAt(flags, i + offset)) & ((u64(0x01010101) << 32) | 0x01010101)))
      i += 8;
    if (!((flags[i] ^ flags[i + offset]) & INSIDE)) continue;
    flags[i] |= BORDER;
    flags[i + offset] |= BORDER;
  }
}

export function eightAt(bytes: Bytes, index: i32): u64 {
  return load<u64>(changetype<usize>(bytes) + index);
}

export function findZeroSet(description: Integers, field: Integers, room: Integers, threshold: f64): void {
  box.read(description);
  values = field;
  flags = changetype<Bytes>(room);
  level = threshold;
  for (let cell = 0; cell < box.cells; cell++) flags[cell] = u8(value(cell) < level);
  for (let axis = 0; axis < box.axes; axis++) box.eachFaceRange(axis, box.periodic, markBorder);
}

export function isInside(cell: i32): bool {
  return (flags[cell] & INSIDE) !== 0;
}

/** The first cell after this one that shares a face with one of the other side, or −1. */
export function nextBorderCell(after: i32): i32 {
  for (let cell = after + 1; cell < box.cells; cell++) {
    if (!(flags[cell] & BORDER)) continue;
    box.locate(cell, at);
    return cell;
  }
  return -1;
}

/** The second difference at a cell whose position along the axis is x, or 0 on a wall. */
function bendAt(i: i32, axis: i32, x: i32): f64 {
  const before = box.beside(x, axis, -1);
  const after = box.beside(x, axis, 1);
  const step = box.stride[axis];
  return before < 0 || after < 0 ? 0 : value(i + (before - x) * step) - 2 * value(i) + value(i + (after - x) * step);
}

/** The derivative along an axis, per cell: central, or one-sided at a wall. */
function slope(i: i32, axis: i32, x: i32): f64 {
  const before = box.beside(x, axis, -1);
  const after = box.beside(x, axis, 1);
  const step = box.stride[axis];
  if (before >= 0 && after >= 0) return (value(i + (after - x) * step) - value(i + (before - x) * step)) / 2;
  if (before < 0 && after < 0) return 0;
  const side = after >= 0 ? 1 : -1;
  const inner = i + side * step;
  const hasFurther = box.beside(x + side, axis, side) >= 0;
  const bend = hasFurther ? minmod(bendAt(inner, axis, x + side), bendAt(inner + side * step, axis, x + 2 * side)) : 0;
  return side * (value(inner) - value(i) - bend / 2);
}

export function dot(a: Doubles, b: Doubles): f64 {
  let sum: f64 = 0;
  for (let k = 0; k < box.axes; k++) sum += a[k] * b[k];
  return sum;
}

function normalise(vector: Doubles): bool {
  const square = dot(vector, vector);
  if (!(square > 0 && square < Infinity)) return false;
  for (let k = 0; k < box.axes; k++) vector[k] /= sqrt(square);
  return true;
}

/**
 * How far toward a neighbour the level is crossed, from 0 to 1, or ∞ if it is not. The values along the edge are taken
 * for a parabola, and `normal` receives the outward unit normal at the crossing.
 */
export function crossing(cell: i32, axis: i32, side: i32, normal: Doubles): f64 {
  const there = box.beside(at[axis], axis, side);
  const next = cell + (there - at[axis]) * box.stride[axis];
  if (there < 0 || isInside(next) === isInside(cell)) return Infinity;
  const jump = value(next) - value(cell);
  const linear = (level - value(cell)) / jump;
  // In units of the jump the parabola is t + bend·t(t − 1), which is monotone while |bend| < 1. Taking the gentler
  // second difference, or none if they disagree, lets a kink or a step bend nothing.
  const bend = max(-0.9, min(0.9, minmod(bendAt(cell, axis, at[axis]), bendAt(next, axis, there)) / (2 * jump)));
  const share = (2 * linear) / (1 - bend + sqrt((1 - bend) * (1 - bend) + 4 * bend * linear));
  const rising = f64(jump > 0 ? side : -side);
  for (let k = 0; k < box.axes; k++) {
    const mean = ((1 - share) * slope(cell, k, at[k]) + share * slope(next, k, k === axis ? there : at[k])) / abs(jump);
    // Across a thin part central differences cancel, but the edge itself shows which way the values rise.
    normal[k] = (k === axis ? rising * max(rising * mean, 0.1) : mean) / box.spacing[k];
  }
  if (!normalise(normal)) for (let k = 0; k < box.axes; k++) normal[k] = k === axis ? rising : 0;
  return min(share, 1);
}

/** The direction of the gradient. Returns false where it has none. */
export function normalAt(cell: i32, normal: Doubles): bool {
  for (let k = 0; k < box.axes; k++) normal[k] = slope(cell, k, at[k]) / box.spacing[k];
  return normalise(normal);
}

/** The rise of the values out of the cell toward a side, or at a wall that on the other side. */
export function rise(cell: i32, axis: i32, side: i32): f64 {
  const way = box.beside(at[axis], axis, side) >= 0 ? side : -side;
  const there = box.beside(at[axis], axis, way);
  return there < 0 ? 0 : way * (value(cell + (there - at[axis]) * box.stride[axis]) - value(cell));
}
