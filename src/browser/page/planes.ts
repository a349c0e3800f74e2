import type { Grid } from "../../core/grid.js";

/** An axis of a grid as it runs across or down the screen. */
interface Direction {
  axis: number;
  isReversed: boolean;
}

/** How the slices across one axis are shown. */
export interface Plane {
  name: string;
  /** Absent for a 2D grid, which is its own slice. */
  normal?: number;
  across: Direction;
  down: Direction;
  /** The anatomical letters of the left and the right edge. */
  sides?: string;
}

/** The planes of a grid. A scan's are shown as radiologists do, with its right on the left; any other grid's as a picture is. */
export function planesOf({ shape, orientation }: Omit<Grid, "data">): Plane[] {
  const forward = (axis: number): Direction => ({ axis, isReversed: false });
  const backward = ({ axis, isReversed }: Direction): Direction => ({ axis, isReversed: !isReversed });
  if (shape.length === 2) return [{ name: "xy", across: forward(1), down: forward(0) }];
  const anatomical = orientation && anatomicalAxes(orientation.directions, orientation.space);
  const [x, y, z] = anatomical ?? [2, 1, 0].map(forward);
  const planes = [
    { name: "xy", normal: z.axis, across: x, down: anatomical ? backward(y) : y },
    { name: "xz", normal: y.axis, across: x, down: backward(z) },
    { name: "yz", normal: x.axis, across: y, down: backward(z) },
  ];
  if (!anatomical) return planes;
  return planes.map((plane, k) => ({
    ...plane,
    name: ["Axial", "Coronal", "Sagittal"][k],
    across: backward(plane.across),
    sides: k < 2 ? "RL" : "AP",
  }));
}

/** The axes of a grid that run most nearly to the right, to the front and up. */
function anatomicalAxes(directions: readonly (readonly number[])[], space = ""): Direction[] | undefined {
  if (!/^[RL][AP][SI]$/.test(space)) return undefined;
  const free = new Set([0, 1, 2]);
  return [..."RAS"].map((letter, k) => {
    const [nearest] = [...free].sort((a, b) => Math.abs(directions[b][k]) - Math.abs(directions[a][k]));
    free.delete(nearest);
    return { axis: 2 - nearest, isReversed: directions[nearest][k] < 0 === (space[k] === letter) };
  });
}
