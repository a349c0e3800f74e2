import type { LabelName } from "../../io/interpret/legend.js";
import type { MachineOptions, SurfaceOptions } from "../../segmentation/types.js";
import type { measuresOf } from "../../surface/mesh-measures.js";
import { type Declarations, group, OUTPUT } from "../options/option.js";
import {
  boundary,
  type InputSettings,
  inputOptions,
  type MachineSettings,
  machineOptions,
  output,
} from "../options/shared.js";

export interface Meshing extends Omit<SurfaceOptions, keyof MachineOptions | "only" | "background"> {
  only?: LabelName[];
  /** A label, or "none". */
  background?: LabelName;
}

export interface MeshSettings extends Meshing, MachineSettings, InputSettings {
  output: string;
  /** Of standard output. */
  format?: string;
  /** A file for each label. */
  split?: boolean;
}

export const meshingOptions: Declarations<Meshing> = group("Surfaces", {
  radius: {
    value: "<length>",
    kind: "length",
    help: "the size of the noise to remove (default: 0, only the cells' steps)",
  },
  simplify: { value: "<length>", kind: "length", help: "fewer triangles or points, within this of the full surface" },
  only: { value: "<labels>", kind: "labels", help: "the labels to write, by id or name" },
  background: { value: "<label>", kind: "label", help: "the label to leave out, or none (default: 0)" },
  triangles: {},
  boundary: {
    ...boundary,
    help: "neumann: labels are cut off flat at the box; open: they are rounded off (default: as for smooth)",
  },
  merge: {},
  interpolate: {},
  minVolume: {},
  keepLargest: {},
  fillHoles: {},
});

export const meshOptions: Declarations<MeshSettings> = {
  output: { ...output, isRequired: true, help: ".stl, .ply, .obj or .glb in 3D, .geojson or .svg in 2D" },
  format: { group: OUTPUT, value: "<ending>", kind: "word", help: "of standard output, which is -o -" },
  ...meshingOptions,
  split: { group: "Surfaces", help: "write NAME-LABEL.ext for each label" },
  ...machineOptions,
  ...inputOptions,
};

export interface MeshSummary {
  /** By id. In 2D a label has points for triangles, and its volume and surface are an area and a length. */
  labels: Record<string, { name?: string; file: string } & ReturnType<typeof measuresOf>>;
  files: string[];
}
