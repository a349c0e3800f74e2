import type { Grid } from "../../core/grid.js";
import { finish } from "../../core/plan.js";
import { about, metadataOf } from "../../io/format.js";
import { type SegmentationFile, segmentationOf } from "../../io/interpret/segmentation.js";
import { laidOnto } from "../../io/onto.js";
import { planComparison } from "../../segmentation/compare.js";
import type { Change } from "../../segmentation/types.js";
import { type InputSettings, nameOfInput, readSubject } from "./input.js";

/** How each label differs between two files, by id, and the names that either gives. */
export async function compareFiles(
  paths: readonly [string, string],
  settings: InputSettings,
  onNote?: (note: string) => void,
): Promise<{ labels: Record<string, Change>; names: Record<string, string | undefined> }> {
  const read = async (path: string): Promise<SegmentationFile> =>
    segmentationOf(await readSubject(path, settings, onNote), nameOfInput(path), "compare");
  const before = await read(paths[0]);
  const after = await read(paths[1]);
  // Two masks are compared whatever their values. A mask beside labels is a map that has only one of them left.
  const areMasks = before.subject.kind === "mask" && after.subject.kind === "mask";
  const [one, other] = [before, after].map(
    ({ subject }): Grid => (subject.kind === "mask" && !areMasks ? subject.restore(subject.grid.data) : subject.grid),
  );
  const laid = await about(nameOfInput(paths[1]), () =>
    laidOnto({ ...other, metadata: metadataOf(other) }, one, nameOfInput(paths[0])),
  );
  const plan = planComparison(one, laid, {});
  const changes = [...(areMasks ? before.withOwnLabels(finish(plan)) : finish(plan))];
  const names = changes.map(([label]) => [label, (before.legend.get(label) ?? after.legend.get(label))?.name]);
  return { labels: Object.fromEntries(changes), names: Object.fromEntries(names) };
}
