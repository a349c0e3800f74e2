import { checkShape } from "../core/check.js";
import { describe, FlowError } from "../core/errors.js";
import { type Grid, spacingOf, stridesOf } from "../core/grid.js";
import type { Label } from "../core/region.js";
import { pad, paddingOf } from "../core/walls.js";
import { isSame } from "./bytes.js";
import { strided } from "./coding/strides.js";
import type { Stored } from "./format.js";
import { affineOf, completed, cross, dot, inMillimetres, moved, stepsOf, unitOf } from "./geometry.js";

/** Cells count as the same if their centres lie within this share of the finest spacing. */
const SAME_PLACE = 0.1;

/**
 * A file's values in the order of another grid's cells. The two must be the same cells in the world, though their axes
 * may be swapped or mirrored. If either has no place in the world, cells are matched by their indices.
 */
export function laidOnto(stored: Stored, target: Omit<Grid, "data">, name: string): Stored {
  if (!stored.orientation || !target.orientation || Math.max(stored.shape.length, target.shape.length) > 3)
    return stored;
  const haveUnits = unitOf(stored) && unitOf(target);
  const grids = [stored, { ...target, data: stored.data }].map((grid) => (haveUnits ? inMillimetres(grid) : grid));
  const [from, to] = grids.map((grid) => affineOf(grid, "RAS"));
  const [sizes, wanted] = grids.map(({ shape }) => shape.toReversed());
  const tolerance = SAME_PLACE * Math.min(...spacingOf(grids[1]));
  const isNear = (a: readonly number[], b: readonly number[]): boolean =>
    Math.hypot(...a.map((part, k) => part - b[k])) < tolerance;

  // For each axis of the target, the file's axis that runs along it, and which way.
  const matches = to.steps.map((step) => {
    const along = from.steps.map((other) => dot(step, other) / Math.hypot(...other));
    const axis = along.map(Math.abs).indexOf(Math.max(...along.map(Math.abs)));
    return { axis, sign: Math.sign(along[axis]) };
  });
  const start = sizes.map((size, axis) =>
    matches.some((match) => match.axis === axis && match.sign < 0) ? size - 1 : 0,
  );
  const corner = moved(from.origin, from.steps, start);
  const reaches = ({ axis, sign }: (typeof matches)[number], k: number): boolean =>
    wanted[k] === 1 ||
    (sizes[axis] === wanted[k] &&
      isNear(
        moved(corner, [from.steps[axis]], [sign * (wanted[k] - 1)]),
        moved(to.origin, [to.steps[k]], [wanted[k] - 1]),
      ));
  const long = (lengths: number[]): number[] => lengths.filter((length) => length > 1).sort();
  if (!isSame(long(sizes), long(wanted)) || !isNear(corner, to.origin) || !matches.every(reaches)) {
    const shapes = isSame(long(sizes), long(wanted))
      ? ""
      : `, and are not of one shape: ${describe(sizes)} and ${describe(wanted)}`;
    throw new FlowError(
      "INVALID_GRID",
      `it and ${name} lie differently in the world${shapes}; resample one onto the other`,
    );
  }

  const { channels = 1, certainty } = stored;
  const strides = stridesOf(stored.shape).reverse();
  const steps = matches.map(({ axis, sign }) => sign * strides[axis]).reverse();
  const offset = dot(start, strides);
  const data =
    channels === 1
      ? strided(stored.data, target.shape, steps, offset)
      : strided(
          stored.data,
          [...target.shape, channels],
          [...steps.map((step) => step * channels), 1],
          offset * channels,
        );
  return {
    ...stored,
    data,
    certainty: certainty && (strided(certainty, target.shape, steps, offset) as Float32Array),
    shape: target.shape,
    spacing: target.spacing,
    orientation: target.orientation,
  };
}

/** Where a point lies among the cells of `grid`, given its indices in `other`. Both have x first, and may be fractions. */
export function indicesIn(grid: Grid, other: Grid): (indices: readonly number[]) => number[] {
  const haveUnits = unitOf(grid) && unitOf(other);
  const [own, far] = [grid, other].map((one) => affineOf(haveUnits ? inMillimetres(one) : one, "RAS"));
  // By Cramer's rule, a point's index along an axis is its height over the plane of the two other axes.
  const basis = completed(own.steps);
  const normals = own.steps.map((_, k) => cross(basis[(k + 1) % 3], basis[(k + 2) % 3]));
  return (indices) => {
    const point = moved(far.origin, far.steps, indices);
    return normals.map((normal, k) => (dot(point, normal) - dot(own.origin, normal)) / dot(basis[k], normal));
  };
}

/**
 * A grid in the least box that holds another's cells too, with `fill` in the new ones. If the other's corners are not on
 * its lattice, or either has no place in the world, it stays as it is.
 */
export function widenedOver(grid: Grid, other: Grid, fill?: Label): Grid {
  const axes = grid.shape.length;
  if (!grid.orientation || !other.orientation || axes > 3 || other.shape.length !== axes) return grid;
  const corners = [other.shape.map(() => 0), other.shape.map((length) => length - 1).reverse()];
  const [first, last] = corners.map(indicesIn(grid, other));
  const ranges = first.map((index, k) => [index, last[k]]);
  if (!ranges.flat().every((index) => Math.abs(index - Math.round(index)) < SAME_PLACE)) return grid;
  const before = ranges.map((ends) => Math.max(0, -Math.round(Math.min(...ends))));
  const after = ranges.map((ends, k) => Math.max(0, Math.round(Math.max(...ends)) + 1 - grid.shape[axes - 1 - k]));
  if ([...before, ...after].every((cells) => cells === 0)) return grid;
  const padding = paddingOf(grid.shape, before.toReversed(), after.toReversed());
  checkShape(padding.shape, "the box that holds both");
  const { orientation } = grid;
  const origin = moved(
    orientation.origin,
    stepsOf(grid, orientation),
    before.map((cells) => -cells),
  );
  return { ...grid, ...pad(grid, padding, fill), orientation: { ...orientation, origin } };
}
