import { describe, FlowError } from "../../core/errors.js";
import type { Grid } from "../../core/grid.js";
import type { Label } from "../../core/region.js";
import { ambiguous } from "../../io/format.js";
import { type Legend, legendOf } from "../../io/interpret/legend.js";
import type { LabelSubject, MaskSubject } from "../../io/interpret/subject.js";
import { type InputSettings, readSubject } from "./input.js";

/** A label's id, or the name that its file gives it. */
export type LabelName = number | string;

/** A file that holds a mask or labels. The library knows a mask's label as 1, and its user by its value in the file. */
export interface SegmentationFile {
  readonly subject: MaskSubject | LabelSubject;
  /** The labels, the mask, or its probabilities where it has soft edges. */
  readonly grid: Grid;
  readonly legend: Legend;
  labelsNamed(flag: string, names: readonly LabelName[]): Label[];
  withOwnLabels<T>(byLabel: ReadonlyMap<Label, T>): Map<Label, T>;
}

export async function readSegmentation(
  path: string,
  settings: InputSettings,
  command: string,
  onNote?: (note: string) => void,
): Promise<SegmentationFile> {
  const subject = await readSubject(path, settings, onNote);
  if (subject.kind === "field") {
    throw ambiguous(`${path}: ${command} takes a mask or labels, not a field; add --as mask, or use mcflow run`);
  }
  const mask = subject.kind === "mask" ? subject : undefined;
  const legend = legendOf(mask?.source ?? subject.grid);
  const idOf = (flag: string, name: LabelName): Label => {
    if (typeof name === "number") return name;
    if (/^-?\d+$/.test(name)) return BigInt(name);
    const [id] = [...legend].find(([, entry]) => entry.name?.toLowerCase() === name.toLowerCase()) ?? [];
    if (id !== undefined) return id;
    throw new FlowError(
      "INVALID_OPTION",
      `${flag} names ${describe(name)}, which is no label of ${path}; mcflow info lists them`,
    );
  };
  return {
    subject,
    grid: mask?.probabilities?.() ?? subject.grid,
    legend,
    labelsNamed: (flag, names) => names.map((name) => idOf(flag, name)).map((id) => (id === mask?.label ? 1 : id)),
    withOwnLabels: (byLabel) => new Map(Array.from(byLabel, ([label, value]) => [mask?.label ?? label, value])),
  };
}
