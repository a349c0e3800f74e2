/** The input of a command, and the way back from its results to a file like it. */
import { checkSpacing } from "../../core/check.js";
import { describe, FlowError } from "../../core/errors.js";
import { type Grid, spacingOf } from "../../core/grid.js";
import { checkOptions, expecting } from "../../core/options.js";
import { chooseLayer, layerCountOf, layersInWords } from "../../io/axes.js";
import { MAX_BYTES } from "../../io/decode.js";
import { checkSeries, encodeSeries, nameInFormat } from "../../io/encode.js";
import { about, ambiguous, type Contents, metadataOf, type Series, type Stored } from "../../io/format.js";
import { unitOf } from "../../io/geometry.js";
import { interpretLayers, layersOf } from "../../io/interpret/layers.js";
import type { Subject } from "../../io/interpret/subject.js";
import { laidOnto } from "../../io/onto.js";
import { readFrom } from "../../io/read.js";
import { type ReadOptions, readChecks } from "../../io/read-grid.js";
import { checkSeriesOutput, disk } from "./grids.js";
import { checkNothingLost, provenanceOf } from "./losses.js";
import { likeResult } from "./outputs.js";
import { checkStandardOutput, isInputStream, isStandardOutput, readStream, writeStandardOutput } from "./streams.js";
import { inUnitOf, type Length } from "./units.js";

/** How to read an input file. */
export interface InputSettings extends ReadOptions {
  /** In the order x, y, z, in place of the file's own. One length serves for all axes. */
  spacing?: readonly Length[];
}

type Note = (note: string) => void;

const inputChecks = { ...readChecks, spacing: expecting("an array of lengths", Array.isArray) };

/** Parts the settings of the input from those of what is done with it. */
export function splitSettings<S extends InputSettings>(settings: S): [InputSettings, Omit<S, keyof InputSettings>] {
  const { as, inside, level, layer, member, axes, region, maxBytes, spacing, ...others } = settings;
  const { threshold, minCells, minPore, frame, ...rest } = others;
  const ofScans = { threshold, minCells, minPore, frame };
  return [
    { as, inside, level, layer, member, axes, region, maxBytes, spacing, ...ofScans },
    rest as Omit<S, keyof InputSettings>,
  ];
}

export function nameOfInput(path: string): string {
  return path === "-" ? "standard input" : path;
}

/** Hands the arrays of a file, a folder or a stream to `choose`. */
export async function openInput<T>(
  path: string,
  settings: InputSettings,
  choose: (arrays: Contents[]) => Promise<T>,
): Promise<T> {
  checkOptions(settings, inputChecks);
  const name = nameOfInput(path);
  const read = () => readStream(path, settings.maxBytes ?? MAX_BYTES);
  return readFrom(isInputStream(path) ? await about(`cannot read ${name}`, read) : path, settings, choose, name);
}

/** A grid with the spacing that a user gives. Its unit is the file's, or the user's if the file names none. */
export function withSpacing(stored: Stored, lengths: InputSettings["spacing"]): Stored {
  const { shape, metadata } = stored;
  if (!lengths) {
    checkSpacing(spacingOf(stored).toReversed(), shape.length, "its spacing");
    return stored;
  }
  if (lengths.length !== 1 && lengths.length !== shape.length) {
    const wanted = `one length for each of its ${shape.length} axes, or one for all`;
    throw new FlowError("INVALID_OPTION", `\`spacing\` must give ${wanted}, got ${describe(lengths)}`);
  }
  const { unit, convert } = inUnitOf(stored, lengths);
  const spacing = shape.map((_, axis) => convert(lengths[axis] ?? lengths[0], "spacing"));
  checkSpacing(spacing, shape.length, "`spacing`");
  return { ...stored, spacing: spacing.toReversed(), metadata: { ...metadata, unit } };
}

/** What a file is taken for: one subject for each time point or layer of segments, and usually just one. */
export interface Input {
  subjects: Subject[];
  along?: Series["along"];
  /** The name of a picture or a table of one subject: "plot-2.svg" where there are several, and else the name itself. */
  pathFor(path: string, index: number): string;
  /** The file of an option, on the cells of one subject. It has one grid for all of them, or one for each. */
  readOnto(path: string, index: number): Promise<Stored>;
  /** Refuses, before the work, an output that could not hold the results. */
  checkOutput(path: string | undefined, format?: string, subjects?: readonly Subject[]): Promise<void>;
  /** Writes one restored grid for each subject. */
  write(path: string, results: readonly Grid[], format?: string): Promise<void>;
}

