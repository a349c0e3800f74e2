/** A flow between open walls is one in a larger box, whose own walls the shape does not feel. */
import type { Lattice } from "../../band/lattice.js";
import { type FieldInput, type Grid, product, stridesOf, type TypedArray } from "../../core/grid.js";
import { isObject } from "../../core/options.js";
import { arrayLike, forEachRow, wholeOf } from "../../core/region.js";
import { marginsOf, type Padding, pad, paddingOf, unpad } from "../../core/walls.js";
import type { FlowOptions, Result } from "../types.js";

/** The grids of options that say where cells must stay, and those that hold a property of the medium. */
export const MASK_OPTIONS = ["keepInside", "keepOutside"] as const;
export const MEDIUM_OPTIONS = ["forcing", "tension", "mobility"] as const;

/** The larger box holds the band, and the way that forces can drive the boundary. Curvature alone leaves no box. */
export function paddingFor(lattice: Lattice, u: Grid["data"], options: FlowOptions, band: number): Padding {
  const { time, keepVolume, maxShift = Infinity } = options;
  const driven = time * fastestOutward(options.forcing);
  // A body that keeps its volume spreads by diffusion, and no further than to a ball. No ball is wider than 1.3 cubes.
  const spread = keepVolume ? Math.min(2 * Math.sqrt(time), 0.65 * sideOfCube(lattice, u)) : 0;
  // What happens further out than half of the box hardly comes back into it, against the forces.
  const longest = Math.max(...lattice.shape.map((cells, axis) => cells * lattice.spacing[axis]));
  const way = Math.min(driven + spread, maxShift, Math.max(spread, longest / 2));
  return paddingOf(lattice.shape, marginsOf(lattice, options.boundary, band + way));
}

function fastestOutward(forcing: FlowOptions["forcing"] = 0): number {
  if (typeof forcing === "number") return Math.max(0, forcing);
  let fastest = 0;
  for (let cell = 0; cell < forcing.data.length; cell++) fastest = Math.max(fastest, Number(forcing.data[cell]));
  return fastest;
}

/** That of a cube with the shape's volume. */
function sideOfCube({ cellVolume, axes }: Lattice, u: Grid["data"]): number {
  return (countInside(u) * cellVolume) ** (1 / axes);
}

export function countInside(u: Grid["data"]): number {
  let inside = 0;
  for (let cell = 0; cell < u.length; cell++) if (u[cell] < 0) inside++;
  return inside;
}

/** The options in the larger box. No cell out there is held, and the medium goes on as it is at the wall. */
export function paddedOptions<Options extends FlowOptions>(options: Options, padding: Padding): Options {
  const padded: FlowOptions = { ...options, boundary: "neumann" };
  for (const name of MASK_OPTIONS) padded[name] &&= pad(padded[name], padding);
  for (const name of MEDIUM_OPTIONS) {
    if (isObject(options[name])) padded[name] = continued(options[name] as Grid, padding);
  }
  return padded as Options;
}

/** What the copies in the larger box take, with the scratch of a mask's distance. */
export function paddingBytes(options: FlowOptions, { shape }: Padding): number {
  const grids = [...MASK_OPTIONS, ...MEDIUM_OPTIONS].map((name) => options[name]).filter(isObject) as Grid[];
  return product(shape) * grids.reduce((bytes, { data }) => bytes + data.BYTES_PER_ELEMENT, 10);
}

function continued(grid: Grid, { shape, inner: { low, high } }: Padding): Grid {
  const data: TypedArray = arrayLike(grid.data, product(shape));
  const [strides, from] = [stridesOf(shape), stridesOf(grid.shape)];
  const last = shape.length - 1;
  forEachRow(shape, wholeOf(shape), (row, _, width) => {
    let source = 0;
    for (let axis = 0; axis < last; axis++) {
      const position = Math.floor(row / strides[axis]) % shape[axis];
      source += (Math.min(Math.max(position, low[axis]), high[axis] - 1) - low[axis]) * from[axis];
    }
    const values = grid.data.subarray(source, source + grid.shape[last]);
    data.fill(values[0] as never, row, row + low[last]);
    data.set(values as never, row + low[last]);
    data.fill(values[values.length - 1] as never, row + high[last], row + width);
  });
  return { data, shape };
}

/** A result in the box of the input. It warns if that does not hold all of the shape. */
export function cropped(result: Result, padding: Padding, input: FieldInput): Result {
  const field = unpad(result.field.data, padding, input);
  const [all, held] = [result.field, field].map(({ data }) => countInside(data));
  if (all === held) return { ...result, field };
  const lost = `the shape has grown beyond the open walls by ${all - held} cells, which the result lacks; use a larger box`;
  return { ...result, field, warning: result.warning ? `${result.warning}; and ${lost}` : lost };
}
