import { checkSpacing } from "../../core/check.js";
import { describe, FlowError } from "../../core/errors.js";
import { type Grid, spacingOf } from "../../core/grid.js";
import { checkOptions, expecting } from "../../core/options.js";
import { about, type Stored } from "../../io/format.js";
import { unitOf } from "../../io/geometry.js";
import { interpret } from "../../io/interpret/interpret.js";
import type { Subject } from "../../io/interpret/subject.js";
import { readStored } from "../../io/read.js";
import { type ReadOptions, readChecks } from "../../io/read-grid.js";

/** How to read an input file. */
export interface InputSettings extends ReadOptions {
  /** In the order x, y, z, in place of the file's own. One length serves for all axes. */
  spacing?: readonly number[];
}

const inputChecks = { ...readChecks, spacing: expecting("an array of lengths", Array.isArray) };

/** Parts the settings of the input from those of what is done with it. */
export function splitSettings<S extends InputSettings>(settings: S): [InputSettings, Omit<S, keyof InputSettings>] {
  const { as, inside, level, layer, member, maxBytes, spacing, ...rest } = settings;
  return [{ as, inside, level, layer, member, maxBytes, spacing }, rest];
}

export async function readInput(path: string, settings: InputSettings): Promise<Stored> {
  checkOptions(settings, inputChecks);
  const stored = await readStored(path, settings);
  const { shape } = stored;
  const given = settings.spacing?.length === 1 ? shape.map(() => settings.spacing?.[0]) : settings.spacing;
  return about(path, () => {
    if (given && given.length !== shape.length) {
      const wanted = `one length for each of its ${shape.length} axes, or one for all`;
      throw new FlowError("INVALID_OPTION", `--spacing must give ${wanted}, got ${describe(given)}`);
    }
    const spacing = given ?? spacingOf(stored).toReversed();
    checkSpacing(spacing, shape.length, given ? "--spacing" : "its spacing");
    return given ? { ...stored, spacing: spacing.toReversed() } : stored;
  });
}

/** Reads a file as a mask, a field or labels, and says which. */
export async function readSubject(
  path: string,
  settings: InputSettings,
  onNote?: (note: string) => void,
): Promise<Subject> {
  const stored = await readInput(path, settings);
  const subject = await about(path, () => interpret(stored, settings));
  onNote?.(`${path}: ${sizeOf(stored)}, taken as ${subject.description}`);
  return subject;
}

/** "122 × 101 × 30 cells of 3 × 3 × 3 mm", with x first. */
export function sizeOf(grid: Grid): string {
  const crossed = (lengths: readonly number[]): string =>
    lengths
      .map((length) => Number(length.toPrecision(7)))
      .reverse()
      .join(" × ");
  const cell = grid.spacing && ` of ${crossed(grid.spacing)} ${unitOf(grid) ?? ""}`.trimEnd();
  return `${crossed(grid.shape)} cells${cell ?? ""}`;
}
