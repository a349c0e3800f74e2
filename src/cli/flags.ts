/** The flags that several commands share. Each is an option of the library in kebab case, and is checked there. */
import { type Command, InvalidArgumentError } from "commander";
import { inJson, labelIn } from "../labels/table.js";
import { note, speakFor } from "./terminal.js";

const NUMBER = /^[+-]?(\d+\.?\d*|\.\d+)(e[+-]?\d+)?$/i;
const WITH_UNIT = /^(.*[\d.])\s*([pnuμmc]?m|microns?|å|in|inch)$/i;
const BYTE_PREFIXES = "kmgt";

/** Text that was copied from a document may have other forms of its digits, spaces and minus signs. */
function plain(text: string): string {
  return text.normalize("NFKC").replaceAll("\u2212", "-").trim();
}

export function parseNumber(text: string): number {
  if (NUMBER.test(plain(text))) return Number(plain(text));
  throw new InvalidArgumentError("It must be a number such as 12, 0.5 or 1e3, with no unit and no comma.");
}

/** The digits of an id that no number equals stay text. */
function parseNumberOrWord(text: string): number | string {
  if (/^-?\d+$/.test(plain(text))) return inJson(labelIn(plain(text)));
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

/** A word in any case. */
export function parseWord(text: string): string {
  return plain(text).toLowerCase();
}

/** A number in the file's unit, or text such as "3mm", which is converted once that unit is known. */
export function parseLength(text: string): number | string {
  const [, digits, unit] = WITH_UNIT.exec(plain(text)) ?? [];
  if (unit && NUMBER.test(digits)) return `${Number(digits)}${unit.toLowerCase().replace("μ", "u")}`;
  if (NUMBER.test(plain(text))) return Number(plain(text));
  throw new InvalidArgumentError("It must be a length such as 3, 0.5 or 3mm, with a point for decimals.");
}

/** Lengths along x, y and z. Where x or ; stands between them, or one would be 0, a comma is a decimal comma. */
export function parseSpacing(text: string): (number | string)[] {
  const typed = plain(text)
    .replace(/^[([]\s*|\s*[)\]]$/g, "")
    .replace(/(\d)\s+(?=[a-wμå])/gi, "$1");
  const hasDecimalCommas = !typed.includes(".") && (/[;x×*]|\w\s+\d/i.test(typed) || /^0,\d+\D*$/.test(typed));
  const parts = typed.split(hasDecimalCommas ? /\s*[;x×*]\s*|,?\s+/i : /\s*[,;x×*]\s*|\s+/i);
  const isLength = (part: string): boolean => NUMBER.test(WITH_UNIT.exec(part)?.[1] ?? part);
  const lengths = parts.map((part) => part.replace(",", "."));
  if (!lengths.every(isLength)) {
    throw new InvalidArgumentError("It must be one length, or one for each axis, such as 0.5,0.5,2 or 0.5x0.5x2mm.");
  }
  if (!hasDecimalCommas && /^\d+,\d+\D*$/.test(typed)) {
    const [pair, one] = [typed.replace(",", "x"), typed.replace(",", ".")];
    note(`warning: ${typed} is ambiguous, and is taken for the two lengths ${pair}; for one length, write ${one}`);
  }
  // A unit at the end is that of all.
  const [, , unit = ""] = WITH_UNIT.exec(lengths[lengths.length - 1]) ?? [];
  return lengths.map((length) => parseLength(NUMBER.test(length) ? length + unit : length));
}

/** 500000000, 500M, 0.5GB or 512MiB. */
function parseBytes(text: string): number {
  const [, digits, prefix = "", binary] = /^(.*?)\s*(?:([kmgt])(i)?)?b?$/.exec(plain(text).toLowerCase()) ?? [];
  if (!NUMBER.test(digits)) throw new InvalidArgumentError("It must be a size such as 500000000, 500MB or 2GiB.");
  return Number(digits) * (binary ? 1024 : 1000) ** (prefix ? BYTE_PREFIXES.indexOf(prefix) + 1 : 0);
}

export const INPUT_HELP = "an image or a volume, a folder of slices or masks, or - for standard input";

/** The flags of `InputSettings`. */
export function addInputFlags(command: Command): Command {
  return command
    .hook("preAction", speakFor)
    .optionsGroup("Input:")
    .option("--as <kind>", "mask, field, labels, or boundaries between grains (default: by its values)", parseWord)
    .option("--inside <side>", "which side is the shape: dark, light or a value", (side) =>
      parseNumberOrWord(parseWord(side)),
    )
    .option("--level <value>", "the grey at which to cut an image into a mask", parseNumber)
    .option("--spacing <x,y,z>", "the size of a cell, in place of the file's own", parseSpacing)
    .option("--layer <index>", "which time point, channel or layer of segments, from 0", parseNumber)
    .option("--member <name>", "which array of an NPZ, VTK, DREAM.3D or OME-Zarr file")
    .option("--axes <letters>", "what the axes are, the slowest first, such as ZYX or TYX", (axes) =>
      plain(axes).replace(/[\s,]/g, ""),
    )
    .option("--max-bytes <size>", "the most that a file may inflate to (default: 2GiB)", parseBytes);
}

export function addMachineFlags(command: Command): Command {
  return command
    .optionsGroup("Machine:")
    .option("--backend <name>", "auto, native, ffi or wasm (default: auto)", parseWord)
    .option("--threads <count>", "the most threads to use (default: all cores)", parseNumber)
    .option("--max-memory <size>", "refuse a job that needs more, such as 4GB", parseBytes);
}

/** The flags of a flow and of its input. What commander makes of them are `FileSettings`. */
export function addFlowFlags(command: Command): Command {
  command
    .optionsGroup("Flow:")
    .requiredOption("--time <time>", "how long the flow runs, in units of length² (required)", parseNumber)
    .option("--tolerance <length>", "the error allowed in the boundary; picks the high-order scheme", parseLength)
    .option(
      "--refine <factor>",
      "subdivide cells: of labels by this, and with --tolerance by at most this",
      parseNumber,
    )
    .option("--kernel <name|file>", "explicit, implicit, heat, or a file of weights", (name) =>
      /^(explicit|implicit|heat)$/.test(parseWord(name)) ? parseWord(name) : name,
    )
    .option("--time-step <time>", "the longest step", parseNumber)
    .option("--redistancing <name>", "average, plus, minus, closestPoint or profile", (name) =>
      parseWord(name).replace(/[-_ ]?point/, "Point"),
    )
    .option("--band <length>", "distances are clamped to this", parseLength)
    .option("--strip <length>", "only cells this close to the other side are sources", parseLength)
    .option("--sigma <length>", "the width of the tanh profile", parseLength)
    .option("--forcing <speed|file>", "an outward speed added to the flow", parseNumberOrWord)
    .option("--keep-volume <which>", "total, or each body or label", parseWord)
    .option("--keep-inside <file>", "a mask of cells that stay inside")
    .option("--keep-outside <file>", "a mask of cells that stay outside")
    .option("--max-shift <length>", "only cells this close to the first boundary may change", parseLength)
    .option("--boundary <walls>", "neumann or periodic (default: neumann)", parseWord);
  return addInputFlags(addMachineFlags(command));
}

/** The outputs that a flow shares with smoothing. */
export function addOutputFlags(command: Command): Command {
  return command
    .option("--format <ending>", "of standard output, which is -o - (default: the input's)", parseWord)
    .option("--plot <file>", "a picture: .svg, .png or an animated .gif; or contours as .geojson")
    .option("--csv <file>", "the measures over time")
    .option("--mesh <file>", "the final boundary: .stl, .ply, .obj or .glb in 3D, .geojson or .svg in 2D")
    .option("--json", "print the summary as JSON")
    .option("-q, --quiet", "print no notes and no progress");
}

export interface OutputFlags {
  output?: string;
  format?: string;
  plot?: string;
  csv?: string;
  mesh?: string;
  json?: boolean;
  quiet?: boolean;
}
