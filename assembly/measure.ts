// The volume, the surface and the bodies of a shape.
//
// Each crossing of the boundary with a line of cells stands for a patch of it, and says by how much counting cells
// misjudges the volume along that line. The lines of any one axis would do where they meet the boundary squarely, so the
// axes share each patch in proportion to the fourth powers of the normal's components. Lines across thick slices have no
// share where a part is too thin for them.
import { box, Doubles } from "./box";
import { Integers, lasting } from "./pointer";
import { MAX_AXES } from "./tiles";
import { crossing, findZeroSet, isInside, minmod, nextBorderCell, rise } from "./zero_set";

/** Wider than the rounding of a crossing, which is found once from either end of its edge. */
const TIE = 1e-9;

const normal = lasting<f64>(MAX_AXES);
const resolved = lasting<f64>(MAX_AXES);
let parents = changetype<Integers>(0);
let bodies = 0;

function steepest(cell: i32, axis: i32): f64 {
  return max(abs(rise(cell, axis, -1)), abs(rise(cell, axis, 1)));
}

/** How well thick slices resolve the field along an axis, from 0 to 1: see src/flows/forces/resolution.ts. */
function resolutionAlong(cell: i32, axis: i32): f64 {
  let sideways: f64 = 0;
  for (let k = 0; k < box.axes; k++) {
    if (1.5 * box.spacing[k] <= box.spacing[axis]) sideways = max(sideways, steepest(cell, k) / box.spacing[k]);
  }
  if (sideways === 0) return 1;
  const own = steepest(cell, axis);
  if (10 * sideways <= own / box.spacing[axis] || own === 0) return 1;
  return min(1, (2 * abs(minmod(rise(cell, axis, -1), rise(cell, axis, 1)))) / own);
}

/** The normal is taken in cells rather than lengths, since it is there that a line meets the boundary squarely or not. */
function axisWeight(axis: i32, byResolution: bool): f64 {
  let all: f64 = 0;
  let own: f64 = 0;
  for (let k = 0; k < box.axes; k++) {
    const part = normal[k] * box.spacing[k] * (byResolution && k !== axis ? resolved[k] : 1);
    const square = part * part;
    all += square * square;
    if (k === axis) own = square * square;
  }
  return own / all;
}

/** By the binary digits of the exponent, so that every backend gives the same bits. */
function raised(base: f64, exponent: f64): f64 {
  let power: f64 = 1;
  for (let digit: f64 = 1; exponent > 0 && digit > 1e-10; digit /= 2, base = sqrt(base)) {
    for (; exponent >= digit; exponent -= digit) power *= base;
  }
  return power;
}

function integrateCell(cell: i32, sums: Doubles): void {
  let cut: f64 = 0;
  let patches: f64 = 0;
  let directions: f64 = 0;
  for (let axis = 0; axis < box.axes; axis++) resolved[axis] = resolutionAlong(cell, axis);
  for (let axis = 0; axis < box.axes; axis++) {
    let heaviest: f64 = 0;
    for (let side = -1; side <= 1; side += 2) {
      const share = crossing(cell, axis, side, normal);
      const weight = share > 0.5 + TIE ? 0 : axisWeight(axis, false);
      if (weight === 0) continue;
      cut += resolved[axis] * axisWeight(axis, true) * (0.5 - share);
      // A crossing on a face belongs to both cells.
      patches += ((share < 0.5 - TIE ? 1.0 : 0.5) * weight) / (abs(normal[axis]) * box.spacing[axis]);
      heaviest = max(heaviest, weight);
    }
    directions += heaviest;
  }
  // A smooth boundary cuts a cell from about one direction. A speck is cut from several, and its sides multiply.
  const extra = max<f64>(0, directions - 1);
  const more = min(extra, extra * extra * extra);
  const side = max<f64>(0, 1 - cut / (1 + more));
  const others = raised(side, more);
  sums[0] += (isInside(cell) ? -1.0 : 1.0) * (1 - side * others);
  sums[1] += patches * others;
}

function rootOf(cell: i32): i32 {
  for (; parents[cell] !== cell; cell = parents[cell]) parents[cell] = parents[parents[cell]];
  return cell;
}

/** Union–find, with a parent for each cell. Every join of two trees leaves one body fewer. */
function join(from: i32, to: i32, offset: i32): void {
  for (let cell = from; cell < to; cell++) {
    if (!isInside(cell) || !isInside(cell + offset) || parents[cell] === parents[cell + offset]) continue;
    const one = rootOf(cell);
    const other = rootOf(cell + offset);
    parents[max(one, other)] = min(one, other);
    bodies -= i32(one !== other);
  }
}

export function measureShape(description: Integers, values: Integers, flags: Integers, results: Integers): f64 {
  findZeroSet(description, values, flags, 0);
  const sums = changetype<Doubles>(results);
  bodies = 0;
  for (let cell = 0; cell < box.cells; cell++) bodies += i32(isInside(cell));
  sums[0] = bodies;
  sums[1] = 0;
  for (let cell = nextBorderCell(-1); cell >= 0; cell = nextBorderCell(cell)) integrateCell(cell, sums);
  parents = values;
  for (let cell = 0; cell < box.cells; cell++) parents[cell] = cell;
  for (let axis = box.axes - 1; axis >= 0; axis--) box.eachFaceRange(axis, box.periodic, join);
  return bodies;
}
