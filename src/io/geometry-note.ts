/**
 * PNG and TIFF round a spacing and have no place for an orientation, so both also get a line of JSON with the exact
 * geometry. Other readers ignore it.
 */

import { isOrientation } from "../core/check.js";
import { type Grid, product, spacingOf } from "../core/grid.js";
import type { Stored } from "./format.js";
import { isLength, unitNamed, unitOf } from "./geometry.js";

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

/** Applies a note, unless it is damaged, of a later version, or left over from an image of another size. */
export function withNote(stored: Stored, text: string | undefined): Stored {
  const { version, shape, spacing, unit, orientation } = parse(text);
  if (version !== VERSION || !Array.isArray(shape) || !Array.isArray(spacing)) return stored;
  const sameSize = product(shape) === product(stored.shape) && `${shape.slice(-2)}` === `${stored.shape.slice(-2)}`;
  if (!sameSize || spacing.length !== shape.length || !spacing.every(isLength)) return stored;
  return {
    ...stored,
    shape,
    spacing,
    ...(isOrientation(orientation, shape.length) && { orientation }),
    metadata: { ...stored.metadata, unit: typeof unit === "string" ? unitNamed(unit) : undefined },
  };
}

function parse(text = "{}"): Record<string, unknown> {
  try {
    return JSON.parse(text) ?? {};
  } catch {
    return {};
  }
}
