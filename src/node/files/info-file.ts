import type { Boundary, TypedArray } from "../../core/grid.js";
import type { Label } from "../../core/region.js";
import { Inspection } from "../../grains/inspect.js";
import { chooseLayer, layerCountOf, layersInWords } from "../../io/axes.js";
import { about, ambiguous } from "../../io/format.js";
import { interpret } from "../../io/interpret/interpret.js";
import { type Report, reportOn } from "../../io/interpret/report.js";
import { withClassesChosen } from "../../io/interpret/scores.js";
import { grainTable } from "../../render/table.js";
import { checkWritable, writeAtomic } from "./atomic.js";
import { type InputSettings, nameOfInput, openInput, withSpacing } from "./input.js";
import { checkDistinct } from "./outputs.js";

export interface InfoJob {
  input: string;
  /** A CSV of each label's measures and neighbours. */
  table?: string;
  boundary?: Boundary;
  settings: InputSettings;
}

export interface FileReport extends Report {
  /** Where the file holds several grids: how many, what they are, and which one the rest describes. */
  layers?: { count: number; description: string; shown: number };
}

/** What a file holds. Of several grids it describes the chosen one, or the first. */
export async function describeFile({ input, table, boundary, settings }: InfoJob): Promise<FileReport> {
  const { as, inside, level, layer, spacing } = settings;
  checkDistinct({ input, csv: table });
  if (table !== undefined) checkWritable(table);
  const { stored, layers } = await openInput(input, settings, async (found) => {
    const arrays = await withClassesChosen(found, settings);
    const count = arrays.reduce((sum, contents) => sum + layerCountOf(contents), 0);
    const several = count > 1 ? { count, description: layersInWords(arrays), shown: layer ?? 0 } : undefined;
    return { stored: await chooseLayer(arrays, table === undefined ? (layer ?? 0) : layer), layers: several };
  });
  const meaning = { as, inside, level };
  const grid = await about(nameOfInput(input), () => withSpacing(stored, spacing));
  const report = await about(nameOfInput(input), () => reportOn(grid, meaning));
  if (table === undefined) return { ...report, layers };

  const labels = await about(nameOfInput(input), () => {
    const subject = interpret(grid, meaning);
    if (subject.kind === "field") throw ambiguous('`table` is for labels or a mask, not a field; add `as: "mask"`');
    return subject.kind === "mask"
      ? { ...subject.grid, data: painted(subject.grid.data, subject.label) }
      : subject.grid;
  });
  await writeAtomic(table, grainTable(labels, { boundary }));
  const ofGrains = report.kind === "labels" ? new Inspection(labels, { boundary }).notes() : [];
  return { ...report, layers, notes: [...(report.notes ?? []), ...ofGrains] };
}

function painted(mask: Uint8Array, label: Label): TypedArray {
  if (typeof label === "number") return Float64Array.from(mask, (set) => set * label);
  return new (label < 0 ? BigInt64Array : BigUint64Array)(mask.length).map((_, cell) => (mask[cell] ? label : 0n));
}
