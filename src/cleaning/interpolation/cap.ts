/** The rounded end of a section that has no counterpart on the next drawn slice. */
import type { Vector } from "./displacement.js";
import type { Filling } from "./morph.js";
import type { Outline } from "./outline.js";
import { type Plane, rectangleAround } from "./section.js";
import { CAPS } from "./settings.js";

/** The area of a part on a slice behind its last, as a share of its last area, and how far behind that slice is. */
export interface Trace {
  behind: number;
  area: number;
}

/**
 * The area of an ellipsoid's sections is a parabola along the axis, and so is that of a cap. It goes on with the slope
 * that the slices behind it give, and curves at least as a ball does that is as thick as the section. The cap ends within
 * `room`, and moves sideways by `velocity`. Returns the filling at each distance from the slice.
 */
export function capOf(
  outline: Outline,
  plane: Plane,
  [last, earlier]: readonly Trace[],
  velocity: Vector,
  room: number,
): (distance: number) => Filling | undefined {
  const depths = outline.depths();
  const ball = 1 / (plane.cell / 2 - depths[0]) ** 2;
  const chord = last ? (1 - last.area) / last.behind : 0;
  const before = earlier && (last.area - earlier.area) / (earlier.behind - last.behind);
  const measured = earlier ? Math.max(0, (before - chord) / earlier.behind) : 0;
  let slope = Math.min(0, chord - measured * (last?.behind ?? 0));
  const curvature = Math.max(measured, ball);
  const free = (slope + Math.sqrt(slope ** 2 + 4 * curvature)) / (2 * curvature);
  // A part that would outlast its room ended sooner than its shape says. The more so, the less is known of where.
  const height = free <= room ? free : room * Math.max(CAPS.room, room / free);
  slope = Math.max(slope, -1 / height);
  return (distance) => {
    const share = 1 + slope * distance - (1 + slope * height) * (distance / height) ** 2;
    const cells = Math.round(share * depths.length);
    if (distance >= height || share < CAPS.tip || cells < 1) return undefined;
    // Many cells are equally deep. They all go or all stay, whichever comes nearer.
    const depth = depths[cells - 1];
    const [from, to] = [depths.indexOf(depth), depths.lastIndexOf(depth) + 1];
    const level = depth + (cells - from < to - cells ? -1e-3 : 1e-3) * plane.cell;
    const columns = Math.round((velocity.x * distance) / plane.dx);
    const rows = Math.round((velocity.y * distance) / plane.dy);
    const { top, bottom, left, right } = outline.area;
    const moved = { top: top + rows, bottom: bottom + rows, left: left + columns, right: right + columns };
    return {
      area: rectangleAround([moved], plane),
      at: (x, y) => outline.at(x - columns * plane.dx, y - rows * plane.dy) - level,
    };
  };
}
