import type { Boundary, Orientation } from "../../core/grid.js";
import type { Report } from "../../io/interpret/report.js";
import { type Declarations, OUTPUT } from "../options/option.js";
import { boundary, type InputSettings, inputOptions } from "../options/shared.js";

export interface InfoSettings extends InputSettings {
  /** A CSV of each label's measures and neighbours. */
  table?: string;
  boundary?: Boundary;
  /** Reads the values of an OME-Zarr store too. */
  values?: boolean;
}

export const infoOptions: Declarations<InfoSettings> = {
  table: {
    group: OUTPUT,
    value: "<file>",
    kind: "output",
    help: "write each label's size, centroid and neighbours as CSV",
  },
  boundary: { ...boundary, group: OUTPUT, help: "for --table: neumann or periodic (default: neumann)" },
  ...inputOptions,
  values: { group: "Input", help: "read the values of an OME-Zarr store too" },
};

export interface FileReport extends Report {
  /** Where the file holds several grids: how many, what they are, and which one the rest describes. */
  layers?: { count: number; description: string; shown: number };
}

/** What the metadata of an OME-Zarr store say. */
export interface StoreReport {
  format: "OME-Zarr";
  version: number;
  type: string;
  axes: string[];
  layers: number;
  shape: number[];
  spacing: number[];
  /** The shape and the spacing with x first. */
  size: number[];
  cell: number[];
  unit?: string;
  orientation?: Orientation;
  chunks: readonly number[];
  levels: number;
  /** The names of the label images beside the image. */
  labelImages?: string[];
  labels?: { id: number | string; name?: string; colour?: readonly number[] }[];
}
