/** The options of `run`, and what can be said of them before any file is read. */
import { FlowError } from "../../core/errors.js";
import type { Grid } from "../../core/grid.js";
import { oneOf, positive, positiveInteger } from "../../core/options.js";
import type { Progress } from "../../core/plan.js";
import type { FlowOptions } from "../../flows/types.js";
import type { BackendName } from "../../kernels/contract.js";
import { type CrystalOutputs, crystalOutputOptions, type GrainSettings, grainOptions } from "../grains/options.js";
import type { BeforeAndAfter } from "../label-statistics.js";
import { type Declarations, group, OUTPUT, split } from "../options/option.js";
import {
  type BlockOptions,
  blockOptions,
  boundary,
  type InputSettings,
  inputOptions,
  type MachineSettings,
  machineOptions,
  type Outputs,
  outputOptions,
} from "../options/shared.js";
import { parseNumberOrWord, parseWord } from "../options/text.js";
import { checkRounding, type MediumSettings, mediumOptions, optionOfOneShape } from "./medium.js";

export const KERNELS = ["explicit", "implicit", "heat"];

export type GridOption = "kernel" | "forcing" | "tension" | "mobility" | "keepInside" | "keepOutside";

/** The name of a file may stand for a grid. */
export interface FlowSettings
  extends MediumSettings,
    Omit<FlowOptions, GridOption | keyof MachineSettings | "anisotropy" | "checkpoint" | "signal" | "onProgress"> {
  kernel?: string | Grid;
  forcing?: number | string | Grid;
  keepInside?: string | Grid;
  keepOutside?: string | Grid;
}

export interface RunOutputs extends Outputs, CrystalOutputs {
  /** The time between frames. */
  every?: number;
  /** A name for each frame, with %d or %04d for its number. */
  frames?: string;
  charts?: string;
  colourBy?: "label" | "x" | "y" | "z";
  checkpoint?: string | FlowOptions["checkpoint"];
  checkpointEvery?: number;
}

export interface RunSettings
  extends RunOutputs,
    FlowSettings,
    Omit<GrainSettings, keyof MediumSettings>,
    MachineSettings,
    InputSettings,
    BlockOptions {}

export const flowOptions: Declarations<FlowSettings> = group(
  "Flow",
  {
    time: { value: "<time>", kind: "number", isRequired: true, help: "how long the flow runs, in units of length²" },
    tolerance: {
      value: "<length>",
      kind: "length",
      inBlocks: false,
      help: "the error allowed in the boundary; picks the high-order scheme",
    },
    refine: {
      value: "<factor>",
      kind: "number",
      inBlocks: false,
      help: "subdivide cells: of labels by this, and with --tolerance by at most this",
    },
    kernel: {
      value: "<name|file>",
      kind: "input",
      words: KERNELS,
      parse: (name) => (KERNELS.includes(parseWord(name)) ? parseWord(name) : name),
      help: "explicit, implicit, heat, or a file of weights",
    },
    timeStep: { value: "<time>", kind: "number", help: "the longest step" },
    redistancing: {
      value: "<name>",
      parse: (name) => parseWord(name).replace(/[-_ ]?point/, "Point"),
      help: "average, plus, minus, closestPoint or profile",
    },
    band: { value: "<length>", kind: "length", help: "distances are clamped to this" },
    strip: { value: "<length>", kind: "length", help: "only cells this close to the other side are sources" },
    sigma: { value: "<length>", kind: "length", help: "the width of the tanh profile" },
    forcing: {
      value: "<speed|file>",
      kind: "input",
      parse: parseNumberOrWord,
      help: "an outward speed added to the flow",
    },
    ...mediumOptions,
    keepVolume: { value: "<which>", kind: "word", inBlocks: false, help: "total, or each body or label" },
    keepInside: { value: "<file>", kind: "input", help: "a mask of cells that stay inside" },
    keepOutside: { value: "<file>", kind: "input", help: "a mask of cells that stay outside" },
    maxShift: { value: "<length>", kind: "length", help: "only cells this close to the first boundary may change" },
    boundary,
  },
  { inBlocks: true },
);

