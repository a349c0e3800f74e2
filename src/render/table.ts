import { cellVolumeOf } from "../core/box.js";
import type { Grid } from "../core/grid.js";
import { type Label, surveyLabels } from "../core/region.js";
import type { Walls } from "../core/walls.js";
import { CrystalMap } from "../crystals/crystal-map.js";
import { type Orientations, withOwnNames } from "../crystals/orientations.js";
import type { WallOptions } from "../grains/bodies.js";
import { describeLabels, diameterOf } from "../grains/describe.js";
import { idOf } from "../labels/table.js";
import { measure } from "../surface/levelset/measure.js";
import { type Frame, sortedByLabel } from "./frame.js";

export function headerOf(frame: Frame): string {
  return "field" in frame ? "time,volume,surface,components\n" : "time,label,volume,neighbours\n";
}

/** CSV: one row for a field, or one for each label that is left. */
export function rowsOf(frame: Frame, boundary?: Walls): string {
  const time = rounded(frame.time);
  if ("field" in frame) {
    const { volume, surface, components } = measure(frame.field, { boundary });
    return `${time},${rounded(volume)},${rounded(surface)},${components}\n`;
  }
  const neighboursOf = (label: Label): number | string => frame.neighbours?.get(label) ?? "";
  return sortedByLabel(frame.volumes ?? volumesOf(frame.labels))
    .map(([label, volume]) => `${time},${label},${rounded(volume)},${neighboursOf(label)}\n`)
    .join("");
}

export function volumesOf(labels: Grid): Map<Label, number> {
  const cellVolume = cellVolumeOf(labels);
  return new Map(Array.from(surveyLabels(labels), ([label, { cells }]) => [label, cells * cellVolume]));
}

/** Without the noise of binary fractions, as in 0.30000000000000004. */
function rounded(value: number): number {
  return Number(value.toPrecision(12));
}

/** CSV: one row for each label. Its last two columns list the neighbours and the areas shared with them, between spaces. */
export function grainTable(labels: Grid, options: WallOptions = {}): string {
  const grains = describeLabels(labels, options);
  const [{ centroid }] = grains.values();
  const axes = centroid.map((_, k) => `centroid_${"xyz"[k]}`);
  const rows = Array.from(grains, ([label, { volume, surface, centroid, neighbours }]) => {
    const shared = sortedByLabel(neighbours);
    const numbers = [volume, diameterOf(volume, labels), surface, ...centroid].map(rounded);
    const lists = [shared.map(([other]) => other), shared.map(([, area]) => Number(area.toPrecision(6)))];
    return [label, ...numbers, shared.length, ...lists.map((list) => list.join(" "))];
  });
  const header = ["label", "volume", "diameter", "surface", ...axes, "neighbours", "neighbour_labels", "shared_areas"];
  return [header, ...rows].map((row) => `${row.join(",")}\n`).join("");
}

/** CSV: each label's crystal, with its angles in degrees. What is not known is left empty. */
export function crystalTable(
  labels: Grid,
  orientations: Orientations | undefined,
  sourceOf: (label: Label) => Label | undefined,
): string {
  const crystals = new CrystalMap(orientations ?? { euler: new Map() });
  const names = new Map(withOwnNames(crystals.phases).map(({ name }, k) => [crystals.phases[k], textCell(name)]));
  const rows = sortedByLabel(volumesOf(labels)).map(([id, volume]) => {
    const label = idOf(id);
    const { euler, phase } = crystals.of(label) ?? {};
    const angles = [0, 1, 2].map((k) => euler && Number(euler[k].toFixed(6)));
    return [
      label,
      sourceOf(label),
      phase && names.get(phase),
      ...angles,
      rounded(volume),
      phase && textCell(phase.symmetry),
    ];
  });
  const header = ["label", "source", "phase", "phi1", "Phi", "phi2", "volume", "symmetry"];
  return [header, ...rows].map((row) => `${row.join(",")}\n`).join("");
}

/** An apostrophe keeps a spreadsheet from taking text for a formula. */
function textCell(text: string): string {
  const line = text
    .replace(/\p{Cc}+/gu, " ")
    .trim()
    .replace(/^[=+\-@']/, "'$&");
  return /[",;]/.test(line) ? `"${line.replaceAll('"', '""')}"` : line;
}
