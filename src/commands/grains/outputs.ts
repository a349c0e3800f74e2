/** The outputs that carry the crystals of a map: its table, and DAMASK's pair of files. */
import { FlowError } from "../../core/errors.js";
import type { Grid } from "../../core/grid.js";
import { about, metadataOf } from "../../io/format.js";
import { checkDamask, encodeDamask } from "../../io/formats/damask/damask.js";
import { frameNote } from "../../io/formats/scans/conventions.js";
import { innerEndingOf } from "../../io/formats/table.js";
import { crystalTable } from "../../render/table.js";
import type { Context } from "../command.js";
import type { Files } from "../files.js";
import type { Input } from "../input.js";
import type { Outputs } from "../options/shared.js";
import type { Lineage } from "./lineage.js";
import type { CrystalOutputs } from "./options.js";

type Paths = CrystalOutputs & Pick<Outputs, "output" | "format">;

export function checkMaterialFlag({ material, output = "" }: Paths): void {
  if (material === undefined) return;
  if (!/\.ya?ml$/i.test(material)) throw new FlowError("INVALID_OPTION", "`material` must be named .yaml or .yml");
  if (!/\.vti$/i.test(output))
    throw new FlowError("CONFLICTING_OPTIONS", "`material` goes with a grid for DAMASK: name a .vti with `output`");
}

/** Refuses, before the work, what could not be written of labels like these. */
export async function checkCrystalOutputs(files: Files, { table, material }: Paths, labels: Grid): Promise<void> {
  for (const path of [table, material]) if (path !== undefined) files.checkWritable(path);
  if (material !== undefined) await about(`cannot write ${material}`, () => checkDamask(labels));
}

export async function writeTable(files: Files, { table }: Paths, labels: Grid, lineage: Lineage): Promise<void> {
  if (table !== undefined)
    await files.write(
      table,
      crystalTable(labels, lineage.crystals, (label) => lineage.sourceOf(label)),
    );
}

/** `output`, in the terms of the input or else as DAMASK wants it. */
export async function writeResults(
  input: Input,
  { output, format, material }: Paths,
  results: readonly Grid[],
  { files, onNote }: Context,
): Promise<void> {
  if (output === undefined) return;
  const onFrame = frameNote(
    metadataOf(results[0]),
    material === undefined ? innerEndingOf(output)?.format.name : "DAMASK",
  );
  if (onFrame) onNote?.(`${material ?? output}: ${onFrame}`);
  if (material === undefined) return input.write(output, results, format);
  const pair = await about(`cannot write ${material}`, () => encodeDamask(results[0]));
  for (const note of pair.notes) onNote?.(`${material}: ${note}`);
  await files.write(material, pair.material);
  await files.write(output, pair.grid);
}
