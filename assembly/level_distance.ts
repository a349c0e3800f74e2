// The distance to a zero set in linear time. The crossings along one axis lie on the grid's lines, so a separable
// transform finds the nearest of them exactly. A cell then measures its distance to the piece of tangent plane around that
// crossing. The cells beside the zero set, which decide where it lies, allow for curvature.
import { box, Doubles } from "./box";
import { spreadSitesIn } from "./lower_envelope";
import { Floats, Integers, lasting, Scratch } from "./pointer";
import { MAX_AXES } from "./tiles";
import { at, crossing, dot, findZeroSet, isInside, nextBorderCell, normalAt } from "./zero_set";

/** Normals that differ by more than about 25° within a cell belong to a corner or to noise, not to an arc. */
const SMOOTH_COSINE = 0.9;
/** By how much of a cell a tangent plane may fall short of the distance to an arc. */
const TRUSTED_EXCESS = 0.1;

const allPositions = new Scratch<f64>();
const allNormals = new Scratch<f32>();
const place = lasting<i32>(MAX_AXES);
const m = lasting<f64>(MAX_AXES);
const n = lasting<f64>(MAX_AXES);
const candidate = lasting<f64>(MAX_AXES);
let distances = changetype<Floats>(0);
let step: f64 = 0;

/** The zero set goes on between the crossings, so an offset along it is forgiven, up to the gap that they may leave. */
function lowerToTangents(axis: i32, sites: Integers, band: f64, gap: f64): void {
  const axes = box.axes;
  const width = box.shape[axes - 1];
  let positions = changetype<Doubles>(0);
  let normals = changetype<Floats>(0);
  let count = 0;
  memory.fill(changetype<usize>(sites), 0, usize(box.cells) * 4);
  for (let cell = nextBorderCell(-1); cell >= 0; cell = nextBorderCell(cell)) {
    const share = crossing(cell, axis, 1, n);
    if (share === Infinity) continue;
    positions = allPositions.extend((count + 1) * axes);
    normals = allNormals.extend((count + 1) * axes);
    for (let k = 0; k < axes; k++) {
      positions[count * axes + k] = f64(at[k]) + (k === axis ? share : 0);
      normals[count * axes + k] = f32(n[k]);
    }
    sites[cell] = ++count;
  }
  if (count === 0) return;
  spreadSitesIn(sites, positions, count, axis, band + gap);
  for (let row = 0; row < box.cells; row += width) {
    box.locate(row, place);
    for (let x = 0; x < width; x++) {
      if (sites[row + x] === 0) continue;
      const site = (sites[row + x] - 1) * axes;
      let squared: f64 = 0;
      let across: f64 = 0;
      place[axes - 1] = x;
      for (let k = 0; k < axes; k++) {
        const offset = box.wrapped(f64(place[k]) - positions[site + k], k) * box.spacing[k];
        squared += offset * offset;
        across += offset * normals[site + k];
      }
      distances[row + x] = min(distances[row + x], f32(sqrt(max(across * across, squared - gap * gap))));
    }
  }
}

function copyVector(from: Doubles, to: Doubles): void {
  for (let k = 0; k < box.axes; k++) to[k] = from[k];
}

/**
 * Let p be the nearest crossing on the edges of the cell x, n the normal there and m the normal at x. A chord of a sphere
 * is perpendicular to the sum of the normals at its ends, so the closest point x − d·m has d = (x − p)·(m + n) / m·(m + n).
 */
function measureBorderCell(cell: i32, band: f64): void {
  let nearest = Infinity;
  let along = 0;
  for (let axis = 0; axis < box.axes; axis++) {
    for (let side = -1; side <= 1; side += 2) {
      const length = crossing(cell, axis, side, candidate) * box.spacing[axis];
      if (!(length < nearest)) continue;
      nearest = length;
      along = axis;
      copyVector(candidate, n);
    }
  }
  if (!normalAt(cell, m) || dot(m, n) < SMOOTH_COSINE) copyVector(n, m);
  const distance = nearest * min(1, abs(m[along] + n[along]) / (1 + dot(m, n)));
  // On a long cell's side, a part of the zero set that crosses none of its own edges may be nearer still.
  if (distance < f64(distances[cell]) + TRUSTED_EXCESS * box.spacing[along]) distances[cell] = f32(min(distance, band));
}

function limit(own: i32, other: i32): void {
  if (f64(distances[own]) > f64(distances[other]) + step) distances[own] = f32(f64(distances[other]) + step);
}

function sweep(from: i32, to: i32, offset: i32): void {
  for (let cell = from; cell < to; cell++) limit(cell + offset, cell);
  for (let cell = to - 1; cell >= from; cell--) limit(cell, cell + offset);
}

export function distanceToLevel(
  description: Integers,
  values: Integers,
  flags: Integers,
  sites: Integers,
  to: Floats,
  level: f64,
  band: f64,
  gap: f64,
  hair: f64,
): f64 {
  findZeroSet(description, values, flags, level);
  distances = to;
  for (let cell = 0; cell < box.cells; cell++) to[cell] = f32(band);
  for (let axis = 0; axis < box.axes; axis++) lowerToTangents(axis, sites, band, gap);
  for (let cell = nextBorderCell(-1); cell >= 0; cell = nextBorderCell(cell)) measureBorderCell(cell, band);
  // Where the zero set is rough, the planes of neighbouring cells disagree. No distance exceeds a neighbour's plus the step.
  for (let axis = 0; axis < box.axes; axis++) {
    step = box.spacing[axis];
    box.eachFaceRange(axis, box.periodic, sweep);
    // What came through a periodic wall has yet to travel on.
    if (box.periodic) box.eachFaceRange(axis, false, sweep);
  }
  for (let cell = 0; cell < box.cells; cell++) if (isInside(cell)) to[cell] = -max(to[cell], f32(hair));
  return 0;
}
