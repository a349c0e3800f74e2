/** The options that several commands share. */

import { type Check, expecting } from "../../core/options.js";
import type { ScanOptions } from "../../grains/scan.js";
import type { ReadOptions } from "../../io/read-grid.js";
import { SURFACE_FORMATS } from "../../render/surface-files.js";
import type { MachineOptions } from "../../segmentation/types.js";
import type { Length } from "../units.js";
import { type Declarations, group, type Option, OUTPUT } from "./option.js";
import { parseNumberOrWord, parseWord, plain } from "./text.js";

/** How to read an input file. */
export interface InputSettings extends ReadOptions {
  /** In the order x, y, z, in place of the file's own. One length serves for all axes. */
  spacing?: readonly Length[];
}

export const INPUT_HELP = "an image or a volume, a folder of slices or masks, or - for standard input";

export const scanOptions: Declarations<ScanOptions & Pick<ReadOptions, "frame">> = group("Scans", {
  threshold: {
    value: "<degrees>",
    kind: "number",
    help: "neighbouring cells that differ by less are of one grain (default: 5)",
  },
  minCells: { value: "<count>", kind: "number", help: "smaller grains go to their neighbours (default: 5)" },
  minPore: {
    value: "<count>",
    kind: "number",
    help: "unindexed regions of so many cells stay, as the label 0 (default: all are filled)",
  },
  fillFirst: { help: "fill unindexed cells before grains are found, so that they cut none in pieces" },
  frame: {
    value: "<name>",
    kind: "word",
    help: "turn the angles into the axes of the map: oxford, or edax1 to edax4 (default: as they are)",
  },
});

export const inputOptions: Declarations<InputSettings> = group("Input", {
  as: {
    value: "<kind>",
    kind: "word",
    inBlocks: true,
    help: "mask, field, labels, or boundaries between grains (default: by its values)",
  },
  inside: {
    value: "<side>",
    parse: (side) => parseNumberOrWord(parseWord(side)),
    inBlocks: true,
    help: "which side is the shape: dark, light or a value",
  },
  level: { value: "<value>", kind: "number", help: "the grey at which to cut an image into a mask" },
  spacing: {
    value: "<x,y,z>",
    kind: "lengths",
    check: expecting("an array of lengths", Array.isArray),
    inBlocks: true,
    help: "the size of a cell, in place of the file's own",
  },
  layer: {
    value: "<index>",
    kind: "number",
    inBlocks: true,
    help: "which time point, channel or layer of segments, from 0",
  },
  member: { value: "<name>", inBlocks: true, help: "which array of an NPZ, VTK, DREAM.3D or OME-Zarr file" },
  axes: {
    value: "<letters>",
    parse: (axes) => plain(axes).replace(/[\s,]/g, ""),
    help: "what the axes are, the slowest first, such as ZYX or TYX",
  },
  region: {},
  ...scanOptions,
  maxBytes: {
    value: "<size>",
    kind: "size",
    inBlocks: true,
    help: "the most that a file may inflate to (default: 2GiB)",
  },
});

export type MachineSettings = Pick<MachineOptions, "backend" | "threads" | "maxMemory">;

export const machineOptions: Declarations<MachineSettings> = group(
  "Machine",
  {
    backend: { value: "<name>", kind: "word", help: "auto, native, ffi or wasm (default: auto)" },
    threads: { value: "<count>", kind: "number", help: "the most threads to use (default: all cores)" },
    maxMemory: { value: "<size>", kind: "size", help: "refuse a job that needs more, such as 4GB" },
  },
  { inBlocks: true },
);

export interface BlockOptions {
  /** The cells of a block in the order x, y, z, or one length for all axes. */
  block?: number[];
  /** The URL of a Redis, whose workers compute the blocks. */
  redis?: string;
}

const blockCheck: Check = expecting(
  "whole numbers of cells, 1 or more",
  (sides) => Array.isArray(sides) && sides.every((side) => Number.isSafeInteger(side) && side > 0),
);

export const blockOptions: Declarations<BlockOptions> = group(
  "Larger than memory",
  {
    block: {
      value: "<x,y,z>",
      kind: "cells",
      check: blockCheck,
      help: "compute a .zarr in blocks of so many cells (default: if it does not fit)",
    },
    redis: {
      value: "<url>",
      check: expecting("a URL", (url) => typeof url === "string"),
      help: "hand the blocks to the workers of this Redis",
    },
  },
  { inBlocks: true },
);

/** The outputs that a flow shares with smoothing. */
export interface Outputs {
  /** The result, in the terms of the input. "-" is standard output. */
  output?: string;
  /** Of standard output. */
  format?: string;
  plot?: string;
  csv?: string;
  mesh?: string;
}

/** What decides whether a job goes in blocks. */
export type Divisible = BlockOptions & InputSettings & MachineSettings & Pick<Outputs, "output">;

export const output: Option = { short: "-o", value: "<file>", kind: "output", inBlocks: true, group: OUTPUT };

export const outputOptions: Declarations<Outputs> = group(OUTPUT, {
  output: { ...output, help: "the result, of the input's kind" },
  format: { value: "<ending>", kind: "word", help: "of standard output, which is -o - (default: the input's)" },
  plot: { value: "<file>", kind: "output", help: "a picture: .svg, .png or an animated .gif; or contours as .geojson" },
  csv: { value: "<file>", kind: "output", help: "the measures over time" },
  mesh: {
    value: "<file>",
    kind: "output",
    help: `the final boundary: ${SURFACE_FORMATS}`,
  },
});

export const boundary: Option = {
  value: "<walls>",
  kind: "word",
  inBlocks: (walls) => walls === "neumann",
  help: "neumann (they reflect), periodic, or open (default: neumann, or open where the file says that it is cropped)",
};

export const background: Option = {
  value: "<label>",
  kind: "label",
  help: "the label to leave out, or none (default: 0)",
};
