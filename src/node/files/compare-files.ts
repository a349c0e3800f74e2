import { FlowError } from "../../core/errors.js";
import type { Grid } from "../../core/grid.js";
import { finish } from "../../core/plan.js";
import { inRAS } from "../../io/geometry.js";
import { planComparison } from "../../segmentation/compare.js";
import type { Change } from "../../segmentation/types.js";
import { World } from "../../surface/world.js";
import type { InputSettings } from "./input.js";
import { readSegmentation, type SegmentationFile } from "./segmentation-file.js";

/** How each label differs between two files, by id, and the names that either gives. */
export async function compareFiles(
  paths: readonly [string, string],
  settings: InputSettings,
  onNote?: (note: string) => void,
): Promise<{ labels: Record<string, Change>; names: Record<string, string | undefined> }> {
  const before = await readSegmentation(paths[0], settings, "compare", onNote);
  const after = await readSegmentation(paths[1], settings, "compare", onNote);
  // Two masks are compared whatever their values. A mask beside labels is a map that has only one of them left.
  const areMasks = before.subject.kind === "mask" && after.subject.kind === "mask";
  const cellsOf = ({ subject }: SegmentationFile): Grid =>
    subject.kind === "mask" && !areMasks ? subject.restore(subject.grid.data) : subject.grid;
  const plan = planComparison(cellsOf(before), cellsOf(after), {});
  checkSamePlace(before.grid, after.grid, paths);
  const changes = [...(areMasks ? before.withOwnLabels(finish(plan)) : finish(plan))];
  const names = changes.map(([label]) => [label, (before.legend.get(label) ?? after.legend.get(label))?.name]);
  return { labels: Object.fromEntries(changes), names: Object.fromEntries(names) };
}

/** Cells are compared by their indices, which means nothing if the files place them differently. */
function checkSamePlace(one: Grid, other: Grid, paths: readonly string[]): void {
  if (!one.orientation || !other.orientation || one.shape.length > 3) return;
  const worlds = [one, other].map(
    (grid) => new World({ ...grid, orientation: grid.orientation && inRAS(grid.orientation) }),
  );
  const ends = one.shape.toReversed();
  const probes = [ends.map(() => 0), ...ends.map((_, axis) => ends.map((cells, k) => (k === axis ? cells : 0)))];
  const apart = ([x, y = 0, z]: number[]): number =>
    Math.hypot(...[0, 1, 2].map((k) => worlds[0].coordinate(k, x, y, z) - worlds[1].coordinate(k, x, y, z)));
  if (probes.every((probe) => apart(probe) < Math.min(...(one.spacing ?? [1])) / 10)) return;
  throw new FlowError(
    "INVALID_GRID",
    `${paths[0]} and ${paths[1]} lie differently in the world; resample one onto the other`,
  );
}
