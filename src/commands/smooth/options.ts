import type { CleaningSummary } from "../../cleaning/options.js";
import type { LabelName } from "../../io/interpret/legend.js";
import type { Change, MachineOptions, SmoothOptions } from "../../segmentation/types.js";
import { type Cleaning, cleaningOptions } from "../cleaning.js";
import type { BeforeAndAfter } from "../label-statistics.js";
import { type Declarations, group } from "../options/option.js";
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
import { parseLength, parseWord } from "../options/text.js";

export interface Smoothing
  extends Partial<
    Omit<SmoothOptions, keyof MachineOptions | keyof Cleaning | "only" | "lock" | "background" | "resample">
  > {
  only?: LabelName[];
  lock?: LabelName[];
  /** In the order x, y, z, or one length for all axes. */
  resample?: number[];
}

export interface SmoothSettings extends Outputs, Cleaning, Smoothing, MachineSettings, InputSettings, BlockOptions {
  output: string;
}

export const smoothingOptions: Declarations<Smoothing> = group("Smoothing", {
  radius: {
    value: "<length>",
    kind: "length",
    inBlocks: true,
    help: "the size of the features to remove, in the file's unit (default: 2 cells)",
  },
  keepVolume: {
    value: "<which>",
    parse: (which) => parseWord(which) !== "false" && parseWord(which),
    inBlocks: true,
    help: "total, each or false",
    negation: "let shapes shrink as they are smoothed",
  },
  maxShift: {
    value: "<length>",
    kind: "length",
    parse: (text) => (/^\s*(inf(inity)?|∞)\s*$/i.test(text) ? Infinity : parseLength(text)),
    inBlocks: true,
    help: "the most that a label may move (default: the radius; inf lifts it)",
  },
  only: { value: "<labels>", kind: "labels", inBlocks: true, help: "the labels to smooth, by id or name" },
  lock: { value: "<labels>", kind: "labels", inBlocks: true, help: "labels whose cells stay exactly as they are" },
  resample: { value: "<x,y,z>", kind: "lengths", help: "the spacing of the result, or one length for all axes" },
  boundary,
});

export const smoothOptions: Declarations<SmoothSettings> = {
  ...outputOptions,
  output: { ...outputOptions.output, isRequired: true },
  ...smoothingOptions,
  ...cleaningOptions,
  ...machineOptions,
  ...inputOptions,
  ...blockOptions,
};

export interface SmoothSummary {
  radius: number;
  /** What each step of cleaning did, if one was asked for. */
  cleaning?: CleaningSummary;
  /** How many cells changed their side or label, after cleaning and before any resampling. */
  changed: number;
  /** Of the shape, or of all labels but 0. */
  volume: BeforeAndAfter;
  /** How many labels there are, 0 among them. */
  labels?: BeforeAndAfter;
  /** The label with the lowest Dice coefficient. */
  worst?: { label: number | string; name?: string } & Pick<Change, "dice" | "hausdorff">;
  specksRemoved: number;
  pitsRemoved: number;
  /** Of each time point or layer of segments, where there are several. The rest is then their total. */
  layers?: SmoothSummary[];
  /** How many blocks it went in, if it did. */
  blocks?: number;
}
