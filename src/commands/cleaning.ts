/** The cleaning that `smooth` and `mesh` share: its options, its summary, and the notes that suggest it. */
import type { Flaws } from "../cleaning/flaws.js";
import { type CleaningOptions, type CleaningSummary, cleaningChecks } from "../cleaning/options.js";
import { FlowError, mustBe } from "../core/errors.js";
import type { Grid } from "../core/grid.js";
import { expecting } from "../core/options.js";
import { type Label, surveyLabels } from "../core/region.js";
import { counted } from "../core/words.js";
import { type LabelName, type Legend, labelNamed, refuseName } from "../io/interpret/legend.js";
import type { SegmentationFile } from "../io/interpret/segmentation.js";
import type { Meaning } from "../io/interpret/subject.js";
import { idOf } from "../labels/table.js";
import { type Declarations, group, labelNames } from "./options/option.js";
import { parseLabels, parseVolume, parseWord } from "./options/text.js";
import { inUnitOf } from "./units.js";

export interface Cleaning extends Omit<CleaningOptions, "merge" | "minVolume"> {
  merge?: LabelName[][];
  /** In the file's unit, or as text with its own: "500mm3". */
  minVolume?: number | string;
}

const listsCheck = expecting(
  "an array of lists of labels, such as [[1, 2], [3, 4]]",
  (lists) => Array.isArray(lists) && lists.every((list) => Array.isArray(list) && list.length > 0),
);

export const cleaningOptions: Declarations<Cleaning> = group("Cleaning, which comes first", {
  merge: {
    value: "<labels>",
    parse(text, earlier: LabelName[][] = []) {
      if (parseLabels(text).length > 1) return [...earlier, parseLabels(text)];
      throw new FlowError("INVALID_OPTION", "It must be two labels or more with commas between them, such as 1,5.");
    },
    check(lists, name) {
      listsCheck(lists, name);
      for (const list of lists as unknown[]) labelNames(list, name);
    },
    inBlocks: true,
    help: "labels that become the first of them, by id or name; may be repeated",
  },
  interpolate: {
    value: "[axis]",
    parse(text) {
      const word = parseWord(text);
      if (/^([xyz]|true|false)$/.test(word)) return word.length === 1 ? word : word === "true";
      throw new FlowError("INVALID_OPTION", "It must be x, y or z. Without an axis, put it after the input.");
    },
    help: "fill labels in between the slices on which they were drawn, across x, y or z (default: found)",
  },
  minVolume: {
    value: "<volume>",
    parse: parseVolume,
    check(volume, name) {
      try {
        cleaningChecks.minVolume(typeof volume === "string" ? partsOf(volume)[0] : volume, name);
      } catch {
        throw mustBe("INVALID_OPTION", name, 'a volume of 0 or more, such as 20, "20mm3" or "0.5ml"', volume);
      }
    },
    inBlocks: true,
    help: "remove bodies with less volume, in the file's unit or as 0.5ml or 20mm3",
  },
  keepLargest: { inBlocks: true, help: "keep only the largest body of each label" },
  fillHoles: { inBlocks: true, help: "give the background that one label encloses to that label" },
});

function partsOf(volume: string): [value: number, unit: string, power: number] {
  const [, digits, unit, power] = /^([\d.e+-]+)(\D+)([23])$/.exec(String(parseVolume(volume))) ?? [];
  return [Number(digits ?? volume), unit, Number(power)];
}

/** `minVolume` in the unit of a grid. */
export function volumeIn(grid: Omit<Grid, "data">, volume: Cleaning["minVolume"]): number | undefined {
  if (typeof volume !== "string") return volume;
  const [value, unit, power] = partsOf(volume);
  if (!unit) return value;
  const axes = grid.shape.length;
  if (power === axes) return value * inUnitOf(grid).convert(`1${unit}`, "minVolume") ** power;
  throw mustBe(
    "INVALID_OPTION",
    "`minVolume`",
    `in a unit such as ${unit}${axes}, as the grid has ${axes} axes`,
    volume,
  );
}

/** What is known of one layer of a file when labels are named. */
export interface NamedLabels {
  legend: Legend;
  has(label: Label): boolean;
}

/**
 * The lists of `merge` for each layer. A label that the file names need not have cells, so that one list serves many
 * scans. The first of a list may be a new id.
 */
