import { type Box, boxOf } from "../../core/box.js";
import { checkFinite, checkGrid } from "../../core/check.js";
import { type Field, type Grid, type TypedArray, withData } from "../../core/grid.js";
import { asNumbers, nonZero } from "../../core/mask.js";
import { checkOptions, finite, positive } from "../../core/options.js";
import { type KernelOptions, onDense } from "../../kernels/dense.js";
import { operatorChecks } from "../checks.js";
import type { OperatorOptions } from "../types.js";

const LARGEST_FLOAT32 = 3.4e38;

export interface DistanceOptions extends OperatorOptions {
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
  checkOptions(options, { level: finite, band: positive, ...operatorChecks });
  checkFinite(grid, "grid");
  const box = boxOf(grid, options.boundary);
  const { shape, spacing } = box;
  const diagonal = Math.hypot(...shape.map((length, axis) => length * spacing[axis]));
  const band = Math.min(options.band ?? diagonal, LARGEST_FLOAT32);
  // A cell that is inside by a hair must not round to −0, which is outside.
  const settings = { ...options, band, hair: 1e-9 * Math.min(...spacing) };
  const { level } = options;
  return withData(
    grid,
    level === undefined
      ? distanceToEdge(nonZero(grid.data), box, settings)
      : distanceToLevel(grid.data, level, box, settings),
  );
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
