/** The input of a command, and the way back from its results to a file like it. */
import { shearOf } from "../core/box.js";
import { checkSpacing } from "../core/check.js";
import { describe, FlowError } from "../core/errors.js";
import { type Grid, spacingOf } from "../core/grid.js";
import type { Wall, Walls } from "../core/walls.js";
import { chooseLayer, layerCountOf, layersInWords } from "../io/axes.js";
import { checkSeries, encodeSeries, nameInFormat } from "../io/encode.js";
import { about, ambiguous, type Contents, metadataOf, type Series, type Stored } from "../io/format.js";
import { usualEnding } from "../io/formats/table.js";
import { interpretLayers, layersOf } from "../io/interpret/layers.js";
import type { Subject } from "../io/interpret/subject.js";
import { laidOnto } from "../io/onto.js";
import type { Context } from "./command.js";
import { type Files, isStandardOutput, nameOfInput } from "./files.js";
import type { InputSettings } from "./options/shared.js";
import { inUnitOf } from "./units.js";
import { wallsOf } from "./walls.js";
import { sizeOf } from "./words.js";

/** Hands the arrays of a file, a folder or a stream to `choose`. */
export function openInput<T>(
  files: Files,
  path: string,
  settings: InputSettings,
  choose: (arrays: Contents[]) => Promise<T>,
): Promise<T> {
  return about(`cannot read ${nameOfInput(path)}`, async () => choose(await files.readArrays(path, settings)));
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

export function shearNotes(grid: Pick<Grid, "orientation">): string[] {
  const shear = Number(shearOf(grid).toPrecision(2));
  const taken = "volumes and the places of meshes allow for that, but curvature and distances take them for square";
  return shear > 0 ? [`its axes are ${shear}° from square, as with a tilted gantry; ${taken}`] : [];
}

/** What a file is taken for: one subject for each time point or layer of segments, and usually just one. */
export interface Input {
  subjects: Subject[];
  along?: Series["along"];
  /** The walls of the box: those that are given, or else those that the file asks for. */
  walls<Given extends Walls>(given: Given | undefined): Given | Wall[] | undefined;
  /** The name of a picture or a table of one subject: "plot-2.svg" where there are several, and else the name itself. */
  pathFor(path: string, index: number): string;
  /** The file of an option, on the cells of one subject. It has one grid for all of them, or one for each. */
  readOnto(path: string, index: number): Promise<Stored>;
  /** All time points of such a file, however many the input has. */
  readAllOnto(path: string): Promise<Stored[]>;
  /** Refuses, before the work, an output that could not hold the results. */
  checkOutput(path: string | undefined, format?: string, subjects?: readonly Subject[]): Promise<void>;
  /** Writes one restored grid for each subject. */
  write(path: string, results: readonly Grid[], format?: string): Promise<void>;
}

/** Reads a file as masks, fields or labels, and says which. If it cannot be what the settings say, `otherwise` is tried. */
export async function readLayers(
  path: string,
  settings: InputSettings,
  { files, onNote, holdings }: Context,
  otherwise?: InputSettings,
): Promise<Input> {
  const name = nameOfInput(path);
  const read = (open: (maxBytes?: number) => Promise<Series<Stored>>) =>
    holdings?.read(open, settings.maxBytes) ?? open(settings.maxBytes);
  const series = await read((maxBytes) =>
    openInput(files, path, { ...settings, maxBytes }, (arrays) => layersOf(arrays, settings)),
  );
  const interpreted = (meaning: InputSettings): Promise<Subject[]> =>
    about(name, () =>
      interpretLayers(
        { ...series, layers: series.layers.map((stored) => withSpacing(stored, settings.spacing)) },
        meaning,
      ),
    );
  const subjects = await interpreted(settings).catch((error) => {
    if (!otherwise || !(error instanceof FlowError)) throw error;
    return interpreted(otherwise);
  });
  for (const [index, subject] of subjects.entries()) holdings?.add(subject, series.layers[index]);
  // A time point that is empty says least about the others.
  const { grid, description } = subjects.find((subject) => subject.kind !== "mask" || subject.side) ?? subjects[0];
  const { length } = subjects;
  const several = length > 1 ? `${length} ${series.along === "L" ? "layers" : "time points"} of ` : "";
  onNote?.(`${name}: ${several}${sizeOf(grid)}, taken ${length > 1 ? "one by one " : ""}as ${description}`);
  for (const note of new Set(subjects.flatMap(({ notes }) => notes ?? []))) onNote?.(`${name}: ${note}`);
  for (const note of shearNotes(grid)) onNote?.(`${name}: ${note}`);
  if (grid.shape.length > 3)
    onNote?.(`${name}: all ${grid.shape.length} axes are taken for space; \`axes\` says what else they are`);

  const { along, order, keyValues } = series;
  const seriesOf = (layers: readonly Grid[]): Series => ({ layers, along, order, keyValues });
  return {
    subjects,
    along,
    walls: (given) => wallsOf(subjects, given, onNote && ((note) => onNote(`${name}: ${note}`))),
    pathFor: (other, index) =>
      length > 1
        ? other.replace(
            /((\.ome|\.seg)?\.\w+)?(\.gz)?$/i,
            `-${String(index).padStart(String(length - 1).length, "0")}$&`,
          )
        : other,

    async readOnto(other, index) {
      const choose = async (arrays: Contents[]): Promise<Series<Stored>> => {
        const count = layerCountOf(arrays[0]);
        if (count > 1 && count !== length && settings.layer === undefined) {
          throw ambiguous(`it holds ${layersInWords(arrays)}, and ${name} has ${length}`);
        }
        return { layers: [await chooseLayer(arrays, count > 1 ? (settings.layer ?? index) : undefined)] };
      };
      const [stored] = (await read((maxBytes) => openInput(files, other, { maxBytes }, choose))).layers;
      // The two files are compared as they are stored, whatever spacing the user gives the input.
      return about(other, () => laidOnto(stored, series.layers[index], name));
    },

    async readAllOnto(other) {
      const { layers } = await openInput(files, other, { maxBytes: settings.maxBytes }, (arrays) =>
        layersOf(arrays, {}),
      );
      return about(other, () => layers.map((stored) => laidOnto(stored, series.layers[0], name)));
    },

    async checkOutput(output, format, worked = subjects) {
      checkFormatFlag(files, output, format);
      if (output === undefined) return;
      const target = isStandardOutput(output) ? nameInFormat(format ?? usualEnding(metadataOf(grid).format)) : output;
      const like = seriesOf(worked.map((subject) => likeResult(subject, target)));
      await (target === output
        ? files.checkSeries(output, like)
        : about("cannot write standard output", () => checkSeries(target, like)));
    },

    async write(output, results, format) {
      if (!isStandardOutput(output)) return files.writeSeries(output, seriesOf(results));
      await files.write(output, await encodeSeries(seriesOf(results), format ?? usualEnding(metadataOf(grid).format)));
    },
  };
}

export function checkFormatFlag(files: Files, output: string | undefined, format: string | undefined): void {
  if (isStandardOutput(output)) files.checkWritable("-");
  else if (format !== undefined && !output?.toLowerCase().endsWith(format.toLowerCase())) {
    const cause = `\`format\` is for standard output, which is \`output: "-"\``;
    throw new FlowError("CONFLICTING_OPTIONS", `${cause}; the format of a file is its ending`);
  }
}

/** A grid that a format can hold just if it can hold the result. Only PNG minds the values. */
export function likeResult(subject: Subject, path: string): Grid {
  const withValues = /\.png(\.gz)?$/i.test(path);
  if (subject.kind === "field") {
    return withValues ? { ...subject.grid, data: new Float32Array(subject.grid.data.length).fill(-0.5) } : subject.grid;
  }
  if (!withValues) return subject.grid;
  return subject.kind === "mask" ? subject.restore(subject.grid.data) : subject.restore(subject.grid);
}

export function onlySubject({ subjects, along }: Input, path: string): Subject {
  if (subjects.length === 1) return subjects[0];
  const held = `${subjects.length} ${along === "L" ? "layers of overlapping segments" : "time points"}`;
  const remedy = `choose one with \`layer\`, from 0 to ${subjects.length - 1}`;
  throw new FlowError("AMBIGUOUS_FILE", `${nameOfInput(path)}: it holds ${held}; ${remedy}`);
}
