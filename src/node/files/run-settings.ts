/** The settings of a flow from a file, and what can be said of them before any file is read. */
import { FlowError } from "../../core/errors.js";
import { checkOptions } from "../../core/options.js";
import type { FlowOptions, FrameOptions } from "../../flows/types.js";
import { readChecks } from "../../io/read-grid.js";
import { schemes } from "../../run/job.js";
import { type GrainSettings, grainChecks } from "./grain-settings.js";
import { type InputSettings, splitSettings } from "./input.js";
import { withoutUnits } from "./units.js";

const GRID_OPTIONS = ["kernel", "forcing", "keepInside", "keepOutside"] as const;
const TABLE_OPTIONS = ["tension", "mobility", "energy", "orientations"] as const;
export const KERNELS = ["explicit", "implicit", "heat"];

export type GridOption = (typeof GRID_OPTIONS)[number];
type FileOption = GridOption | (typeof TABLE_OPTIONS)[number];

interface FlowSettings extends Partial<FrameOptions>, Omit<FlowOptions, GridOption | "signal" | "onProgress"> {
  kernel?: string;
  forcing?: number | string;
  keepInside?: string;
  keepOutside?: string;
}

/** The options of a flow and of its input as plain JSON, in which the name of a file stands for a grid or a table. */
export interface FileSettings extends InputSettings, GrainSettings, FlowSettings {}

/** The settings that name files to read, as pairs of option and path. */
export function optionFiles(settings: FileSettings): [FileOption, string][] {
  return [...GRID_OPTIONS, ...TABLE_OPTIONS].flatMap((name): [FileOption, string][] => {
    const value = settings[name];
    return typeof value === "string" && !(name === "kernel" && KERNELS.includes(value)) ? [[name, value]] : [];
  });
}

/**
 * Parts the settings by what they concern. Those of grains, and the options named in `alsoOfLabels`, say that the file
 * holds labels, even if it has only two.
 */
export function partSettings(
  settings: FileSettings,
  alsoOfLabels: readonly string[] = [],
): { reading: InputSettings; grains: GrainSettings; flow: FlowSettings } {
  const [reading, rest] = splitSettings(settings);
  const given = Object.entries(rest).filter(([, value]) => value !== undefined);
  const [grains, flow] = [true, false].map((isOfGrains) =>
    Object.fromEntries(given.filter(([name]) => Object.hasOwn(grainChecks, name) === isOfGrains)),
  );
  checkOptions(grains, grainChecks);
  const [option] = [...Object.keys(grains), ...alsoOfLabels];
  if (option !== undefined && (reading.as === "mask" || reading.as === "field")) {
    throw new FlowError(
      "CONFLICTING_OPTIONS",
      `\`${option}\` is for labels, and has no meaning with \`as: "${reading.as}"\``,
    );
  }
  const as = reading.as ?? (option === undefined ? undefined : "labels");
  return { reading: { ...reading, as }, grains, flow: flow as unknown as FlowSettings };
}

/** Checks what can be checked without reading a file. The other options of labels are among those of fields. */
export function checkFileSettings(settings: FileSettings): void {
  const { reading, flow } = partSettings(settings);
  const { spacing: _spacing, ...ofFile } = reading;
  checkOptions(ofFile, readChecks);
  const unread = optionFiles(flow).map(([name]) => [name, undefined]);
  schemes.field.checkOptions({ ...withoutUnits(flow), ...Object.fromEntries(unread) }, false);
}
