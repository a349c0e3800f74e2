/**
 * PNG and TIFF round a spacing and have no place for an orientation, so both also get a line of JSON with the exact
 * geometry. Other readers ignore it.
 */

import { isOrientation } from "../../core/check.js";
import { type Grid, spacingOf } from "../../core/grid.js";
import { isSame } from "../bytes.js";
import type { Contents } from "../format.js";
import { isLength, unitNamed, unitOf } from "../geometry.js";

export const NOTE_KEY = "mcflow";
const VERSION = 1;

/** Absent for a grid that has nothing to say. */
export function noteOf(grid: Grid): string | undefined {
  const { shape, orientation } = grid;
  const spacing = spacingOf(grid);
  const unit = unitOf(grid);
  const plain = (shape.length === 2 || shape[0] > 1) && spacing.every((step) => step === 1);
  if (plain && !unit && !orientation) return undefined;
  return JSON.stringify({ version: VERSION, shape, spacing, unit, orientation });
}

/**
 * Applies a note, unless it is damaged, of a later version, or out of date: another program may have changed the image's
 * size or its tags, and passed the note on. `fitsTags` is given the note's spacing, with x first, and its unit.
 */
export function withNote(
  contents: Contents,
  text: string | undefined,
  fitsTags: (spacing: number[], unit: string | undefined) => boolean,
): Contents {
  const { version, shape, spacing, unit: written, orientation } = parse(text);
  if (version !== VERSION || !Array.isArray(shape) || !Array.isArray(spacing) || shape.length > 3) return contents;
  const found = [...(contents.axes ?? "")].map((letter, axis) => ({ letter, length: contents.shape[axis] }));
  // A volume of one slice is stored as a plain image.
  if (shape.length === 3 && !contents.axes?.includes("Z")) {
    found.splice(contents.axes?.indexOf("Y") ?? 0, 0, { letter: "Z", length: 1 });
  }
  const inSpace = found.filter(({ letter }) => "ZYX".includes(letter));
  const sizes = inSpace.map(({ length }) => length);
  const unit = typeof written === "string" ? unitNamed(written) : undefined;
  const isValid =
    isSame(sizes, shape) &&
    spacing.length === shape.length &&
    spacing.every((step) => typeof step === "number" && isLength(step));
  if (!isValid || !fitsTags(spacing.toReversed(), unit)) return contents;
  const { data } = contents;
  return {
    ...contents,
    data: ArrayBuffer.isView(data) ? data : { ...data, axes: data.axes + found.length - contents.shape.length },
    shape: found.map(({ length }) => length),
    axes: found.map(({ letter }) => letter).join(""),
    spacing: found.map((axis) => spacing[inSpace.indexOf(axis)] ?? 1),
    ...(isOrientation(orientation, shape.length) && { orientation }),
    metadata: { ...contents.metadata, unit },
  };
}

function parse(text = "{}"): Record<string, unknown> {
  try {
    return JSON.parse(text) ?? {};
  } catch {
    return {};
  }
}
