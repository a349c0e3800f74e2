import { cellVolumeOf } from "../../core/box.js";
import { isBigIntArray } from "../../core/check.js";
import { FlowError } from "../../core/errors.js";
import { type Grid, type Orientation, spacingOf, type TypedArray } from "../../core/grid.js";
import { type Label, surveyLabels } from "../../core/region.js";
import { CrystalMap } from "../../crystals/crystal-map.js";
import { type CrystalPhase, withOwnNames } from "../../crystals/orientations.js";
import { idOf, inJson } from "../../labels/table.js";
import { measure } from "../../surface/levelset/measure.js";
import { type Metadata, metadataOf, type Stored } from "../format.js";
import { typeOf } from "../samples.js";
import { scaled } from "../scale.js";
import { interpret } from "./interpret.js";
import { legendOf } from "./legend.js";
import type { Meaning, Subject } from "./subject.js";
import { rangeOf } from "./tones.js";

interface LabelReport {
  /** A string for an id that a JSON number could not hold. */
  id: number | string;
  cells: number;
  volume: number;
  /** As the file calls it. */
  name?: string;
  colour?: number[];
}

export interface PhaseReport extends CrystalPhase {
  grains: number;
  /** Of the cells of the map. */
  share: number;
}

/** What is known of a file. `shape` and `spacing` are in the order of a grid, and `size` and `cell` have x first. */
export interface Report extends Pick<Metadata, "format" | "unit" | "bits"> {
  type: string;
  channels: number;
  shape: readonly number[];
  spacing: readonly number[];
  size: number[];
  cell: number[];
  orientation?: Orientation;
  /** Strings for values that a JSON number could not hold. */
  min: number | string;
  max: number | string;
  kind?: Subject["kind"];
  /** What the file is taken for, or why it cannot be evolved as it is. */
  description: string;
  notes?: readonly string[];
  /** Of the crystals, where the file gives their orientations. */
  symmetry?: string;
  phases?: PhaseReport[];
  /** Of a mask: what the file calls its shape. */
  name?: string;
  volume?: number;
  labels?: LabelReport[];
}

export function reportOn(stored: Stored, meaning: Meaning): Report {
  const { data, shape, channels = 1, orientation, metadata } = stored;
  const { format, unit, bits } = metadata;
  const spacing = spacingOf(stored);
  const [low, high] = extremesOf(scaled(stored).data).map(inJson);
  const box = { shape, spacing, size: shape.toReversed(), cell: spacing.toReversed(), unit, orientation };
  const facts = {
    format,
    type: typeOf(data),
    bits,
    channels,
    ...box,
    min: low,
    max: high,
    symmetry: metadata.orientations?.symmetry,
    phases: phasesOf(stored),
  };
  try {
    const subject = interpret(stored, meaning);
    return {
      ...facts,
      kind: subject.kind,
      description: subject.description,
      notes: subject.notes,
      ...contentOf(subject),
    };
  } catch (error) {
    // A file that could be read is described, unless the user's own words about it are wrong.
    const isUnflagged = Object.values(meaning).every((value) => value === undefined);
    if (error instanceof FlowError && isUnflagged) return { ...facts, description: error.message };
    throw error;
  }
}

/** Of a map whose grains have orientations. */
export function phasesOf(grid: Grid): PhaseReport[] | undefined {
  const { orientations } = metadataOf(grid);
  if (!orientations) return undefined;
  const crystals = new CrystalMap(orientations);
  const counts = new Map(crystals.phases.map((phase) => [phase, { grains: 0, cells: 0 }]));
  for (const [label, { cells }] of surveyLabels(grid)) {
    const count = counts.get(crystals.of(label)?.phase as CrystalPhase);
    if (count) [count.grains, count.cells] = [count.grains + 1, count.cells + cells];
  }
  const named = withOwnNames(crystals.phases);
  return Array.from(counts.values(), ({ grains, cells }, k) => ({
    ...named[k],
    grains,
    share: cells / grid.data.length,
  }));
}

function extremesOf(data: TypedArray): Label[] {
  if (!isBigIntArray(data)) {
    const { low, high } = rangeOf(data);
    return [low, high];
  }
  let [low, high] = [data[0], data[0]];
  for (const value of data) {
    if (value < low) low = value;
    else if (value > high) high = value;
  }
  return [low, high];
}

function contentOf(subject: Subject): Pick<Report, "name" | "volume" | "labels"> {
  const { kind, grid } = subject;
  if (kind === "field") return { volume: measure(grid).volume };
  const cellVolume = cellVolumeOf(grid);
  const survey = surveyLabels(grid);
  if (kind === "mask")
    return {
      name: legendOf(subject.source).get(subject.label)?.name,
      volume: (survey.get(1)?.cells ?? 0) * cellVolume,
    };
  const legend = legendOf(grid);
  const labels = [...survey]
    .sort(([one], [other]) => (one < other ? -1 : 1))
    .map(([label, { cells }]) => {
      const id = idOf(label);
      const known = {
        name: legend.get(id)?.name,
        colour: metadataOf(grid).colours?.entries[Number(id)] ?? legend.get(id)?.colour,
      };
      return { id: inJson(id), cells, volume: cells * cellVolume, ...known };
    });
  return { labels };
}
