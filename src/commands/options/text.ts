/** The values of options, as people type and paste them. */
import { FlowError } from "../../core/errors.js";
import { inJson, labelIn } from "../../labels/table.js";

const NUMBER = /^[+-]?(\d+\.?\d*|\.\d+)(e[+-]?\d+)?$/i;
const WITH_UNIT = /^(.*[\d.])\s*([pnuμmc]?m|microns?|å|in|inch)$/i;
const BYTE_PREFIXES = "kmgt";

/** Text that was copied from a document may have other forms of its digits, spaces and minus signs. */
export function plain(text: string): string {
  return text.normalize("NFKC").replaceAll("\u2212", "-").trim();
}

export function parseNumber(text: string): number {
  if (NUMBER.test(plain(text))) return Number(plain(text));
  throw new FlowError("INVALID_OPTION", "It must be a number such as 12, 0.5 or 1e3, with no unit and no comma.");
}

/** The digits of an id that no number equals stay text. */
export function parseNumberOrWord(text: string): number | string {
  if (/^-?\d+$/.test(plain(text))) return inJson(labelIn(plain(text)));
  return NUMBER.test(plain(text)) ? parseNumber(text) : text;
}

/** Ids or names with commas between them. A flag that is given again adds to its list. */
export function parseLabels(text: string, earlier: (number | string)[] = []): (number | string)[] {
  const items = text
    .split(/[,;]/)
    .flatMap((item) => (/^[\s\d+-]+$/.test(plain(item)) ? plain(item).split(/\s+/) : item.trim()));
  if (items.includes(""))
    throw new FlowError("INVALID_OPTION", "It must be labels with commas between them, such as 1,5.");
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
  throw new FlowError("INVALID_OPTION", "It must be a length such as 3, 0.5 or 3mm, with a point for decimals.");
}

/** A number in the file's unit, or text such as "3mm3" or, for an area, "3um2". Millilitres become cubic centimetres. */
export function parseVolume(text: string): number | string {
  const typed = parseWord(text)
    .replace(/(ml|cc)$/, "cm3")
    .replace(/[uμ]l$/, "mm3");
  if (NUMBER.test(typed)) return Number(typed);
  const [, length = "", power] = /^(.*[^\d^*])(?:\^|\*\*)?([23])$/.exec(typed) ?? [];
  if (NUMBER.test(WITH_UNIT.exec(length)?.[1] ?? "")) return `${parseLength(length)}${power}`;
  throw new FlowError("INVALID_OPTION", "It must be a volume such as 20, 20mm3 or 0.5ml, with a point for decimals.");
}

/** Lengths along x, y and z. Where x or ; stands between them, or one would be 0, a comma is a decimal comma. */
export function parseSpacing(text: string, _earlier?: unknown, warn?: (warning: string) => void): (number | string)[] {
  const typed = plain(text)
    .replace(/^[([]\s*|\s*[)\]]$/g, "")
    .replace(/(\d)\s+(?=[a-wμå])/gi, "$1");
  const hasDecimalCommas = !typed.includes(".") && (/[;x×*]|\w\s+\d/i.test(typed) || /^0,\d+\D*$/.test(typed));
  const parts = typed.split(hasDecimalCommas ? /\s*[;x×*]\s*|,?\s+/i : /\s*[,;x×*]\s*|\s+/i);
  const isLength = (part: string): boolean => NUMBER.test(WITH_UNIT.exec(part)?.[1] ?? part);
  const lengths = parts.map((part) => part.replace(",", "."));
  if (!lengths.every(isLength)) {
    throw new FlowError(
      "INVALID_OPTION",
      "It must be one length, or one for each axis, such as 0.5,0.5,2 or 0.5x0.5x2mm.",
    );
  }
  if (!hasDecimalCommas && /^\d+,\d+\D*$/.test(typed)) {
    const [pair, one] = [typed.replace(",", "x"), typed.replace(",", ".")];
    warn?.(`warning: ${typed} is ambiguous, and is taken for the two lengths ${pair}; for one length, write ${one}`);
  }
  // A unit at the end is that of all.
  const [, , unit = ""] = WITH_UNIT.exec(lengths[lengths.length - 1]) ?? [];
  return lengths.map((length) => parseLength(NUMBER.test(length) ? length + unit : length));
}

/** 500000000, 500M, 0.5GB or 512MiB. */
export function parseBytes(text: string): number {
  const [, digits, prefix = "", binary] = /^(.*?)\s*(?:([kmgt])(i)?)?b?$/.exec(plain(text).toLowerCase()) ?? [];
  if (!NUMBER.test(digits))
    throw new FlowError("INVALID_OPTION", "It must be a size such as 500000000, 500MB or 2GiB.");
  return Number(digits) * (binary ? 1024 : 1000) ** (prefix ? BYTE_PREFIXES.indexOf(prefix) + 1 : 0);
}

/** An id, a name, or "none". */
export function parseLabel(text: string): number | string {
  const labels = parseLabels(text);
  if (labels.length > 1) throw new FlowError("INVALID_OPTION", "It must be one label, or none.");
  return /^(none|null)$/i.test(String(labels[0])) ? "none" : labels[0];
}

/** What looks like a number must be one. Anything else is the name of a file. */
export function parseNumberOrFile(text: string): number | string {
  return /^[\p{Nd}\s.,+−-]+(e[+-]?\d+)?$/iu.test(text) ? parseNumber(text) : text;
}

export function parseBlock(text: string): number[] {
  const sides = text
    .normalize("NFKC")
    .trim()
    .replace(/^[([]\s*|\s*[)\]]$/g, "")
    .split(/\s*[,;x×*]\s*|\s+/i);
  if (sides.every((side) => /^\d+$/.test(side) && Number(side) > 0)) return sides.map(Number);
  throw new FlowError(
    "INVALID_OPTION",
    "It must be a number of cells, or one for each axis, such as 256 or 512,512,64.",
  );
}
