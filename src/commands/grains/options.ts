import { FlowError } from "../../core/errors.js";
import { oneOf, positive } from "../../core/options.js";
import type { Orientations } from "../../crystals/orientations.js";
import { SYMMETRIES, type Symmetry } from "../../crystals/symmetry.js";
import { materialChecks } from "../../flows/multiphase/material-checks.js";
import type { Twins } from "../../flows/types.js";
import type { LabelName } from "../../io/interpret/legend.js";
import { type Declarations, fileName, group, type Option, OUTPUT } from "../options/option.js";
import { parseNumber } from "../options/text.js";

/** Plain JSON, in which a string is the name of a file, and labels are ids or names. */
export interface GrainSettings {
  tension?: number | string;
  mobility?: number | string;
  energy?: string;
  /** A table, or a map that holds orientations. Without it they are those of the input. */
  orientations?: string;
  symmetry?: Symmetry;
  cutoff?: number;
  twins?: Twins | boolean;
  mobilityLaw?: Orientations["mobility"];
  /** Tensions, mobilities, energies and times are in SI units, whatever the unit of the map. */
  units?: "si";
  /** The name of a phase stands for all its grains. */
  frozen?: LabelName[];
  fill?: LabelName[];
  splitIds?: boolean;
  /** A label, or "none". */
  background?: LabelName;
}

const table: Option = { value: "<file>", kind: "input", check: fileName };

function parseTwins(text: string): Twins {
  const shares = text.trim().split(/\s*[,;]\s*|\s+/);
  if (shares.length === 2) return { tension: parseNumber(shares[0]), mobility: parseNumber(shares[1]) };
  throw new FlowError("INVALID_OPTION", "It must stand alone after the input, or have two shares such as 0.05,0.01.");
}

/** `tension` and `mobility` are declared with the flow, as one shape has them too. */
export const grainOptions: Declarations<Omit<GrainSettings, "tension" | "mobility">> = group(
  "Grains",
  {
    orientations: { ...table, help: "a CSV of label,phi1,Phi,phi2 in degrees, or a map that holds orientations" },
    symmetry: {
      value: "<name>",
      kind: "word",
      check: oneOf(...SYMMETRIES),
      help: "of the crystals: cubic, hexagonal, none, or a Laue class such as 4/mmm",
    },
    cutoff: {
      value: "<degrees>",
      kind: "number",
      check: positive,
      help: "the misorientation above which all tensions are equal (default: 15)",
    },
    twins: {
      value: "[tension,mobility]",
      parse: parseTwins,
      check: materialChecks.twins,
      help: "give Σ3 boundaries these shares of the tension and the mobility (alone: 0.05,0.01)",
    },
    mobilityLaw: {
      value: "<name>",
      kind: "word",
      check: oneOf("constant", "humphreys"),
      help: "constant, or humphreys, which slows boundaries of low angle (default: constant)",
    },
    units: {
      value: "<system>",
      kind: "word",
      check: oneOf("si"),
      help: "si: tensions in J/m², mobilities in m⁴/(J·s), energies in J/m³ and times in s",
    },
    energy: { ...table, help: "a CSV of label,energy: the energy stored in each volume" },
    frozen: { value: "<labels>", kind: "labels", help: "labels or phases whose cells never change, such as pores" },
    fill: {
      value: "<labels>",
      kind: "labels",
      inBlocks: false,
      help: "labels of unindexed cells, which go to the nearest grain",
    },
    splitIds: { inBlocks: false, help: "give each body an id of its own" },
    background: { value: "<label>", kind: "label", help: "what plots and meshes leave out, or none (default: 0)" },
  },
  { inBlocks: true },
);

export interface CrystalOutputs {
  /** A CSV of each grain's id in the input, phase, orientation and volume. */
  table?: string;
  /** DAMASK's materials. `output` is then its grid. */
  material?: string;
}

export const crystalOutputOptions: Declarations<CrystalOutputs> = group(OUTPUT, {
  table: { value: "<file>", kind: "output", help: "each grain's phase, orientation and volume, as CSV" },
  material: { value: "<file>", kind: "output", help: "DAMASK's material.yaml, for the grid that -o names: a .vti" },
});
