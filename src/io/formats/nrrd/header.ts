import { describe } from "../../../core/errors.js";
import { latin1Of } from "../../bytes.js";
import { Scanner } from "../../coding/scanner.js";
import { damaged } from "../../format.js";

/** By name, in lower case and without spaces: "byte skip" may also be written "byteskip". */
export type NrrdFields = ReadonlyMap<string, string>;

export interface NrrdHeader {
  fields: NrrdFields;
  keyValues: Map<string, string>;
  /** The lines after "data file: LIST". */
  listed: string[];
  /** Where attached data begins. */
  end: number;
}

/** A misspelt field would otherwise be lost without a word. */
const FIELDS = new Set(
  `content number type blocksize dimension space spacedimension sizes spacings thicknesses axismins axismaxs
  spacedirections centers kinds labels units min max oldmin oldmax endian encoding lineskip byteskip sampleunits
  spaceunits spaceorigin measurementframe datafile`.split(/\s+/),
);

const LONGEST_HEADER = 2 ** 24;

function unescaped(text: string): string {
  return text.replace(/\\([n\\])/g, (_, letter) => (letter === "n" ? "\n" : "\\"));
}

function escaped(text: string): string {
  return text.replaceAll("\\", "\\\\").replace(/\r\n?|\n/g, "\\n");
}

export function decodeHeader(bytes: Uint8Array): NrrdHeader {
  if (/\r[^\r\n]/.test(latin1Of(bytes, 0, 16))) throw damaged("its lines end in CR alone; save it with LF");
  const [fields, keyValues, listed] = [new Map<string, string>(), new Map<string, string>(), [] as string[]];
  const scanner = new Scanner(bytes);
  scanner.line();
  for (let line = scanner.line(); line.trim() !== ""; line = scanner.line()) {
    if (scanner.at > LONGEST_HEADER) throw damaged("its header has no end");
    if (line.startsWith("#")) continue;
    const [, name = "", separator, value] = /^(.*?)(:=|:[ \t]|:$)(.*)$/s.exec(line) ?? [];
    const field = name.toLowerCase().replace(/\s/g, "").replace("centerings", "centers");
    if (fields.get("datafile")?.startsWith("LIST")) listed.push(line);
    else if (separator === ":=") keyValues.set(unescaped(name), unescaped(value));
    else if (!FIELDS.has(field)) throw damaged(`its header has the line ${describe(line)}, which is no field`);
    else if ((fields.get(field) ?? value.trim()) !== value.trim()) throw damaged(`its header gives ${name} twice`);
    else fields.set(field, value.trim());
  }
  return { fields, keyValues, listed, end: scanner.at };
}

export function encodeKeyValue([key, value]: readonly [string, string]): string {
  // A key that began a comment or held a separator would be read as something else.
  return `${escaped(key).replace(/^#|:(?=[ =]|$)/g, "_")}:=${escaped(String(value))}`;
}

/** The words, "strings" or (vectors) of a field, without their quotes and brackets. */
export function itemsOf(fields: NrrdFields, name: string): string[] {
  const items = fields.get(name)?.match(/\([^()]*\)|"[^"]*"|\S+/g) ?? [];
  return items.map((item) => item.replace(/^[("]|[)"]$/g, ""));
}