const runOutputOptions: Declarations<RunOutputs> = group(OUTPUT, {
  ...outputOptions,
  ...crystalOutputOptions,
  every: {
    value: "<time>",
    kind: "number",
    check: positive,
    help: "the time between the frames of --plot, --csv, --charts and --frames",
  },
  frames: {
    value: "<pattern>",
    kind: "output",
    help: "a grid or a mesh for each frame, such as frame-%04d.npy, or NAME.pvd",
  },
  charts: { value: "<file>", kind: "output", help: "the growth of grains and their distributions: .svg or .png" },
  colourBy: {
    value: "<what>",
    kind: "word",
    check: oneOf("label", "x", "y", "z"),
    help: "label, or the direction of the crystals along x, y or z",
  },
  checkpoint: { value: "<file>", kind: "output", help: "save the run there as it goes, and go on from there" },
  checkpointEvery: {
    value: "<steps>",
    kind: "number",
    check: positiveInteger,
    help: "the steps between checkpoints (default: 5 seconds)",
  },
});

export const runOptions: Declarations<RunSettings> = {
  ...runOutputOptions,
  ...flowOptions,
  ...grainOptions,
  ...machineOptions,
  ...inputOptions,
  ...blockOptions,
};

export interface RunSummary extends Progress {
  extinct: boolean;
  backend: BackendName;
  /** Of the shape, or of all labels but the background. */
  volume: BeforeAndAfter;
  /** How many labels there are, the background among them. */
  labels?: BeforeAndAfter;
  /** How many arose, with `nucleation`. */
  nuclei?: number;
  estimatedError?: number;
  warning?: string;
  /** Of each time point or layer of segments, where there are several. The rest is then their total. */
  layers?: RunSummary[];
  /** How many blocks it went in, if it did. */
  blocks?: number;
}

export interface PartedSettings {
  reading: InputSettings;
  grains: GrainSettings;
  flow: FlowSettings;
  crystal: Pick<MediumSettings, "anisotropy" | "rounding">;
  machine: MachineSettings;
  checkpoint?: FlowOptions["checkpoint"];
  /** Only a number as `tension` or `mobility` speaks for labels, so a file that cannot hold any is one shape. */
  mayBeShape: boolean;
}

/** Labels have none of these. */
const OF_ONE_SHAPE = ["tolerance", "forcing", "sigma", "keepInside", "keepOutside", "inside", "level"] as const;

/** Parts the settings by what they concern. Those of grains say that the file holds labels, even if it has only two. */
export function partSettings(settings: RunSettings): PartedSettings {
  const [[reading], [grains]] = [split(settings, inputOptions), split(settings, grainOptions)];
  const [medium, flow] = split(split(settings, flowOptions)[0], mediumOptions);
  const { anisotropy, rounding, ...coefficients } = medium;
  checkRounding(medium);
  const [option] = [
    ...Object.keys(grains),
    ...(["charts", "colourBy", "table", "material"] as const).filter((name) => settings[name]),
  ];
  const ofShape =
    reading.as === "mask" || reading.as === "field" ? `\`as: "${reading.as}"\`` : optionOfOneShape(medium);
  if (option !== undefined && ofShape !== undefined) {
    throw new FlowError("CONFLICTING_OPTIONS", `\`${option}\` is for labels, and has no meaning with ${ofShape}`);
  }
  const isOpen = option === undefined && reading.as === undefined;
  const isShape = ofShape !== undefined || (isOpen && OF_ONE_SHAPE.some((name) => settings[name] !== undefined));
  const given = isShape ? [] : Object.values(coefficients);
  const { checkpoint, checkpointEvery: everySteps } = settings;
  if (everySteps !== undefined && typeof checkpoint !== "string")
    throw new FlowError("INVALID_OPTION", "`checkpointEvery` needs `checkpoint` FILE");
  return {
    reading: { ...reading, as: reading.as ?? (option === undefined && given.length === 0 ? undefined : "labels") },
    grains: isShape ? grains : ({ ...coefficients, ...grains } as GrainSettings),
    flow: isShape ? { ...flow, ...coefficients } : flow,
    crystal: { anisotropy, rounding },
    mayBeShape: isOpen && given.length > 0 && given.every((value) => typeof value === "number"),
    machine: split(settings, machineOptions)[0],
    checkpoint: typeof checkpoint === "string" ? { path: checkpoint, everySteps } : checkpoint,
  };
}
