// The cubes of eight cell centres that a wall passes through, and what kind of sites each has.
import { Integers, lasting } from "../pointer";
import { clear } from "../simd";
import {
  cellsOfSite,
  coreOf,
  endSlot,
  firstSlot,
  hasContact,
  hasFace,
  hasSeam,
  labelsAt,
  sideCorners,
} from "./corners";
import { add, all, dot, unit } from "./quads";
import { Cube, CubeRow, NetLayout, OUTSIDE, Records, recordsOf } from "./records";

const REACH = 2;
const SEAM_STEPS = 12;
const ABREAST: f32 = 1.5;

const runs = lasting<i32>(4);
const origins = lasting<i32>(4);
const before = lasting<i32>(4);
const column = lasting<i32>(4);
const labels = lasting<i32>(8);
const spare = lasting<i32>(8);
const moments = lasting<v128>(8);

/** Follows the runs of the four rows of cells around a row of cubes. Counts its cubes, and lists them if given where. */
function walkCubeRow(
  layout: NetLayout,
  runRows: Integers,
  starts: Integers,
  phases: Integers,
  row: i32,
  first: Cube | null,
): i32 {
  const width = layout.width;
  const height = layout.height;
  for (let k = 0; k < 4; k++) {
    const y = (row % (height + 1)) - 1 + (k & 1);
    const z = layout.axes === 3 ? row / (height + 1) - 1 + (k >> 1) : 0;
    runs[k] = y < 0 || y >= height || z < 0 || z >= layout.depth ? -1 : runRows[z * height + y];
    origins[k] = runs[k] < 0 ? 0 : starts[runs[k]];
    column[k] = OUTSIDE;
  }
  let count = 0;
  for (let x = 0, next = 0; x <= width; x = next) {
    next = x < width ? width : width + 1;
    for (let k = 0; k < 4; k++) {
      before[k] = column[k];
      column[k] = OUTSIDE;
      if (runs[k] < 0 || x === width) continue;
      if (starts[runs[k] + 1] - origins[k] === x) runs[k] = runs[k] + 1;
      column[k] = phases[runs[k]];
      next = min(next, starts[runs[k] + 1] - origins[k]);
    }
    let isMixed = 0;
    let changes = 0;
    for (let k = 0; k < 4; k++) {
      isMixed |= i32(hasFace(column[0], column[k]));
      changes |= i32(hasFace(before[k], column[k]));
    }
    const found = isMixed ? next - x : changes;
    for (let step = 0; first !== null && step < found; step++) {
      const cube = changetype<Records<Cube>>(first)[count + step];
      const low = (step > 0 ? column : before).load(0);
      cube.cells.store(0, i32x4.shuffle(low, column.load(0), 0, 4, 1, 5));
      cube.cells.store(4, i32x4.shuffle(low, column.load(0), 2, 6, 3, 7));
      cube.x = x + step;
    }
    count += found;
  }
  return count;
}

export function countCubes(
  layoutBlock: Integers,
  runRows: Integers,
  starts: Integers,
  phases: Integers,
  rowsBlock: Integers,
): f64 {
  const layout = changetype<NetLayout>(layoutBlock);
  let total: i64 = 0;
  for (let row = 0; row < layout.rows; row++) {
    total += walkCubeRow(layout, runRows, starts, phases, row, null);
    recordsOf<CubeRow>(rowsBlock)[row + 1].cubes = i32(total);
  }
  layout.cubes = i32(total);
  return f64(total);
}

/** The last place from `from` to before `to` whose value is at most some other, or else the first. */
function lastAtMost(values: Integers, value: i32, from: i32, to: i32): i32 {
  let found = from;
  for (let count = to - from; count > 1; count -= count >> 1)
    found += values[found + (count >> 1)] <= value ? count >> 1 : 0;
  return found;
}

