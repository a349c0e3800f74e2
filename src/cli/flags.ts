/** The flags that several commands share. Each is an option of the library in kebab case, and is checked there. */
import { type Command, InvalidArgumentError } from "commander";

const NUMBER = /^[+-]?(\d+\.?\d*|\.\d+)(e[+-]?\d+)?$/i;
const BYTE_PREFIXES = "kmgt";

/** Text that was copied from a document may have other forms of its digits, spaces and minus signs. */
function plain(text: string): string {
  return text.normalize("NFKC").replaceAll("\u2212", "-").trim();
}

export function parseNumber(text: string): number {
  if (NUMBER.test(plain(text))) return Number(plain(text));
  throw new InvalidArgumentError("It must be a number such as 12, 0.5 or 1e3, with no unit and no comma.");
}

function parseNumberOrWord(text: string): number | string {
  return NUMBER.test(plain(text)) ? parseNumber(text) : text;
}

/** Ids or names with commas between them. A flag that is given again adds to its list. */
export function parseLabels(text: string, earlier: (number | string)[] = []): (number | string)[] {
  const items = text
    .split(/[,;]/)
    .flatMap((item) => (/^[\s\d+-]+$/.test(plain(item)) ? plain(item).split(/\s+/) : item.trim()));
  if (items.includes("")) throw new InvalidArgumentError("It must be labels with commas between them, such as 1,5.");
  return [
    ...earlier,
    ...items.map((item) => (NUMBER.test(item) && Number.isSafeInteger(Number(item)) ? Number(item) : item)),
  ];
}

export function parseSpacing(text: string): number[] {
  const parts = plain(text).split(/\s*[,x×]\s*|\s+/i);
  if (parts.every((part) => NUMBER.test(part))) return parts.map(Number);
  throw new InvalidArgumentError("It must be lengths with commas between them, such as 0.5,0.5,2.");
}

/** 500000000, 500M, 0.5GB or 512MiB. */
function parseBytes(text: string): number {
  const [, digits, prefix = "", binary] = /^(.*?)\s*(?:([kmgt])(i)?)?b?$/.exec(plain(text).toLowerCase()) ?? [];
  if (!NUMBER.test(digits)) throw new InvalidArgumentError("It must be a size such as 500000000, 500MB or 2GiB.");
  return Number(digits) * (binary ? 1024 : 1000) ** (prefix ? BYTE_PREFIXES.indexOf(prefix) + 1 : 0);
}

/** The flags of `InputSettings`. */
export function addInputFlags(command: Command): Command {
  return command
    .optionsGroup("Input:")
    .option("--as <kind>", "mask, field or labels (default: by its values)")
    .option("--inside <side>", "which side is the shape: dark, light or a value", parseNumberOrWord)
    .option("--level <value>", "the grey at which to cut an image into a mask", parseNumber)
    .option("--spacing <x,y,z>", "the size of a cell, in place of the file's own", parseSpacing)
    .option("--layer <index>", "which time point, channel or layer of segments, from 0", parseNumber)
    .option("--member <name>", "which array of an NPZ archive")
    .option("--max-bytes <size>", "the most that a file may inflate to (default: 2GiB)", parseBytes);
}

export function addMachineFlags(command: Command): Command {
  return command
    .optionsGroup("Machine:")
    .option("--backend <name>", "auto, native, ffi or wasm (default: auto)")
    .option("--threads <count>", "the most threads to use (default: all cores)", parseNumber)
    .option("--max-memory <size>", "refuse a job that needs more, such as 4GB", parseBytes);
}

/** The flags of a flow and of its input. What commander makes of them are `FileSettings`. */
export function addFlowFlags(command: Command): Command {
  command
    .optionsGroup("Flow:")
    .requiredOption("--time <time>", "how long the flow runs, in units of length² (required)", parseNumber)
    .option("--tolerance <length>", "the error allowed in the boundary; picks the high-order scheme", parseNumber)
    .option("--kernel <name|file>", "explicit, implicit, heat, or a file of weights")
    .option("--time-step <time>", "the longest step", parseNumber)
    .option("--redistancing <name>", "average, plus, minus or closestPoint", (name) => name.replace("-p", "P"))
    .option("--band <length>", "distances are clamped to this", parseNumber)
    .option("--strip <length>", "only cells this close to the other side are sources", parseNumber)
    .option("--sigma <length>", "the width of the tanh profile", parseNumber)
    .option("--forcing <speed|file>", "an outward speed added to the flow", parseNumberOrWord)
    .option("--keep-volume <which>", "total, or each body or label")
    .option("--keep-inside <file>", "a mask of cells that stay inside")
    .option("--keep-outside <file>", "a mask of cells that stay outside")
    .option("--max-shift <length>", "only cells this close to the first boundary may change", parseNumber)
    .option("--boundary <walls>", "neumann or periodic (default: neumann)");
  return addInputFlags(addMachineFlags(command));
}

/** The outputs that a flow shares with smoothing. */
export function addOutputFlags(command: Command): Command {
  return command
    .option("--plot <file>", "a picture: .svg, .png or an animated .gif; or contours as .geojson")
    .option("--csv <file>", "the measures over time")
    .option("--mesh <file>", "the final boundary: .stl, .ply, .obj or .glb in 3D, .geojson or .svg in 2D")
    .option("--json", "print the summary as JSON")
    .option("-q, --quiet", "print no notes and no progress");
}

export interface OutputFlags {
  output?: string;
  plot?: string;
  csv?: string;
  mesh?: string;
  json?: boolean;
  quiet?: boolean;
}
