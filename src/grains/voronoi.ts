import { boundaryCheck, boxOf } from "../core/box.js";
import { checkShape, checkSpacing } from "../core/check.js";
import { mustBe } from "../core/errors.js";
import { type Boundary, type Grid, positionOf, product, withData } from "../core/grid.js";
import { checkOptions, numberThat, positiveInteger } from "../core/options.js";
import { seededRandom } from "../core/random.js";
import { spreadSites } from "../operators/distance/nearest.js";

export interface VoronoiOptions {
  shape: readonly number[];
  /** How many grains; their ids run from 1. */
  grains: number;
  /** An integer, 0 by default. The same seed gives the same grains. */
  seed?: number;
  spacing?: readonly number[];
  boundary?: Boundary;
}

/** A map of grains: each is the set of cells nearest to a cell drawn at random. The time is linear in the cells. */
export function voronoi(options: VoronoiOptions): Grid<Int32Array> {
  const checks = {
    shape: checkShape,
    grains: positiveInteger,
    seed: numberThat("an integer", Number.isSafeInteger),
    spacing: () => {}, // Checked below, against the shape.
    boundary: boundaryCheck,
  };
  checkOptions(options, checks, ["shape", "grains"]);
  const { shape, grains, seed = 0, spacing, boundary } = options;
  if (spacing !== undefined) checkSpacing(spacing, shape.length, "spacing");
  const cells = product(shape);
  if (grains > cells) throw mustBe("INVALID_OPTION", "grains", `at most the number of cells, ${cells}`, grains);

  const random = seededRandom(seed);
  const ids = new Int32Array(cells);
  const centres = new Float64Array(grains * shape.length);
  // Floyd's sampling: distinct cells, in one draw each.
  for (let grain = 0; grain < grains; grain++) {
    const last = cells - grains + grain;
    const drawn = Math.floor(random() * (last + 1));
    const cell = ids[drawn] === 0 ? drawn : last;
    ids[cell] = grain + 1;
    centres.set(positionOf(cell, shape), grain * shape.length);
  }
  spreadSites(ids, centres, boxOf(options, boundary));
  return withData({ shape, spacing }, ids);
}
