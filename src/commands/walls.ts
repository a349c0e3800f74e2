/** The walls of an input's box, where the user names none. */
import { stridesOf } from "../core/grid.js";
import type { Wall, Walls } from "../core/walls.js";
import { metadataOf } from "../io/format.js";
import type { Subject } from "../io/interpret/subject.js";

/**
 * A box that was cut to its content touches it at every wall, and only just. In a material that goes on beyond the box, a
 * wall is as well covered as any other plane. This is the most that the walls are covered, over the cover of the whole box.
 */
const TANGENT = 0.5;

/**
 * Those that were `given`, or open ones along the axes on which the file says that it was cropped to its content. A box
 * that only looks cropped keeps the usual walls, and gets a note.
 */
export function wallsOf<Given extends Walls>(
  subjects: readonly Subject[],
  given: Given | undefined,
  onNote?: (note: string) => void,
): Given | Wall[] | undefined {
  if (given !== undefined) return given;
  const { cropped } = metadataOf(subjects[0].grid);
  if (cropped?.includes(true)) {
    const letters = cropped.toReversed().flatMap((isCropped, k) => (isCropped ? ["xyz"[k] ?? `axis ${k + 1}`] : []));
    const along = cropped.includes(false) ? ` along ${letters.join(" and ")}` : "";
    onNote?.(
      `it is cropped to its content${along}, so the walls there are open; \`boundary: "neumann"\` makes them reflect`,
    );
    return cropped.map((isCropped) => (isCropped ? "open" : "neumann"));
  }
  if (onNote && subjects.some(looksCropped))
    onNote(
      'it touches every wall, as if cropped to its content, and walls reflect; `boundary: "open"` puts the outside beyond them',
    );
  return undefined;
}

function looksCropped({ kind, grid: { data, shape } }: Subject): boolean {
  if (kind === "field") return false;
  let [onWalls, ofWalls, behindWalls] = [0, 0, 0];
  for (const [axis, stride] of stridesOf(shape).entries()) {
    if (shape[axis] === 1) continue;
    for (const first of [0, (shape[axis] - 1) * stride]) {
      const before = onWalls;
      for (let start = first; start < data.length; start += stride * shape[axis])
        for (let cell = start; cell < start + stride; cell++) {
          if (data[cell]) onWalls++;
          if (data[first === 0 ? cell + stride : cell - stride]) behindWalls++;
        }
      if (onWalls === before) return false;
      ofWalls += data.length / shape[axis];
    }
  }
  // Scattered specks touch every wall too, but a shape grows wider behind it.
  if (behindWalls < 1.25 * onWalls) return false;
  let inside = 0;
  for (let cell = 0; cell < data.length; cell++) if (data[cell]) inside++;
  return onWalls / ofWalls < (TANGENT * inside) / data.length;
}