export function mergersIn(
  layers: readonly NamedLabels[],
  lists: Cleaning["merge"],
  file: string,
): (Label[][] | undefined)[] {
  for (const name of lists?.flatMap((list) => list.slice(1)) ?? []) {
    const isKnown = ({ legend, has }: NamedLabels): boolean => {
      const id = labelNamed(name, legend);
      return id !== undefined && (legend.get(id)?.name !== undefined || has(id));
    };
    if (!layers.some(isKnown)) refuseName("merge", name, file);
  }
  return layers.map(({ legend, has }) =>
    lists?.flatMap(([name, ...names]) => {
      const rest = names.flatMap((other) => labelNamed(other, legend) ?? []).filter(has);
      const first = labelNamed(name, legend);
      if (first !== undefined) return [[first, ...rest]];
      if (layers.every((layer) => labelNamed(name, layer.legend) === undefined)) refuseName("merge", name, file);
      if (rest.length === 0) return [];
      const cause = `\`merge\` names segments that lie in different layers of ${file}`;
      throw new FlowError("INVALID_OPTION", `${cause}, and each layer is worked on by itself`);
    }),
  );
}

/** Whoever merges labels takes the values for labels, even in a file that happens to have just one. */
export function meaningFor<Settings extends Meaning>(settings: Settings, { merge }: Cleaning): Settings {
  const { as, inside, level } = settings;
  if (!merge || as === "labels" || as === "boundaries") return settings;
  if ((as ?? inside ?? level) === undefined) return { ...settings, as: "labels" };
  const named = as ? `as: "${as}"` : inside === undefined ? "level" : "inside";
  throw new FlowError("CONFLICTING_OPTIONS", `\`merge\` needs labels, and \`${named}\` makes one shape of them`);
}

/** The library's options for each layer of a file. */
export function cleaningInEach(files: readonly SegmentationFile[], given: Cleaning): CleaningOptions[] {
  const { interpolate, keepLargest, fillHoles } = given;
  const layers = files.map(({ subject, legend }): NamedLabels => {
    const ids = new Set(given.merge ? Array.from(surveyLabels(subject.grid).keys(), idOf) : []);
    return { legend, has: (label) => ids.has(label) };
  });
  return mergersIn(layers, given.merge, files[0].path).map((merge, index) => ({
    merge,
    interpolate,
    minVolume: volumeIn(files[index].grid, given.minVolume),
    keepLargest,
    fillHoles,
  }));
}

/** Of several layers. It is undefined if no step was asked for. */
export function totalCleaning(layers: readonly (CleaningSummary | undefined)[]): CleaningSummary | undefined {
  const total: Record<string, Record<string, number | string | undefined>> = {};
  for (const [step, tally] of layers.flatMap((layer) => Object.entries(layer ?? {}))) {
    total[step] ??= {};
    for (const [name, value] of Object.entries(tally)) {
      const sum = total[step][name];
      total[step][name] = typeof value === "number" ? Number(sum ?? 0) + value : (sum ?? String(value));
    }
  }
  return Object.keys(total).length > 0 ? total : undefined;
}

export function cleaningInWords({
  merge,
  interpolate,
  minVolume,
  keepLargest,
  fillHoles,
}: CleaningSummary = {}): string[] {
  const bodies = (count: number, kind: string): string => `${count} ${kind} ${count === 1 ? "body" : "bodies"}`;
  const steps = [
    merge && { ...merge, words: `${counted(merge.labels, "label")} merged` },
    interpolate && {
      ...interpolate,
      words: interpolate.axis
        ? `${counted(interpolate.labels, "label")} filled in on ${counted(interpolate.slices, "slice")} across ${interpolate.axis}`
        : "no slices to fill in",
    },
    minVolume && { ...minVolume, words: `${bodies(minVolume.bodies, "small")} removed` },
    keepLargest && { ...keepLargest, words: `${bodies(keepLargest.bodies, "lesser")} removed` },
    fillHoles && { ...fillHoles, words: `${counted(fillHoles.bodies, "hole")} filled` },
  ];
  return steps.flatMap((step) => (step ? `${step.words} (${counted(step.cells, "cell")})` : []));
}

/** What a user should know of the flaws that cleaning has left, unless the options show that they know already. */
export function notesOn(
  { specks, skips, jitter }: Flaws,
  { minVolume, interpolate, radius = 0 }: CleaningOptions & { radius?: number },
): string[] {
  const round = (value: number): number => Number(value.toPrecision(2));
  const notes = [
    specks &&
      minVolume === undefined &&
      `${specks.bodies} specks hold ${round(100 * specks.share)}% of their labels' volume, and a radius adds the volume of ` +
        `those that it removes to the rest; \`minVolume: ${round(specks.minVolume)}\` takes them away with it`,
    skips &&
      !interpolate &&
      `${counted(skips.labels, "label")} ${skips.labels === 1 ? "is" : "are"} drawn on only about one slice in ${skips.step} ` +
        `across ${skips.axis}; \`interpolate\` fills in the others`,
    jitter &&
      radius < 0.8 * jitter.radius &&
      `the slices jitter: across ${jitter.axis}, contours jump by about ${round(jitter.by)} from one to the next, which ` +
        `leaves ridges; \`radius: ${round(jitter.radius)}\` evens them out`,
  ];
  return notes.filter((note) => typeof note === "string");
}
