import type { Grid } from "../core/grid.js";
import { checkOptions } from "../core/options.js";
import { luminanceOf } from "./colour.js";
import { about } from "./format.js";
import { interpret, meaningChecks } from "./interpret/interpret.js";
import type { Meaning } from "./interpret/subject.js";
import { fileChecks, nameOf, readStored } from "./read.js";
import type { FileOptions, Source } from "./source.js";

export interface ReadOptions extends FileOptions, Meaning {}

export const readChecks = { ...fileChecks, ...meaningChecks };

/**
 * Reads PNG, JPEG, TIFF, NIfTI, NRRD, NPY or NPZ, recognised by content, with its spacing and orientation. The values
 * are those stored, and for a colour image its luminance. With `as`, `inside` or `level` they are what the command line
 * would evolve: a mask of 0 and 1, a field, or labels, one for each colour.
 */
export async function readGrid(source: Source, options: ReadOptions = {}): Promise<Grid> {
  checkOptions(options, readChecks);
  const stored = await readStored(source, options);
  const { as, inside, level } = options;
  if (as === undefined && inside === undefined && level === undefined) return luminanceOf(stored);
  return about(nameOf(source), () => interpret(stored, options).grid);
}
