import { describe, FlowError } from "../core/errors.js";
import { type Grid, spacingOf, stridesOf } from "../core/grid.js";
import { isSame } from "./bytes.js";
import { strided } from "./coding/strides.js";
import type { Stored } from "./format.js";
import { affineOf, dot, inMillimetres, moved, unitOf } from "./geometry.js";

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
