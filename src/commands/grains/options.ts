import { type Check, oneOf, positive } from "../../core/options.js";
import { SYMMETRIES, type Symmetry } from "../../crystals/symmetry.js";
import type { LabelName } from "../../io/interpret/legend.js";
import { type Declarations, fileName, group, type Option } from "../options/option.js";
import { parseNumberOrFile } from "../options/text.js";

/** Plain JSON, in which a string is the name of a file, and labels are ids or names. */
export interface GrainSettings {
  tension?: number | string;
  mobility?: number | string;
  energy?: string;
  /** A table, or a map that holds orientations. With `symmetry` or `cutoff` alone they are those of the input. */
  orientations?: string;
  symmetry?: Symmetry;
  cutoff?: number;
  frozen?: LabelName[];
  fill?: LabelName[];
  splitIds?: boolean;
  /** A label, or "none". */
  background?: LabelName;
}

const numberOrFile: Check = (value, name) => (typeof value === "string" ? fileName : positive)(value, name);
const byPair: Option = {
  value: "<number|file>",
  kind: "input",
  parse: parseNumberOrFile,
  check: numberOrFile,
  help: "of all boundaries, or a CSV of a,b,value",
};
const table: Option = { value: "<file>", kind: "input", check: fileName };

export const grainOptions: Declarations<GrainSettings> = group(
  "Grains",
  {
    tension: byPair,
    mobility: byPair,
    orientations: { ...table, help: "a CSV of label,phi1,Phi,phi2 in degrees, or a map that holds orientations" },
    symmetry: {
      value: "<name>",
      kind: "word",
      check: oneOf(...SYMMETRIES),
      help: "of the crystals: cubic, hexagonal or none",
    },
    cutoff: {
      value: "<degrees>",
      kind: "number",
      check: positive,
      help: "the misorientation above which all tensions are equal (default: 15)",
    },
    energy: { ...table, help: "a CSV of label,energy: the energy stored in each volume" },
    frozen: { value: "<labels>", kind: "labels", help: "labels whose cells never change, such as pores" },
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
