import { checkShape, checkSpacing } from "../core/check.js";
import { mustBe } from "../core/errors.js";
import { type Grid, positionOf, product, spacingOf, stridesOf } from "../core/grid.js";
import type { Work } from "../core/work.js";
import { type PhaseMap, phaseArray } from "../labels/phases.js";
import { Runs } from "../labels/runs.js";
import { rasterise } from "../surface/net/rasterise.js";
import type { ClearNet } from "../surface/net/triangles.js";
import { checkAxes } from "../surface/world.js";

export type Geometry = Pick<Grid, "shape" | "spacing" | "orientation">;

/** The fewest cells of another spacing that cover a grid's box, with the same middle. */
export function resampledBox(grid: Geometry, resample: number | readonly number[]): Required<Geometry> {
  checkAxes(grid, [2, 3], "resample");
  const spacing = typeof resample === "number" ? grid.shape.map(() => resample) : resample;
  if (spacing.length !== grid.shape.length) {
    throw mustBe(
      "INVALID_OPTION",
      "resample",
      `one length, or one for each of the ${grid.shape.length} axes`,
      resample,
    );
  }
  checkSpacing(spacing, grid.shape.length, "resample");
  const before = spacingOf(grid);
  const shape = grid.shape.map((length, axis) => Math.ceil(((length * before[axis]) / spacing[axis]) * (1 - 1e-6)));
  checkShape(shape, "the shape that resample asks for");
  const shifts = shape
    .map((length, axis) => ((grid.shape[axis] - 1) * before[axis] - (length - 1) * spacing[axis]) / 2)
    .reverse();
  const directions = shifts.map((_, axis) => shifts.map((_, k) => Number(k === axis)));
  const place = grid.orientation ?? { origin: shifts.map(() => 0), directions };
  const origin = place.origin.map((x, k) =>
    shifts.reduce((sum, shift, axis) => sum + shift * place.directions[axis][k], x),
  );
  return { shape, spacing: [...spacing], orientation: { ...place, origin } };
}

/** The phases at the centres of another box's cells, by the closed net of a map. */
export function* resampled(map: PhaseMap, net: ClearNet, { shape, spacing }: Required<Geometry>): Work<PhaseMap> {
  const { box, starts } = map.runs;
  /** The centre of a new cell, in the old ones. It may lie a little beyond the old box. */
  const centreOf = (index: number, axis: number): number =>
    (box.shape[axis] - 1) / 2 + ((index - (shape[axis] - 1) / 2) * spacing[axis]) / box.spacing[axis];
  const samples = shape.map((length, axis) =>
    Float64Array.from(
      { length },
      (_, index) => 1 + Math.max(-0.49, Math.min(box.shape[axis] - 0.51, centreOf(index, axis))),
    ),
  );
  const cut = { ...box, shape, spacing };
  const phases = phaseArray(map.labels.length, product(shape));
  yield* rasterise(net, [...samples.reverse(), Float64Array.of(0)], phases);

  // A label that falls between the new centres keeps the nearest cell that another can spare.
  const counts = new Runs(phases, cut).countCells(map.labels.length);
  const strides = stridesOf(shape);
  for (const [run, phase] of map.runs.phases.entries()) {
    if (phase === 0 || counts[phase] > 0) continue;
    const nearest = positionOf((starts[run] + starts[run + 1] - 1) >> 1, box.shape).reduce((sum, index, axis) => {
      const at = Math.round(((index - centreOf(0, axis)) * box.spacing[axis]) / spacing[axis]);
      return sum + Math.max(0, Math.min(shape[axis] - 1, at)) * strides[axis];
    }, 0);
    if (phases[nearest] !== 0 && counts[phases[nearest]] < 2) continue;
    counts[phases[nearest]]--;
    phases[nearest] = phase;
    counts[phase] = 1;
  }
  const lost = map.labels.find((_, phase) => phase > 0 && counts[phase] === 0 && map.runs.phases.includes(phase));
  if (lost !== undefined)
    throw mustBe("INVALID_OPTION", "resample", `fine enough to leave label ${lost} a cell`, spacing);
  return { runs: new Runs(phases, cut), labels: map.labels };
}
