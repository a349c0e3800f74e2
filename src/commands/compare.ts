import type { Grid } from "../core/grid.js";
import { about, metadataOf } from "../io/format.js";
import { labelsInEach, type SegmentationFile, segmentationOf } from "../io/interpret/segmentation.js";
import { laidOnto, widenedOver } from "../io/onto.js";
import { readChecks } from "../io/read-grid.js";
import { storedAs } from "../labels/table.js";
import { machineChecks } from "../segmentation/input.js";
import type { Change } from "../segmentation/types.js";
import { type Command, type Context, resultOf } from "./command.js";
import { nameOfInput } from "./files.js";
import { onlySubject, readLayers } from "./input.js";
import { split } from "./options/option.js";
import { background, inputOptions, machineOptions } from "./options/shared.js";
import type { CompareSettings } from "./types.js";
import { columns, figure } from "./words.js";

/** How each label differs between two files, by id, and the names that either gives. */
export interface Comparison {
  labels: Record<string, Change>;
  names: Record<string, string | undefined>;
}

export const compareCommand: Command<CompareSettings, Comparison> = {
  name: "compare",
  description: "say how each label differs between two masks or maps of labels",
  inputs: { before: "", after: "" },
  options: { background, ...machineOptions, ...inputOptions },
  checks: { ...readChecks, ...machineChecks },
  whole: compareFiles,
  inWords,
  inJson: ({ labels }) => ({ labels }),
};

async function compareFiles(
  paths: readonly string[],
  settings: CompareSettings,
  context: Context,
): Promise<Comparison> {
  const [reading, { background: named, ...machine }] = split(settings, inputOptions);
  const read = async (path: string): Promise<SegmentationFile> =>
    segmentationOf(onlySubject(await readLayers(path, reading, context), path), nameOfInput(path), "compare");
  const before = await read(paths[0]);
  const after = await read(paths[1]);
  // Two masks are compared whatever their values. A mask beside labels is a map that has only one of them left.
  const areMasks = before.subject.kind === "mask" && after.subject.kind === "mask";
  const grids = [before, after].map(
    ({ subject }): Grid => (subject.kind === "mask" && !areMasks ? subject.restore(subject.grid.data) : subject.grid),
  );
  // Either may be cropped to its content, and has its background beyond its box.
  const [grid, given] = [before, after].map(({ subject }, k) => {
    const outside =
      subject.kind === "mask" ? grids[k].data[subject.grid.data.indexOf(0)] : metadataOf(grids[k]).background;
    return widenedOver(grids[k], grids[1 - k], outside && storedAs(outside, grids[k].data));
  });
  const other = await about(nameOfInput(paths[1]), () =>
    laidOnto({ ...given, metadata: metadataOf(given) }, grid, nameOfInput(paths[0])),
  );
  const left = named ?? metadataOf(before.subject.grid).background;
  const [ids] = labelsInEach([before], "background", left === undefined || left === "none" ? undefined : [left]);
  const options = { ...machine, background: left === "none" ? null : ids?.[0] };
  const found = await resultOf({ kind: "comparison", grid, other, options }, { ...context, inline: true });
  const changes = [...(areMasks ? before.withOwnLabels(found) : found)];
  const names = changes.map(([label]) => [label, (before.legend.get(label) ?? after.legend.get(label))?.name]);
  return { labels: Object.fromEntries(changes), names: Object.fromEntries(names) };
}

function inWords({ labels, names }: Comparison): string {
  const rows = Object.entries(labels).map(([id, { dice, hausdorff, volume, bodies }]) => {
    const figures = [hausdorff, volume.before, volume.after].map(figure);
    return `${columns(id, dice.toFixed(3), ...figures, `${bodies.before} → ${bodies.after}`)}  ${names[id] ?? ""}`.trimEnd();
  });
  return [columns("id", "Dice", "Hausdorff", "volume", "after", "bodies"), ...rows].join("\n");
}
