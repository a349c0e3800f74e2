// Sets of a cube's corners, as bits, and the sites that they call for.
import { Integers } from "../pointer";
import { Cube } from "./records";

/** The corners on a side of a cube. */
export function sideCorners(side: i32): i32 {
  return i32((u64(0xf00fcc33aa55) >> u64(8 * side)) & 0xff);
}

// An entry of the table of src/surface/net/cases.ts, which has one for each set of corners.
export function ringSide(entry: i32, k: i32): i32 {
  return (entry >> (3 * k)) & 7;
}

export function ringLength(entry: i32): i32 {
  return (entry >> 18) & 7;
}

export function cornersOf(cells: Integers, phase: i32): i32 {
  const wanted = i32x4.splat(phase);
  return i32x4.bitmask(i32x4.eq(cells.load(0), wanted)) | (i32x4.bitmask(i32x4.eq(cells.load(4), wanted)) << 4);
}

export function labelledCorners(cells: Integers): i32 {
  const zero = i32x4.splat(0);
  return i32x4.bitmask(i32x4.gt_s(cells.load(0), zero)) | (i32x4.bitmask(i32x4.gt_s(cells.load(4), zero)) << 4);
}

export function hasFace(one: i32, other: i32): bool {
  return one !== other && max(one, other) > 0;
}

/** The corners that share an edge with some others. */
function cornersBeside(set: i32): i32 {
  const inLayer = ((set & 0x55) << 1) | ((set & 0xaa) >> 1) | ((set & 0x33) << 2) | ((set & 0xcc) >> 2);
  return inLayer | ((set & 15) << 4) | (set >> 4);
}

/** Lists the labels of a cube, and returns their number. */
export function labelsAt(cells: Integers, labels: Integers): i32 {
  let count = 0;
  for (let rest = labelledCorners(cells); rest !== 0; rest &= ~cornersOf(cells, labels[count++])) {
    labels[count] = cells[ctz(rest)];
  }
  return count;
}

/** Whether some corners have the background and several labels. */
export function hasSeam(cells: Integers, corners: i32): bool {
  const labelled = labelledCorners(cells) & corners;
  if (labelled === 0 || (cornersOf(cells, 0) & corners) === 0) return false;
  return (labelled & ~cornersOf(cells, cells[ctz(labelled)])) !== 0;
}

/** Whether two labels share a face. */
export function hasContact(cells: Integers): bool {
  const labelled = labelledCorners(cells);
  for (let rest = labelled, own = 0; rest !== 0; rest &= ~own) {
    own = cornersOf(cells, cells[ctz(rest)]);
    if (cornersBeside(own) & labelled & ~own) return true;
  }
  return false;
}

/** The label that is most in need of the core: the most tangled, and of those the lowest, which loses on the sides. */
export function coreOf(cells: Integers, cases: Integers): i32 {
  let core = 0;
  for (let rest = labelledCorners(cells), own = 0, worst = 0; rest !== 0; rest &= ~own) {
    const label = cells[ctz(rest)];
    own = cornersOf(cells, label);
    const tangle = cases[own] >> 21;
    if (tangle < worst || (tangle === worst && label >= core)) continue;
    core = label;
    worst = tangle;
  }
  return core;
}

/** The two corners of a side that a label cuts off, if it has just the other two. Of two such labels the higher does. */
export function cutCorners(cells: Integers, side: i32): i32 {
  const axis = side >> 1;
  const a = (side & 1) << axis;
  const b = a | (1 << ((axis + 1) % 3));
  const c = a | (1 << ((axis + 2) % 3));
  const d = b | c;
  if (cells[a] === cells[b] || cells[a] === cells[c] || cells[d] === cells[b] || cells[d] === cells[c]) return 0;
  const one = cells[a] === cells[d] ? cells[a] : 0;
  const other = cells[b] === cells[c] ? cells[b] : 0;
  return max(one, other) <= 0 ? 0 : one > other ? (1 << b) | (1 << c) : (1 << a) | (1 << d);
}

/** The site on a side that lies by the edge between two corners. In 2D only side 4 counts. */
export function slotAt(cube: Cube, axes: i32, side: i32, edge: i32): i32 {
  if (cube.core === 0) return 0;
  const base = axes === 2 ? 4 : side;
  const cut = cutCorners(cube.cells, base);
  return 2 * base + i32((cut & (cut - 1) & (axes === 2 ? (edge | (edge >> 4)) & 15 : edge)) !== 0);
}

/** The phases around a site, as the corners of a cube of its own. */
export function cellsOfSite(cube: Cube, axes: i32, slot: i32, cells: Integers): Integers {
  if (cube.core === 0) return cube.cells;
  const onSide = sideCorners(slot >> 1);
  const cut = cutCorners(cube.cells, slot >> 1);
  const hidden = slot & 1 ? cut & -cut : cut & (cut - 1);
  for (let k = 0; k < 8; k++) {
    const corner = axes === 2 ? k & 3 : k;
    const isShown = ((onSide >> corner) & 1) !== 0 && (cut !== 0 || (slot & 1) === 0);
    cells[k] = isShown ? cube.cells[(hidden >> corner) & 1 ? ctz(onSide & ~cut) : corner] : cube.core;
  }
  return cells;
}

export function firstSlot(cube: Cube, axes: i32): i32 {
  return cube.core !== 0 && axes === 2 ? 8 : 0;
}

export function endSlot(cube: Cube, axes: i32): i32 {
  return cube.core === 0 ? 1 : axes === 2 ? 10 : 12;
}

/** The corners of an open cube that have a cap. */
export function cappedCorners(cube: Cube, axes: i32): i32 {
  return cube.core === 0 || axes === 2 ? 0 : 0xff & ~cornersOf(cube.cells, cube.core);
}