/** Reads a file as masks, fields or labels, and says which. */
export async function readLayers(path: string, settings: InputSettings, onNote?: Note): Promise<Input> {
  const name = nameOfInput(path);
  const { provenance, ...series } = await openInput(path, settings, async (arrays) => ({
    provenance: provenanceOf(arrays, settings.layer),
    ...(await layersOf(arrays, settings)),
  }));
  const subjects = await about(name, () =>
    interpretLayers(
      { ...series, layers: series.layers.map((stored) => withSpacing(stored, settings.spacing)) },
      settings,
    ),
  );
  // A time point that is empty says least about the others.
  const { grid, description } = subjects.find((subject) => subject.kind !== "mask" || subject.side) ?? subjects[0];
  const { length } = subjects;
  const several = length > 1 ? `${length} ${series.along === "L" ? "layers" : "time points"} of ` : "";
  onNote?.(`${name}: ${several}${sizeOf(grid)}, taken ${length > 1 ? "one by one " : ""}as ${description}`);
  for (const note of new Set(subjects.flatMap(({ notes }) => notes ?? []))) onNote?.(`${name}: ${note}`);
  if (grid.shape.length > 3)
    onNote?.(`${name}: all ${grid.shape.length} axes are taken for space; \`axes\` says what else they are`);

  const { along, order, keyValues } = series;
  const seriesOf = (layers: readonly Grid[]): Series => ({ layers, along, order, keyValues });
  return {
    subjects,
    along,
    pathFor: (other, index) =>
      length > 1
        ? other.replace(
            /((\.ome|\.seg)?\.\w+)?(\.gz)?$/i,
            `-${String(index).padStart(String(length - 1).length, "0")}$&`,
          )
        : other,

    async readOnto(other, index) {
      const stored = await readFrom(other, { maxBytes: settings.maxBytes }, (arrays) => {
        const count = layerCountOf(arrays[0]);
        if (count > 1 && count !== length && settings.layer === undefined) {
          throw ambiguous(`it holds ${layersInWords(arrays)}, and ${name} has ${length}`);
        }
        return chooseLayer(arrays, count > 1 ? (settings.layer ?? index) : undefined);
      });
      // The two files are compared as they are stored, whatever spacing the user gives the input.
      return about(other, () => laidOnto(stored, series.layers[index], name));
    },

    async checkOutput(output, format, worked = subjects) {
      checkFormatFlag(output, format);
      if (output === undefined) return;
      const target = isStandardOutput(output) ? nameInFormat(format ?? usualFormat(grid)) : output;
      const like = seriesOf(worked.map((subject) => likeResult(subject, target)));
      await (target === output
        ? checkSeriesOutput(output, like)
        : about("cannot write standard output", () => checkSeries(target, like)));
      if (target === output) await checkNothingLost(output, provenance);
    },

    async write(output, results, format) {
      if (!isStandardOutput(output))
        return disk.writeSeries(output, seriesOf(results), (file) => checkNothingLost(file, provenance));
      await writeStandardOutput(await encodeSeries(seriesOf(results), format ?? usualFormat(grid)));
    },
  };
}

export function checkFormatFlag(output: string | undefined, format: string | undefined): void {
  if (isStandardOutput(output)) checkStandardOutput();
  else if (format !== undefined && !output?.toLowerCase().endsWith(format.toLowerCase())) {
    const cause = `\`format\` is for standard output, which is \`output: "-"\``;
    throw new FlowError("CONFLICTING_OPTIONS", `${cause}; the format of a file is its ending`);
  }
}

const USUAL_FORMATS: Readonly<Record<string, string>> = {
  PNG: "png",
  JPEG: "png",
  TIFF: "tif",
  NIfTI: "nii.gz",
  Analyze: "nii.gz",
  MetaImage: "mha",
  MGH: "mgz",
  VTK: "vti",
  NPY: "npy",
  NPZ: "npz",
};

/** Standard output is in the input's format, or else in NRRD, which holds any grid. */
function usualFormat(grid: Grid): string {
  return USUAL_FORMATS[metadataOf(grid).format ?? ""] ?? "nrrd";
}

/** The one subject of a file. Of several, `layer` must choose. */
export async function readSubject(path: string, settings: InputSettings, onNote?: Note): Promise<Subject> {
  return onlySubject(await readLayers(path, settings, onNote), path);
}

export function onlySubject({ subjects, along }: Input, path: string): Subject {
  if (subjects.length === 1) return subjects[0];
  const held = `${subjects.length} ${along === "L" ? "layers of overlapping segments" : "time points"}`;
  const remedy = `choose one with \`layer\`, from 0 to ${subjects.length - 1}`;
  throw new FlowError("AMBIGUOUS_FILE", `${nameOfInput(path)}: it holds ${held}; ${remedy}`);
}

/** "122 × 101 × 30 cells of 3 × 3 × 3 mm", with x first. */
export function sizeOf(grid: Omit<Grid, "data">): string {
  const crossed = (lengths: readonly number[]): string =>
    lengths
      .map((length) => Number(length.toPrecision(7)))
      .reverse()
      .join(" × ");
  const cell = grid.spacing && ` of ${crossed(grid.spacing)} ${unitOf(grid) ?? ""}`.trimEnd();
  return `${crossed(grid.shape)} cells${cell ?? ""}`;
}
