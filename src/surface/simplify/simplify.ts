/** Fewer triangles for a joint surface, by collapsing edges. */
import { FlowError } from "../../core/errors.js";
import { part, type Work } from "../../core/work.js";
import type { SidedMesh } from "../joint.js";
import type { World } from "../world.js";
import type { LeastAngles } from "./angles.js";
import { Collapses } from "./collapses.js";
import type { Plane } from "./complex.js";
import { marginOf } from "./separation.js";

/** Either the distance that the surface may move, or the most triangles. */
export interface Goal {
  readonly simplify?: number;
  readonly triangles?: number;
  /** Whether a wall counts for each of its regions, as it does in their own meshes. */
  readonly countsSides?: boolean;
}

/** What simplifying takes for each triangle, beside the mesh that it is given. */
export const SIMPLIFY_BYTES = 130;

/** The folds let a thin tube become a prism of three sides. */
const FAIR_ANGLES: LeastAngles = { corner: 10, fold: 55, wedge: 20 };
/** For a count that cannot be reached with those. */
const SHARP_ANGLES: LeastAngles = { corner: 3, fold: 20, wedge: 5 };

/** `size` is the cells of the box along x, y and z. The result says how far it lies from the mesh. */
export function* simplified(
  mesh: SidedMesh,
  world: World,
  size: readonly number[],
  { simplify, triangles = 0, countsSides = false }: Goal,
): Work<SidedMesh> {
  const collapses = new Collapses(mesh, planesOf(world, size), marginOf(mesh.vertices), countsSides);
  if (collapses.count <= triangles) return { ...mesh, distance: 0 };
  yield* part(0, 0.05, collapses.prepare());
  if (simplify) yield* part(0.05, 1, collapses.run(simplify, FAIR_ANGLES, 0));
  else yield* part(0.05, 1, reduceTo(triangles, collapses, world, size));
  return collapses.finish();
}

/** Raises the tolerance until the count is reached, so that no part of the surface bears more of the error than it must. */
function* reduceTo(target: number, collapses: Collapses, world: World, size: readonly number[]): Work<void> {
  const cells = world.steps.map((step) => Math.hypot(...step));
  const diagonal = Math.hypot(...cells.map((cell, axis) => cell * size[axis]));
  const start = collapses.count;
  // A round tries every edge, so the first is not spent on a tolerance that is far too small for the count.
  let [tolerance, angles] = [Math.min(...cells) * Math.min(1 / 8, start / target / 128), FAIR_ANGLES];
  for (let done = 0; collapses.count > target; ) {
    const before = collapses.count;
    const next = done + (1 - done) / 4;
    yield* part(done, next, collapses.run(tolerance, angles, target));
    done = next;
    const hasStalled = collapses.count > 0.98 * before && tolerance > Math.max(...cells);
    if (hasStalled && angles === SHARP_ANGLES && tolerance > diagonal && collapses.count === before) {
      throw new FlowError(
        "INVALID_OPTION",
        `triangles is ${target}, but the ${start} of these surfaces can only be reduced to about ${before}, since every body, ` +
          "hole and contact stays; allow more, or remove specks with minVolume and small holes with radius",
      );
    }
    if (hasStalled && angles === FAIR_ANGLES) angles = SHARP_ANGLES;
    // On a smooth surface the count falls as 1 / tolerance.
    else tolerance *= Math.max(1.15, Math.min(hasStalled ? 2 : 3, collapses.count / target));
  }
}

/** The six planes of the box. */
function planesOf(world: World, size: readonly number[]): Plane[] {
  return [0, 1, 2].flatMap((axis) => {
    const [u, v] = [world.steps[(axis + 1) % 3], world.steps[(axis + 2) % 3]];
    const across = u.map((_, k) => u[(k + 1) % 3] * v[(k + 2) % 3] - u[(k + 2) % 3] * v[(k + 1) % 3]);
    const normal = across.map((x) => x / Math.hypot(...across));
    return [-0.5, size[axis] - 0.5].map((index) => ({
      normal,
      offset: normal.reduce((sum, x, k) => sum + x * (world.origin[k] + index * world.steps[axis][k]), 0),
    }));
  });
}
