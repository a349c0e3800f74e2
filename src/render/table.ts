import { type Boundary, product, spacingOf } from "../core/grid.js";
import { type Label, surveyLabels } from "../core/region.js";
import { measure } from "../surface/measure.js";
import { type Frame, type LabelFrame, sortedByLabel } from "./frame.js";

export function headerOf(frame: Frame): string {
  return "field" in frame ? "time,volume,surface,components\n" : "time,label,volume,neighbours\n";
}

/** CSV: one row for a field, or one for each label that is left. */
export function rowsOf(frame: Frame, boundary?: Boundary): string {
  const time = rounded(frame.time);
  if ("field" in frame) {
    const { volume, surface, components } = measure(frame.field, { boundary });
    return `${time},${rounded(volume)},${rounded(surface)},${components}\n`;
  }
  const neighboursOf = (label: Label): number | string => frame.neighbours?.get(label) ?? "";
  return sortedByLabel(frame.volumes ?? volumesOf(frame))
    .map(([label, volume]) => `${time},${label},${rounded(volume)},${neighboursOf(label)}\n`)
    .join("");
}

function volumesOf({ labels }: LabelFrame): Map<Label, number> {
  const cellVolume = product(spacingOf(labels));
  return new Map(Array.from(surveyLabels(labels), ([label, { cells }]) => [label, cells * cellVolume]));
}

/** Without the noise of binary fractions, as in 0.30000000000000004. */
function rounded(value: number): number {
  return Number(value.toPrecision(12));
}
