import { boundaryCheck } from "../../core/box.js";
import type { TypedArray } from "../../core/grid.js";
import type { Label } from "../../core/region.js";
import { Inspection } from "../../grains/inspect.js";
import { chooseLayer, layerCountOf, layersInWords } from "../../io/axes.js";
import { about, ambiguous } from "../../io/format.js";
import { interpret } from "../../io/interpret/interpret.js";
import { reportOn } from "../../io/interpret/report.js";
import { withClassesChosen } from "../../io/interpret/scores.js";
import { readChecks } from "../../io/read-grid.js";
import { grainTable } from "../../render/table.js";
import type { Command } from "../command.js";
import { type Files, nameOfInput } from "../files.js";
import { openInput, shearNotes, withSpacing } from "../input.js";
import { checkDistinct } from "../losses.js";
import { split } from "../options/option.js";
import { INPUT_HELP, inputOptions } from "../options/shared.js";
import { type FileReport, type InfoSettings, infoOptions, type StoreReport } from "./options.js";
import { inWords } from "./words.js";

export const infoCommand: Command<InfoSettings, FileReport | StoreReport> = {
  name: "info",
  description: "say what a file holds, and what it would be taken for",
  inputs: { input: INPUT_HELP },
  options: infoOptions,
  checks: { ...readChecks, boundary: boundaryCheck },
  async whole([input], options, { files }) {
    const [{ stores }, { member, maxBytes: _, boundary: __, ...ofValues }] = [files, options];
    // A store may be larger than memory, so its values are read only if they are asked about.
    if (!stores?.isStore(input) || Object.values(ofValues).some((value) => value !== undefined && value !== false))
      return describeFile(files, input, options);
    const { describeStore } = await import("./store.js");
    return about(`cannot read ${input}`, () => describeStore(stores, input, member));
  },
  inWords,
};

/** What a file holds. Of several grids it describes the chosen one, or the first. */
async function describeFile(files: Files, input: string, options: InfoSettings): Promise<FileReport> {
  const [settings, { table, boundary }] = split(options, inputOptions);
  const { as, inside, level, layer, spacing } = settings;
  checkDistinct(files, [input], undefined, [table]);
  if (table !== undefined) files.checkWritable(table);
  const { stored, layers } = await openInput(files, input, settings, async (found) => {
    const arrays = await withClassesChosen(found, settings);
    const count = arrays.reduce((sum, contents) => sum + layerCountOf(contents), 0);
    const several = count > 1 ? { count, description: layersInWords(arrays), shown: layer ?? 0 } : undefined;
    return { stored: await chooseLayer(arrays, table === undefined ? (layer ?? 0) : layer), layers: several };
  });
  const meaning = { as, inside, level };
  const grid = await about(nameOfInput(input), () => withSpacing(stored, spacing));
  const report = await about(nameOfInput(input), () => reportOn(grid, meaning));
  const notes = [...(report.notes ?? []), ...shearNotes(grid)];
  if (table === undefined) return { ...report, layers, notes: notes.length > 0 ? notes : undefined };

  const labels = await about(nameOfInput(input), () => {
    const subject = interpret(grid, meaning);
    if (subject.kind === "field") throw ambiguous('`table` is for labels or a mask, not a field; add `as: "mask"`');
    return subject.kind === "mask"
      ? { ...subject.grid, data: painted(subject.grid.data, subject.label) }
      : subject.grid;
  });
  await files.write(table, grainTable(labels, { boundary }));
  const ofGrains = report.kind === "labels" ? new Inspection(labels, { boundary }).notes() : [];
  return { ...report, layers, notes: [...notes, ...ofGrains] };
}

function painted(mask: Uint8Array, label: Label): TypedArray {
  if (typeof label === "number") return Float64Array.from(mask, (set) => set * label);
  return new (label < 0 ? BigInt64Array : BigUint64Array)(mask.length).map((_, cell) => (mask[cell] ? label : 0n));
}
