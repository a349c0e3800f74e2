import { wrapOffset } from "../../core/box.js";
import { forEachFaceRange } from "../../core/lines.js";
import { spreadSites } from "./nearest.js";
import type { ZeroSet } from "./zero-set.js";

/** Normals that differ by more than about 25° within a cell belong to a corner or to noise, not to an arc. */
const SMOOTH_COSINE = 0.9;
/** By how much of a cell a tangent plane may fall short of the distance to an arc. */
const TRUSTED_EXCESS = 0.1;

/** The points where the zero set crosses the edges along one axis, in cells, and its normals there. */
interface Crossings {
  positions: Float64Array;
  normals: Float32Array;
}

/**
 * The unsigned distance to a zero set, at most `band`, in linear time. The crossings along one axis lie on the grid's
 * lines, so a separable transform finds the nearest of them exactly. A cell then measures its distance to the piece of
 * tangent plane around that crossing. The cells beside the zero set, which decide where it lies, allow for curvature.
 */
export function distanceToZeroSet(zeroSet: ZeroSet, band: number): Float32Array {
  const { box } = zeroSet;
  const distances = new Float32Array(zeroSet.inside.length).fill(band);
  const sites = new Int32Array(distances.length);
  // No point of a plane is further from a crossing than half the diagonal of a cell.
  const gap = Math.hypot(...box.spacing.filter((_, axis) => box.shape[axis] > 1)) / 2;
  for (const axis of box.shape.keys()) {
    const crossings = findCrossings(zeroSet, axis, sites.fill(0));
    if (crossings.positions.length === 0) continue;
    spreadSites(sites, crossings.positions, box, axis, band + gap);
    lowerToTangents(distances, sites, crossings, zeroSet, gap);
  }
  measureBorder(distances, zeroSet, band);
  limitSlopes(distances, zeroSet);
  return distances;
}

/** Each crossing is also numbered in `sites`, at the lower cell of its edge. */
function findCrossings(zeroSet: ZeroSet, axis: number, sites: Int32Array): Crossings {
  const { border, inside } = zeroSet;
  const axes = zeroSet.box.shape.length;
  const cells = border.filter((cell) => {
    const next = zeroSet.neighbour(cell, axis, 1);
    return next >= 0 && inside[next] !== inside[cell];
  });
  const positions = new Float64Array(cells.length * axes);
  const normals = new Float32Array(cells.length * axes);
  const normal = new Float64Array(axes);
  for (let site = 0; site < cells.length; site++) {
    const cell = cells[site];
    sites[cell] = site + 1;
    for (let other = 0; other < axes; other++) positions[site * axes + other] = zeroSet.position(cell, other);
    positions[site * axes + axis] += zeroSet.crossing(cell, axis, 1, normal);
    normals.set(normal, site * axes);
  }
  return { positions, normals };
}

/**
 * Let p be the nearest crossing on the edges of the cell x, n the normal there and m the normal at x. A chord of a
 * sphere is perpendicular to the sum of the normals at its ends, so the closest point x − d·m has d = (x − p)·(m + n) / m·(m + n).
 */
function measureBorder(distances: Float32Array, zeroSet: ZeroSet, band: number): void {
  const { spacing } = zeroSet.box;
  const [m, n, candidate] = [0, 1, 2].map(() => new Float64Array(spacing.length));
  for (const cell of zeroSet.border) {
    let nearest = Infinity;
    let along = 0;
    for (let axis = 0; axis < spacing.length; axis++) {
      for (let side = -1; side <= 1; side += 2) {
        const length = zeroSet.crossing(cell, axis, side, candidate) * spacing[axis];
        if (length >= nearest) continue;
        nearest = length;
        along = axis;
        n.set(candidate);
      }
    }
    if (!zeroSet.normalAt(cell, m) || dot(m, n) < SMOOTH_COSINE) m.set(n);
    const distance = nearest * Math.min(1, Math.abs(m[along] + n[along]) / (1 + dot(m, n)));
    // On a long cell's side, a part of the zero set that crosses none of its own edges may be nearer still.
    const isNearest = distance < distances[cell] + TRUSTED_EXCESS * spacing[along];
    if (isNearest) distances[cell] = Math.min(distance, band);
  }
}

function dot(a: Float64Array, b: Float64Array): number {
  let sum = 0;
  for (let axis = 0; axis < a.length; axis++) sum += a[axis] * b[axis];
  return sum;
}

/** The zero set goes on between the crossings, so an offset along it is forgiven, up to the gap that they may leave. */
function lowerToTangents(
  distances: Float32Array,
  sites: Int32Array,
  { positions, normals }: Crossings,
  zeroSet: ZeroSet,
  gap: number,
): void {
  const { shape, periodic } = zeroSet.box;
  const spacing = Float64Array.from(zeroSet.box.spacing);
  const axes = shape.length;
  const width = shape[axes - 1];
  const place = new Float64Array(axes);
  for (let row = 0; row < sites.length; row += width) {
    for (let axis = 0; axis < axes - 1; axis++) place[axis] = zeroSet.position(row, axis);
    for (let x = 0; x < width; x++) {
      const at = (sites[row + x] - 1) * axes;
      if (at < 0) continue;
      place[axes - 1] = x;
      let squared = 0;
      let across = 0;
      for (let axis = 0; axis < axes; axis++) {
        const cells = place[axis] - positions[at + axis];
        const offset = (periodic ? wrapOffset(cells, shape[axis]) : cells) * spacing[axis];
        squared += offset * offset;
        across += offset * normals[at + axis];
      }
      const distance = Math.sqrt(Math.max(across * across, squared - gap * gap));
      if (distance < distances[row + x]) distances[row + x] = distance;
    }
  }
}

/** Where the zero set is rough, the planes of neighbouring cells disagree. No distance exceeds a neighbour's plus the step. */
function limitSlopes(distances: Float32Array, { box }: ZeroSet): void {
  for (const [axis, step] of box.spacing.entries()) {
    const sweep = (from: number, to: number, offset: number): void => {
      for (let cell = from; cell < to; cell++) {
        if (distances[cell + offset] > distances[cell] + step) distances[cell + offset] = distances[cell] + step;
      }
      for (let cell = to - 1; cell >= from; cell--) {
        if (distances[cell] > distances[cell + offset] + step) distances[cell] = distances[cell + offset] + step;
      }
    };
    forEachFaceRange(box.shape, axis, box.periodic, sweep);
    // What came through a periodic wall has yet to travel on.
    if (box.periodic) forEachFaceRange(box.shape, axis, false, sweep);
  }
}
