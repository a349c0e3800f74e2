import type { FieldInput, Grid } from "../core/grid.js";
import { checkOptions } from "../core/options.js";
import { chooseLayer } from "./axes.js";
import { luminanceOf } from "./colour.js";
import { fileChecks } from "./decode.js";
import { about } from "./format.js";
import { interpret, meaningChecks } from "./interpret/interpret.js";
import { withClassesChosen } from "./interpret/scores.js";
import type { Meaning } from "./interpret/subject.js";
import { nameOf, readFrom, readStored } from "./read.js";
import type { FileOptions, Source } from "./source.js";

export interface ReadOptions extends FileOptions, Meaning {}

export const readChecks = { ...fileChecks, ...meaningChecks };

/**
 * Reads a file, recognised by its content, or a folder, with its spacing and orientation. The values are those stored,
 * and for a colour image its luminance. With `as`, `inside` or `level` they are what the command line would evolve: a
 * mask of 0 and 1, a field, or labels, one for each colour.
 */
export function readGrid(source: Source, options: ReadOptions & { as: "mask" }): Promise<Grid<Uint8Array>>;
export function readGrid(source: Source, options: ReadOptions & { as: "field" }): Promise<FieldInput>;
export function readGrid(source: Source, options: ReadOptions & { as: "boundaries" }): Promise<Grid<Int32Array>>;
export function readGrid(source: Source, options?: ReadOptions): Promise<Grid>;
export async function readGrid(source: Source, options: ReadOptions = {}): Promise<Grid> {
  checkOptions(options, readChecks);
  const { as, inside, level, layer } = options;
  if (as === undefined && inside === undefined && level === undefined)
    return luminanceOf(await readStored(source, options));
  const stored = await readFrom(source, options, async (arrays) =>
    chooseLayer(await withClassesChosen(arrays, options), layer),
  );
  return about(nameOf(source), () => interpret(stored, options).grid);
}
