import { FlowError } from "../../core/errors.js";
import { type Check, nonNegative, oneOf, positive } from "../../core/options.js";
import type { Orientations } from "../../crystals/orientations.js";
import { SYMMETRIES, type Symmetry } from "../../crystals/symmetry.js";
import { materialChecks } from "../../flows/multiphase/material-checks.js";
import { nucleationCheck } from "../../flows/multiphase/nucleation.js";
import type { Nucleation, Twins } from "../../flows/types.js";
import type { LabelName } from "../../io/interpret/legend.js";
import { type Declarations, fileName, group, type Option, OUTPUT } from "../options/option.js";
import { parseLength, parseNumber, parseNumberOrFile, parseWord, plain } from "../options/text.js";
import { type Length, withoutUnit } from "../units.js";

/** Plain JSON, in which a string is the name of a file, and labels are ids or names. */
export interface GrainSettings {
  tension?: number | string;
  mobility?: number | string;
  /** A number is that of every grain. */
  energy?: number | string;
  /** In kelvin: a number, a table of times, or a grid's file. */
  temperature?: number | string;
  activationEnergy?: number;
  /** Its radius is a length, which may have a unit. */
  nucleation?: Omit<Nucleation, "radius"> & { radius?: Length };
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

const numberOrFile: Check = (value, name) => (typeof value === "string" ? fileName : positive)(value, name);
const valueOrTable: Option = { value: "<number|file>", kind: "input", parse: parseNumberOrFile, check: numberOrFile };
const table: Option = { value: "<file>", kind: "input", check: fileName };

function parseTwins(text: string): Twins {
  const shares = text.trim().split(/\s*[,;]\s*|\s+/);
  if (shares.length === 2) return { tension: parseNumber(shares[0]), mobility: parseNumber(shares[1]) };
  throw new FlowError("INVALID_OPTION", "It must stand alone after the input, or have two shares such as 0.05,0.01.");
}

/** Settings as name=value, or as JSON. A number alone is the count. A flag that is given again adds to them. */
function parseNucleation(text: string, earlier: object = {}): GrainSettings["nucleation"] {
  const parsers = { count: parseNumber, rate: parseNumber, radius: parseLength, sites: parseWord, seed: parseNumber };
  const bare = plain(text)
    .replace(/^\{|\}$|["']/g, "")
    .replace(/^\d+$/, "count=$&");
  const entries = bare
    .trim()
    .split(/\s*[,;]\s*|\s+(?=[a-z]+\s*[=:])/i)
    .map((item) => {
      const [, name = "", value] = /^([a-z]+)\s*[=:]\s*(.+)$/i.exec(item) ?? [];
      const key = name.toLowerCase() as keyof typeof parsers;
      if (Object.hasOwn(parsers, key)) return [key, parsers[key](value)];
      throw new FlowError(
        "INVALID_OPTION",
        "It must set some of count, rate, radius, sites and seed, as in count=20,radius=3.",
      );
    });
  return { ...earlier, ...Object.fromEntries(entries) };
}

function checkNucleation(value: unknown, name: string): void {
  const { radius } = (value ?? {}) as { radius?: Length };
  nucleationCheck(typeof radius === "string" ? { ...(value as object), radius: withoutUnit(radius) } : value, name);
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
    energy: { ...valueOrTable, help: "stored in each volume of all grains, or a CSV of label,energy" },
    temperature: {
      ...valueOrTable,
      inBlocks: isUniform,
      help: "in kelvin, a CSV of time,temperature, or a grid whose time points are spread over the run",
    },
    activationEnergy: {
      value: "<J/mol>",
      kind: "number",
      check: nonNegative,
      help: "mobilities are multiplied by exp(−this / RT)",
    },
    nucleation: {
      value: "<settings>",
      parse: parseNucleation,
      check: checkNucleation,
      inBlocks: false,
      help: "new grains in those with energy, such as count=20,rate=1e-5,radius=3,sites=boundaries,seed=1",
    },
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

/** Whether a temperature is a number or a table of times, and so the same everywhere. */
export function isUniform(temperature: unknown): boolean {
  return typeof temperature !== "string" || /\.(csv|tsv|txt|dat)$/i.test(temperature);
}
