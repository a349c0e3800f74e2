/** The coordinates in which meshes and outlines are written. */
import { type Grid, spacingOf } from "../../core/grid.js";
import { millimetresIn, unitOf } from "../../io/geometry.js";
import type { Contours } from "../../surface/levelset/contours.js";
import type { Mesh } from "../../surface/levelset/mesh.js";
import { World } from "../../surface/world.js";

/** The box of a grid, and its place in the world. */
export type Geometry = Omit<Grid, "data">;

export const COORDINATES = ["world", "pixels"] as const;
export type Coordinates = (typeof COORDINATES)[number];

/** Shapes are traced on `grid`, and a point x of theirs is written as scale × x + offset. */
export interface Placement {
  readonly grid: Geometry;
  readonly scale: readonly number[];
  readonly offset: readonly number[];
  /** The patient's frame, RAS or LPS, if the coordinates are in one. */
  readonly space?: string;
  /** In one unit of what is written, where that is known. */
  readonly millimetres?: number;
}

/** A box that float32 would round to steps of this many cells is traced near zero. */
const COARSEST = 1 / 2048;

const ZERO = [0, 0, 0];

/** For shapes that were traced on the grid as it is. */
export function inWorld(grid: Geometry): Placement {
  const millimetres = millimetresIn(unitOf(grid));
  const { space = "" } = grid.orientation ?? {};
  if (grid.shape.length < 3 || !/^[RL][AP][SI]$/.test(space))
    return { grid, scale: [1, 1, 1], offset: ZERO, millimetres };
  // Other programs know only RAS and LPS, and take both to be in millimetres. So are scans that name no unit.
  const known = space === "LPS" ? space : "RAS";
  const scale = [...known].map((letter, axis) => (space[axis] === letter ? 1 : -1) * (millimetres ?? 1));
  return { grid, scale, offset: ZERO, space: known, millimetres: 1 };
}

/** For shapes that are yet to be traced. */
export function placementOf(grid: Geometry, coordinates: Coordinates = "world"): Placement {
  const steps = spacingOf(grid).toReversed();
  if (coordinates === "pixels") {
    const directions = steps.map((_, axis) => ZERO.with(axis, 1));
    const orientation = { origin: ZERO.map((_, axis) => (steps[axis] ?? 0) / 2), directions };
    return { grid: { ...grid, orientation }, scale: ZERO.map((_, axis) => 1 / (steps[axis] ?? 1)), offset: ZERO };
  }
  const placement = inWorld(grid);
  if (!grid.orientation || grid.shape.length < 3 || roundingOf(placement, false) < COARSEST) return placement;
  const { origin } = grid.orientation;
  const offset = placement.scale.map((factor, axis) => factor * (origin[axis] ?? 0));
  return { ...placement, grid: { ...grid, orientation: { ...grid.orientation, origin: ZERO } }, offset };
}

/** The offset is left to the writer, whose numbers may have more digits. */
export function scaledMesh(mesh: Mesh, { scale }: Placement): Mesh {
  if (scale.every((factor) => factor === 1)) return mesh;
  return {
    vertices: mesh.vertices.map((x, at) => scale[at % 3] * x),
    triangles: scale[0] * scale[1] * scale[2] < 0 ? mesh.triangles.toReversed() : mesh.triangles,
  };
}

export function scaledOutlines(shape: Contours, { scale }: Placement): Contours {
  if (scale.every((factor) => factor === 1)) return shape;
  // Twelve digits drop the rounding of the product, so that a whole number of pixels stays one.
  const scaled = (point: number[]): number[] => point.map((x, axis) => Number((scale[axis] * x).toPrecision(12)));
  return { ...shape, coordinates: shape.coordinates.map((polygon) => polygon.map((ring) => ring.map(scaled))) };
}

export function isMoved({ offset }: Placement): boolean {
  return offset.some((x) => x !== 0);
}

/** In cells, the gap between neighbouring float32 at the centre of the box: as it is traced, or with the offset too. */
export function roundingOf({ grid, scale, offset }: Placement, withOffset: boolean): number {
  const reach = centreOf(grid).map((x, axis) => Math.abs(x + (withOffset ? offset[axis] / scale[axis] : 0)));
  return 2 ** (Math.floor(Math.log2(Math.max(...reach))) - 23) / Math.min(...spacingOf(grid));
}

function centreOf(grid: Geometry): number[] {
  return new World(
    grid,
    grid.shape.map((size) => size / 2),
  ).origin;
}
