import type { CleaningSummary } from "../../cleaning/options.js";
import { oneOf } from "../../core/options.js";
import type { LabelName } from "../../io/interpret/legend.js";
import { COORDINATES, type Coordinates } from "../../render/meshes/placement.js";
import { SURFACE_FORMATS } from "../../render/surface-files.js";
import type { MachineOptions, SurfaceOptions } from "../../segmentation/types.js";
import type { measuresOf } from "../../surface/mesh-measures.js";
import { type Cleaning, cleaningOptions } from "../cleaning.js";
import { type Declarations, group, OUTPUT } from "../options/option.js";
import {
  background,
  boundary,
  type InputSettings,
  inputOptions,
  type MachineSettings,
  machineOptions,
  output,
} from "../options/shared.js";

export interface Meshing extends Omit<SurfaceOptions, keyof MachineOptions | keyof Cleaning | "only" | "background"> {
  only?: LabelName[];
  /** A label, or "none". */
  background?: LabelName;
}

export interface MeshSettings extends Cleaning, Meshing, MachineSettings, InputSettings {
  output: string;
  /** Of standard output. */
  format?: string;
  /** "pixels" counts cells from the corner of the first. */
  coordinates?: Coordinates;
  /** A file for each label. Its name takes the place of %s in `output`. */
  split?: boolean;
}

export const meshingOptions: Declarations<Meshing> = group("Surfaces", {
  radius: {
    value: "<length>",
    kind: "length",
    help: "the size of the noise to remove (default: 0, only the cells' steps)",
  },
  simplify: { value: "<length>", kind: "length", help: "fewer triangles or points, within this of the full surface" },
  triangles: { value: "<count>", kind: "number", help: "the most triangles in all, in place of --simplify" },
  only: { value: "<labels>", kind: "labels", help: "the labels to write, by id or name" },
  background,
  boundary: {
    ...boundary,
    help: "neumann: labels are cut off flat at the box; open: they are rounded off (default: as for smooth)",
  },
});

export const meshOptions: Declarations<MeshSettings> = {
  output: { ...output, isRequired: true, help: SURFACE_FORMATS },
  format: { group: OUTPUT, value: "<ending>", kind: "word", help: "of standard output, which is -o -" },
  ...meshingOptions,
  split: { group: "Surfaces", help: "write NAME-LABEL.ext for each label; %s in NAME is the label's name" },
  coordinates: {
    group: "Surfaces",
    value: "<kind>",
    kind: "word",
    check: oneOf(...COORDINATES),
    help: "world (default), or pixels from the corner of the first",
  },
  ...cleaningOptions,
  ...machineOptions,
  ...inputOptions,
};

export interface MeshSummary {
  /** By id. In 2D a label has points for triangles, and its volume and surface are an area and a length. All are in the input's unit. */
  labels: Record<string, { name?: string; file: string } & ReturnType<typeof measuresOf>>;
  /** In all that was written. A wall of a joint surface counts once here, and in `labels` for each of its sides. */
  triangles?: number;
  /** After `simplify` or `triangles` in 3D: how far the surfaces lie from the full ones. */
  distance?: number;
  files: string[];
  /** What each step of cleaning did, if one was asked for. */
  cleaning?: CleaningSummary;
}
