/** The options of `mcflow grains`. */
import type { FoundGrains } from "../../grains/scan.js";
import type { PhaseReport } from "../../io/interpret/report.js";
import type { Declarations } from "../options/option.js";
import {
  type InputSettings,
  inputOptions,
  type MachineSettings,
  machineOptions,
  type Outputs,
  outputOptions,
  scanOptions,
} from "../options/shared.js";
import { type RunOutputs, runOptions } from "../run/options.js";
import { type CrystalOutputs, crystalOutputOptions } from "./options.js";

export type ScanSettings = Pick<InputSettings, keyof typeof scanOptions | "spacing" | "member" | "maxBytes">;

export interface GrainsSettings
  extends ScanSettings,
    CrystalOutputs,
    Omit<Outputs, "csv">,
    Pick<RunOutputs, "colourBy" | "charts">,
    MachineSettings {}

export interface GrainsSummary {
  /** How many there are. */
  grains: number;
  phases: PhaseReport[];
  cells: FoundGrains["cells"];
}

const { spacing, member, maxBytes } = inputOptions;
export const readingOptions: Declarations<ScanSettings> = { ...scanOptions, spacing, member, maxBytes };

export const grainsOptions: Declarations<GrainsSettings> = {
  output: { ...outputOptions.output, help: "the grains: .ang, .ctf or .vti with their crystals, or any map of labels" },
  format: outputOptions.format,
  ...crystalOutputOptions,
  plot: { ...outputOptions.plot, help: "a picture of the grains: .svg or .png" },
  colourBy: runOptions.colourBy,
  charts: { ...runOptions.charts, help: "the distributions of sizes, neighbours and misorientations: .svg or .png" },
  mesh: { ...outputOptions.mesh, help: "the boundaries: .geojson or .svg in 2D, and a mesh in 3D" },
  ...readingOptions,
  ...machineOptions,
};
