/** The flags of maps of grains. What commander makes of them are `GrainSettings`. */
import { type Command, InvalidArgumentError } from "commander";
import { parseLabels, parseNumber } from "./flags.js";

/** An id, a name, or "none". */
export function parseBackground(text: string): number | string {
  const labels = parseLabels(text);
  if (labels.length > 1) throw new InvalidArgumentError("It must be one label, or none.");
  return /^(none|null)$/i.test(String(labels[0])) ? "none" : labels[0];
}

/** What looks like a number must be one. Anything else is the name of a file. */
function parseNumberOrFile(text: string): number | string {
  return /^[\p{Nd}\s.,+−-]+(e[+-]?\d+)?$/iu.test(text) ? parseNumber(text) : text;
}

export function addGrainFlags(command: Command): Command {
  return command
    .optionsGroup("Grains:")
    .option("--tension <number|file>", "of all boundaries, or a CSV of a,b,value", parseNumberOrFile)
    .option("--mobility <number|file>", "of all boundaries, or a CSV of a,b,value", parseNumberOrFile)
    .option("--orientations <file>", "a CSV of label,phi1,Phi,phi2 in degrees, or a map that holds orientations")
    .option("--symmetry <name>", "of the crystals: cubic, hexagonal or none", (name) => name.trim().toLowerCase())
    .option("--cutoff <degrees>", "the misorientation above which all tensions are equal (default: 15)", parseNumber)
    .option("--energy <file>", "a CSV of label,energy: the energy stored in each volume")
    .option("--frozen <labels>", "labels whose cells never change, such as pores", parseLabels)
    .option("--fill <labels>", "labels of unindexed cells, which go to the nearest grain", parseLabels)
    .option("--split-ids", "give each body an id of its own");
}
