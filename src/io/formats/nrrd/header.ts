import { describe } from "../../../core/errors.js";
import { type Grid, spacingOf } from "../../../core/grid.js";
import { damaged } from "../../format.js";
import { type Geometry, geometryOfSteps, isLength, stepsOf, unitNamed, unitOf } from "../../geometry.js";

export interface Header {
  /** By name, in lower case and without spaces: "byte skip" may also be written "byteskip". */
  fields: Map<string, string>;
  keyValues: Map<string, string>;
  /** The lines after "data file: LIST". */
  listed: string[];
  /** Where attached data begins. */
  end: number;
}

const SPACES: ReadonlyMap<string, string> = new Map([
  ["RAS", "right-anterior-superior"],
  ["LAS", "left-anterior-superior"],
  ["LPS", "left-posterior-superior"],
  ["scanner-xyz", "scanner-xyz"],
  ["3D-right-handed", "3D-right-handed"],
  ["3D-left-handed", "3D-left-handed"],
]);

const LONGEST_HEADER = 2 ** 24;

/** Headers are UTF-8 today, and were Latin-1 before. */
function textOf(bytes: Buffer): string {
  const text = bytes.toString();
  return text.includes("\ufffd") ? bytes.toString("latin1") : text;
}

function unescaped(text: string): string {
  return text.replace(/\\([n\\])/g, (_, letter) => (letter === "n" ? "\n" : "\\"));
}

function escaped(text: string): string {
  return text.replaceAll("\\", "\\\\").replace(/\r\n?|\n/g, "\\n");
}

export function decodeHeader(bytes: Buffer): Header {
  if (/\r[^\r\n]/.test(bytes.toString("latin1", 0, 16))) throw damaged("its lines end in CR alone; save it with LF");
  const header: Header = { fields: new Map(), keyValues: new Map(), listed: [], end: bytes.indexOf("\n") + 1 };
  while (header.end < bytes.length) {
    const next = bytes.indexOf("\n", header.end) + 1 || bytes.length;
    if (next > LONGEST_HEADER) throw damaged("its header has no end");
    const line = textOf(bytes.subarray(header.end, next)).replace(/\r?\n$/, "");
    header.end = next;
    if (line.trim() === "") break;
    if (line.startsWith("#")) continue;
    const [, name, separator, value] = /^(.*?)(:=|: |:$)(.*)$/s.exec(line) ?? [];
    if (header.fields.get("datafile")?.startsWith("LIST")) header.listed.push(line);
    else if (separator === ":=") header.keyValues.set(unescaped(name), unescaped(value));
    else if (separator) header.fields.set(name.toLowerCase().replaceAll(" ", ""), value.trim());
    else throw damaged(`its header has the line ${describe(line)}, which is no field`);
  }
  return header;
}

export function encodeKeyValue([key, value]: readonly [string, string]): string {
  // A key that began a comment or held a separator would be read as something else.
  return `${escaped(key).replace(/^#|:(?=[ =]|$)/g, "_")}:=${escaped(String(value))}`;
}

/** The words, "strings" or (vectors) of a field, without their quotes and brackets. */
export function itemsOf({ fields }: Header, name: string): string[] {
  const items = fields.get(name)?.match(/\([^()]*\)|"[^"]*"|\S+/g) ?? [];
  return items.map((item) => item.replace(/^[("]|[)"]$/g, ""));
}

/** The geometry along `axes`, the header's axes that lie in space. */
export function decodeGeometry(header: Header, axes: readonly number[]): Geometry & { unit?: string } {
  const vectorOf = (item = ""): number[] => item.split(",").map(Number);
  const directions = itemsOf(header, "spacedirections");
  if (directions.length === 0) {
    const spacings = itemsOf(header, "spacings").map((item) => Math.abs(Number(item)));
    const spacing = axes.map((axis) => (isLength(spacings[axis]) ? spacings[axis] : 1)).reverse();
    return spacings.length === 0 ? {} : { spacing, unit: unitNamed(itemsOf(header, "units")[axes[0]]) };
  }
  const steps = axes.map((axis) => vectorOf(directions[axis]));
  const given = vectorOf(itemsOf(header, "spaceorigin")[0] ?? "nan");
  const origin = given.every(Number.isNaN) ? steps[0].map(() => 0) : given;
  const fits = (step: number[]): boolean => step.length === origin.length && isLength(Math.hypot(...step));
  if (!steps.every(fits) || !origin.every(Number.isFinite))
    throw damaged("its space directions or origin are not valid");
  const name = header.fields.get("space")?.toLowerCase().replaceAll(" ", "-");
  const [space] = [...SPACES].find((names) => names.some((known) => known.toLowerCase() === name)) ?? [];
  return { ...geometryOfSteps(steps, origin, space), unit: unitNamed(itemsOf(header, "spaceunits")[0]) };
}

export function encodeGeometry(grid: Grid): string[] {
  const { orientation, spacing } = grid;
  const unit = unitOf(grid);
  const units = (name: string, count: number): string[] => (unit ? [`${name}:${` "${unit}"`.repeat(count)}`] : []);
  if (!orientation) {
    return spacing ? [`spacings: ${spacingOf(grid).toReversed().join(" ")}`, ...units("units", spacing.length)] : [];
  }
  const { origin, space = "" } = orientation;
  const steps = stepsOf(grid, orientation).map((step) => `(${step})`);
  return [
    SPACES.has(space) && origin.length === 3 ? `space: ${SPACES.get(space)}` : `space dimension: ${origin.length}`,
    `space directions: ${steps.join(" ")}`,
    `space origin: (${origin})`,
    ...units("space units", origin.length),
  ];
}
