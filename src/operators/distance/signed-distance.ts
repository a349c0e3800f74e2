import { boundaryCheck, boxOf } from "../../core/box.js";
import { checkFinite, checkGrid } from "../../core/check.js";
import { type Boundary, type Field, type Grid, type TypedArray, withData } from "../../core/grid.js";
import { forEachFaceRange, rewriteLines } from "../../core/lines.js";
import { asNumbers, nonZero } from "../../core/mask.js";
import { checkOptions, finite, positive } from "../../core/options.js";
import { Envelope } from "./envelope.js";
import { distanceToZeroSet } from "./level-distance.js";
import { ZeroSet } from "./zero-set.js";

const LARGEST_FLOAT32 = 3.4e38;

export interface DistanceOptions {
  /** The shape is the cells below this value, to sub-cell accuracy. Without it, the grid is a mask: non-zero inside. */
  level?: number;
  /** Distances are clamped to ±band. Without it, an empty or a full shape gives ± the diagonal of the box. */
  band?: number;
  boundary?: Boundary;
}

/**
 * The distance to a shape's boundary, negative inside, in time linear in the cells. For a mask it is exact, the shape
 * being the union of its cells' boxes.
 */
export function signedDistance(grid: Grid, options: DistanceOptions = {}): Field {
  checkGrid(grid, "grid");
  checkOptions(options, { level: finite, band: positive, boundary: boundaryCheck });
  checkFinite(grid, "grid");
  const box = boxOf(grid, options.boundary);
  const { shape, spacing, periodic } = box;
  const diagonal = Math.hypot(...shape.map((length, axis) => length * spacing[axis]));
  const band = Math.min(options.band ?? diagonal, LARGEST_FLOAT32);
  const zeroSet = options.level === undefined ? undefined : new ZeroSet(asNumbers(grid.data), options.level, box);
  const inside = zeroSet?.inside ?? nonZero(grid.data);
  const distances = zeroSet
    ? distanceToZeroSet(zeroSet, band)
    : distanceToEdge(inside, shape, spacing, { band, periodic });
  // A cell that is inside by a hair must not round to −0, which is outside.
  const hair = 1e-9 * Math.min(...spacing);
  for (let cell = 0; cell < distances.length; cell++) {
    if (inside[cell]) distances[cell] = -Math.max(distances[cell], hair);
  }
  return withData(grid, distances);
}

/**
 * For each cell, the exact distance from its centre to the nearest cell (as a box) with another id, at most `band`.
 * Walls are no edge.
 *
 * Along one axis, a box is as far as its nearer face. So each pass takes the lower envelope of parabolas rooted at the
 * faces: of height 0 where the id changes, which hides all that lies behind, and elsewhere as high as the smaller
 * squared distance that the earlier passes found on either side.
 */
export function distanceToEdge(
  ids: TypedArray,
  shape: readonly number[],
  spacing: readonly number[],
  { band, periodic }: { band: number; periodic: boolean },
): Float32Array {
  const squares = new Float32Array(ids.length).fill(Infinity);
  for (const [axis, length] of shape.entries()) {
    if (length === 1) continue;
    // The sign of a square tells the pass that the id changes at the cell's upper face.
    forEachFaceRange(shape, axis, periodic, (from, to, offset) => {
      for (let cell = from; cell < to; cell++) if (ids[cell] !== ids[cell + offset]) squares[cell] = -squares[cell];
    });
    const envelope = new Envelope(length, periodic);
    const faces = periodic ? length : length - 1;
    rewriteLines(squares, shape, axis, (line) => spreadSquares(line, envelope, faces, spacing[axis] ** 2, band ** 2));
  }
  for (let cell = 0; cell < squares.length; cell++) squares[cell] = Math.min(Math.sqrt(squares[cell]), band);
  return squares;
}

function spreadSquares(line: Float32Array, envelope: Envelope, faces: number, unit: number, limit: number): boolean {
  const perUnit = 1 / unit;
  for (let face = 0; face < faces; face++) {
    const below = line[face];
    const above = Math.abs(line[face + 1 < line.length ? face + 1 : 0]);
    if (below < 0) envelope.add(face + 0.5, 0, 0);
    else if (below < limit || above < limit) envelope.add(face + 0.5, Math.min(below, above) * perUnit, 0);
  }
  if (!envelope.solve()) return false;
  const { lowest } = envelope;
  for (let i = 0; i < line.length; i++) line[i] = Math.min(Math.abs(line[i]), lowest[i] * unit);
  return true;
}
