import { type Box, boxOf } from "../../core/box.js";
import { checkFinite, checkGrid } from "../../core/check.js";
import { type Field, type Grid, stridesOf, type TypedArray, withData } from "../../core/grid.js";
import { asNumbers, nonZero } from "../../core/mask.js";
import { checkOptions, finite, positive } from "../../core/options.js";
import { closedWalls, openAxes } from "../../core/walls.js";
import { type KernelOptions, onDense } from "../../kernels/dense.js";
import { openChecks } from "../checks.js";
import type { OpenOptions } from "../types.js";

const LARGEST_FLOAT32 = 3.4e38;

export interface DistanceOptions extends OpenOptions {
  /** The shape is the cells below this value, to sub-cell accuracy. Without it, the grid is a mask: non-zero inside. */
  level?: number;
  /** Distances are clamped to ±band. Without it, an empty or a full shape gives ± the diagonal of the box. */
  band?: number;
}

/**
 * The distance to a shape's boundary, negative inside, in time linear in the cells. For a mask it is exact, the shape
 * being the union of its cells' boxes.
 */
export function signedDistance(grid: Grid, options: DistanceOptions = {}): Field {
  checkGrid(grid, "grid");
  checkOptions(options, { level: finite, band: positive, ...openChecks });
  checkFinite(grid, "grid");
  const box = boxOf(grid, closedWalls(options.boundary));
  const open = openAxes(options.boundary, grid.shape.length);
  const { shape, spacing } = box;
  const diagonal = Math.hypot(...shape.map((length, axis) => length * spacing[axis]));
  const band = Math.min(options.band ?? diagonal, LARGEST_FLOAT32);
  // A cell that is inside by a hair must not round to −0, which is outside.
  const settings = { ...options, band, hair: 1e-9 * Math.min(...spacing) };
  const { level } = options;
  const distances =
    level === undefined
      ? distanceToEdge(nonZero(grid.data), box, settings)
      : distanceToLevel(grid.data, level, box, settings);
  for (const axis of shape.keys()) if (open[axis]) endAtWalls(distances, box, axis);
  return withData(grid, distances);
}

/** Cuts a shape off at the two walls across an axis: no cell lies deeper in it than it is far from them. */
function endAtWalls(u: Float32Array, { shape, spacing }: Box, axis: number): void {
  const [length, stride] = [shape[axis], stridesOf(shape)[axis]];
  for (let first = 0, at = 0; first < u.length; first += stride, at = at + 1 < length ? at + 1 : 0) {
    const deepest = -(Math.min(at, length - 1 - at) + 0.5) * spacing[axis];
    for (let cell = first; cell < first + stride; cell++) if (u[cell] < deepest) u[cell] = deepest;
  }
}

interface Settings extends KernelOptions {
  readonly band: number;
  /** If given, the ids are a mask, and its cells get a distance of at most −hair. */
  readonly hair?: number;
}

/** For each cell, the exact distance from its centre to the nearest cell (as a box) with another id. Walls are no edge. */
export function distanceToEdge(
  ids: Uint8Array | Int32Array,
  box: Box,
  { band, hair = 0, backend, threads }: Settings,
): Float32Array {
  return onDense(ids, box, { backend, threads, spare: 4 }, (workspace, description, block) => {
    const distances = workspace.floats(ids.length);
    workspace.kernels.distanceToEdge(description, block, distances, band, hair);
    workspace.free(block);
    return distances.view.slice(0, ids.length);
  });
}

function distanceToLevel(
  data: TypedArray,
  level: number,
  box: Box,
  { band, hair = 0, backend, threads }: Settings,
): Float32Array {
  const isExactAsFloats = data instanceof Float32Array || data.BYTES_PER_ELEMENT < 4;
  const Floats = isExactAsFloats ? Float32Array : Float64Array;
  const values = data instanceof Floats ? data : new Floats(asNumbers(data));
  // No point of a plane is further from a crossing than half the diagonal of a cell.
  const gap = Math.hypot(...box.spacing.filter((_, axis) => box.shape[axis] > 1)) / 2;
  return onDense(values, box, { backend, threads, spare: 9 }, (workspace, description, block) => {
    const [flags, sites] = [Math.ceil(data.length / 4), data.length].map((words) => workspace.integers(words));
    const distances = workspace.floats(data.length);
    workspace.kernels.distanceToLevel(description, block, flags, sites, distances, level, band, gap, hair);
    for (const spent of [block, flags, sites]) workspace.free(spent);
    return distances.view.slice(0, data.length);
  });
}
