import { FlowError } from "../../core/errors.js";
import { type Orientation, product, spacingOf } from "../../core/grid.js";
import { asNumbers } from "../../core/mask.js";
import { surveyLabels } from "../../core/region.js";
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

/** What is known of a file. `shape` and `spacing` are in the order of a grid, and `size` and `cell` have x first. */
export interface Report extends Pick<Metadata, "format" | "unit" | "bits"> {
  type: string;
  channels: number;
  shape: readonly number[];
  spacing: readonly number[];
  size: number[];
  cell: number[];
  orientation?: Orientation;
  min: number;
  max: number;
  kind?: Subject["kind"];
  /** What the file is taken for, or why it cannot be evolved as it is. */
  description: string;
  notes?: readonly string[];
  /** Of the crystals, where the file gives their orientations. */
  symmetry?: string;
  volume?: number;
  labels?: LabelReport[];
}

export function reportOn(stored: Stored, meaning: Meaning): Report {
  const { data, shape, channels = 1, orientation, metadata } = stored;
  const { format, unit, bits } = metadata;
  const spacing = spacingOf(stored);
  const { low, high } = rangeOf(asNumbers(scaled(stored).data));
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

function contentOf({ kind, grid }: Subject): Pick<Report, "volume" | "labels"> {
  if (kind === "field") return { volume: measure(grid).volume };
  const cellVolume = product(spacingOf(grid));
  const survey = surveyLabels(grid);
  if (kind === "mask") return { volume: (survey.get(1)?.cells ?? 0) * cellVolume };
  const legend = legendOf(grid);
  const labels = [...survey]
    .sort(([one], [other]) => (one < other ? -1 : 1))
    .map(([label, { cells }]) => {
      const id = Number(label);
      const known = {
        name: legend.get(id)?.name,
        colour: metadataOf(grid).colours?.entries[id] ?? legend.get(id)?.colour,
      };
      return { id: Number.isSafeInteger(id) ? id : String(label), cells, volume: cells * cellVolume, ...known };
    });
  return { labels };
}