/** The square of the sum of the directions into the labels of a cube: 2 side by side, and 0 face to face. */
function abreastness(
  layout: NetLayout,
  runRows: Integers,
  starts: Integers,
  phases: Integers,
  row: i32,
  cube: Cube,
): f32 {
  const height = layout.height;
  const count = labelsAt(cube.cells, labels);
  const layers = layout.axes === 3 ? 2 * REACH : 1;
  clear(moments, 8);
  for (let k = 0; k < layers; k++) {
    for (let j = -REACH; j < REACH; j++) {
      const slice = max(0, min(layout.depth - 1, row / (height + 1) + k - REACH));
      const ends = runRows.plus(slice * height + max(0, min(height - 1, (row % (height + 1)) + j)));
      const origin = starts[ends[0]];
      let run = lastAtMost(starts, origin + cube.x - REACH, ends[0], ends[1]);
      for (let i = 0; i < 2 * REACH; i++) {
        run += i32(starts[run + 1] === origin + max(0, min(layout.width - 1, cube.x + i - REACH)));
        spare[i] = phases[run];
      }
      for (let place = 0; place < count; place++) {
        const own = i32x4.bitmask(i32x4.eq(spare.load(0), i32x4.splat(labels[place])));
        const cells = popcnt(own);
        const along = 3 * ((own >> 3) - (own & 1)) + ((own >> 2) & 1) - ((own >> 1) & 1);
        moments[place] = i32x4.add(moments[place], i32x4(along, (2 * j + 1) * cells, (2 * k + 1 - layers) * cells, 0));
      }
    }
  }
  let sum = all(0);
  for (let k = 0; k < count; k++) sum = add(sum, unit(f32x4.convert_i32x4_s(moments[k])));
  return dot(sum, sum);
}

/** Whether the labels lie abreast along the seam through a cube. */
function isAbreast(cubes: Records<Cube>, cube: Cube, axes: i32): bool {
  let sum = cube.abreastness;
  let count: f32 = 1;
  for (let first = 0; axes === 3 && first < 6; first++) {
    if (!hasSeam(cube.cells, sideCorners(first))) continue;
    for (let step = 0, side = first, along = cube; step < SEAM_STEPS && side < 6; step++, count++) {
      along = cubes[along.neighbours[side]];
      sum += along.abreastness;
      const entry = side ^ 1;
      for (side = 0; side < 6 && (side === entry || !hasSeam(along.cells, sideCorners(side))); ) side++;
    }
  }
  return sum > ABREAST * count;
}

export function listCubes(
  layoutBlock: Integers,
  runRows: Integers,
  starts: Integers,
  phases: Integers,
  rowsBlock: Integers,
  cases: Integers,
  cubesBlock: Integers,
  hasGaps: Integers,
): f64 {
  const layout = changetype<NetLayout>(layoutBlock);
  const rows = recordsOf<CubeRow>(rowsBlock);
  const cubes = recordsOf<Cube>(cubesBlock);
  for (let row = 0; row < layout.rows; row++) {
    if (rows[row].cubes < rows[row + 1].cubes)
      walkCubeRow(layout, runRows, starts, phases, row, cubes[rows[row].cubes]);
  }
  for (let row = 0; row < layout.rows; row++) {
    const to = rows[row + 1].cubes;
    for (let side = 2; side < 2 * layout.axes; side++) {
      const other = row + (side & 1 ? 1 : -1) * (side < 4 ? 1 : layout.height + 1);
      if (other < 0 || other >= layout.rows) continue;
      for (let at = rows[row].cubes, near = rows[other].cubes; at < to && near < rows[other + 1].cubes; ) {
        const ahead = cubes[near].x - cubes[at].x;
        cubes[at].neighbours[side] = near;
        at += i32(ahead >= 0);
        near += i32(ahead <= 0);
      }
    }
    for (let at = rows[row].cubes; at < to; at++) {
      const cube = cubes[at];
      cube.neighbours[0] = at - 1;
      cube.neighbours[1] = at + 1;
      cube.core = coreOf(cube.cells, cases);
      if (hasSeam(cube.cells, 0xff) && hasContact(cube.cells))
        cube.abreastness = abreastness(layout, runRows, starts, phases, row, cube);
    }
  }
  for (let at = 0; at < layout.cubes; at++) {
    const cube = cubes[at];
    if (!hasSeam(cube.cells, 0xff)) continue;
    const mayJoin = cube.abreastness > 0 && isAbreast(cubes, cube, layout.axes);
    for (let slot = firstSlot(cube, layout.axes); slot < endSlot(cube, layout.axes); slot++) {
      const cells = cellsOfSite(cube, layout.axes, slot, spare);
      if (!hasSeam(cells, 0xff) || (mayJoin && hasContact(cells))) continue;
      cube.split |= 1 << slot;
      for (let k = 0; k < 8; k++) hasGaps[max(cells[k], 0)] = 1;
    }
  }
  return 0;
}
