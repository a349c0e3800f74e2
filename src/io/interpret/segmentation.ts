import { type Grid, spacingOf } from "../../core/grid.js";
import { type Label, surveyLabels } from "../../core/region.js";
import type { ScoredGrid } from "../../labels/phases.js";
import { ambiguous } from "../format.js";
import { type LabelName, type Legend, labelNamed, legendOf, refuseName } from "./legend.js";
import type { LabelSubject, MaskSubject, Subject } from "./subject.js";

/** A file that holds a mask or labels. The library knows a mask's label as 1, and its user by its value in the file. */
export interface SegmentationFile {
  /** What messages call the file. */
  readonly path: string;
  readonly subject: MaskSubject | LabelSubject;
  /** The labels, the mask, or its probabilities where it has soft edges. */
  readonly grid: ScoredGrid;
  readonly legend: Legend;
  /** Smoothed cells, perhaps of another spacing, in the values and the type of the file. */
  restore(smoothed: Grid): Grid;
  withOwnLabels<T>(byLabel: ReadonlyMap<Label, T>): Map<Label, T>;
}

export function segmentationOf(subject: Subject, path: string, command: string): SegmentationFile {
  if (subject.kind === "field") {
    throw ambiguous(`${path}: ${command} takes a mask or labels, not a field; add \`as: "mask"\`, or use mcflow run`);
  }
  const mask = subject.kind === "mask" ? subject : undefined;
  const legend = legendOf(mask?.source ?? subject.grid);
  return {
    path,
    subject,
    grid: mask?.probabilities?.() ?? {
      ...subject.grid,
      certainty: subject.kind === "labels" ? subject.certainty : undefined,
    },
    legend,
    restore({ data, ...box }) {
      const smoothed = { ...subject.grid, ...box, data };
      const restored = subject.kind === "mask" ? subject.restore(data as Uint8Array) : subject.restore(smoothed);
      return { ...smoothed, data: restored.data, metadata: restored.metadata };
    },
    withOwnLabels: (byLabel) => new Map(Array.from(byLabel, ([label, value]) => [mask?.label ?? label, value])),
  };
}

/**
 * For each layer of a file, the labels that an option names. A label need be in only one of them: a cell comes and goes
 * in time, and a segment has one layer. `merged` has the lists of labels that each layer merges first.
 */
export function labelsInEach(
  files: readonly SegmentationFile[],
  option: string,
  names: readonly LabelName[] | undefined,
  merged: readonly { merge?: readonly (readonly Label[])[] }[] = [],
): (Label[] | undefined)[] {
  if (!names) return files.map(() => undefined);
  const found = files.map(({ subject, legend }, layer) => {
    const present = files.length > 1 ? new Set(Array.from(surveyLabels(subject.grid).keys(), String)) : undefined;
    for (const [first, ...rest] of merged[layer]?.merge ?? []) {
      for (const label of rest) if (present?.delete(String(label))) present.add(String(first));
    }
    return names.map((name): Label | undefined => {
      const id = labelNamed(name, legend);
      if (subject.kind !== "mask") return present?.has(String(id)) === false ? undefined : id;
      if (id === subject.label) return present?.has("1") === false ? undefined : 1;
      return present && id !== 0 ? undefined : id;
    });
  });
  const missing = names.find((_, k) => found.every((ids) => ids[k] === undefined));
  if (missing === undefined) return found.map((ids) => ids.filter((id) => id !== undefined));
  return refuseName(option, missing, files[0].path);
}

/** Enough to take the steps of the cells out of an edge. */
export function usualRadius(grid: Omit<Grid, "data">): number {
  const steps = spacingOf(grid).filter((_, axis) => grid.shape[axis] > 1);
  return steps.length > 0 ? 2 * Math.min(...steps) : 0;
}
