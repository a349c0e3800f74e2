/** `tension` and `mobility` serve labels and one shape, and `anisotropy` one shape alone. This says which a call means. */
import { FlowError } from "../../core/errors.js";
import type { Grid } from "../../core/grid.js";
import { isObject } from "../../core/options.js";
import type { Anisotropy } from "../../flows/types.js";
import { anisotropyCheck, roundingCheck, WULFF_SHAPES } from "../../flows/weighted/anisotropy.js";
import { about } from "../../io/format.js";
import { innerEndingOf } from "../../io/formats/table.js";
import { type Declarations, fileName, type Option } from "../options/option.js";
import { parseNumberOrFile, parseWord } from "../options/text.js";

export interface MediumSettings {
  /** A number; for one shape a grid or its file; for labels a CSV of pairs. */
  tension?: number | string | Grid;
  mobility?: number | string | Grid;
  /** A Wulff shape, its name, or a CSV of its vertices. */
  anisotropy?: string | Anisotropy;
  rounding?: number;
}

const NAMES = Object.keys(WULFF_SHAPES);
const LARGEST_TABLE = 2 ** 20;

const coefficient: Option = { value: "<number|file>", kind: "input", parse: parseNumberOrFile };

export const mediumOptions: Declarations<MediumSettings> = {
  tension: {
    ...coefficient,
    help: "the weight of the area: a number, an image of it, or for labels a CSV of a,b,value",
  },
  mobility: {
    ...coefficient,
    help: "multiplies the speed: a number, an image of it, or for labels a CSV of a,b,value",
  },
  anisotropy: {
    value: "<name|file>",
    kind: "input",
    words: NAMES,
    check: (value, name) => (typeof value === "string" ? fileName : anisotropyCheck)(value, name),
    parse: (name) => (NAMES.includes(parseWord(name)) ? parseWord(name) : name),
    inBlocks: false,
    help: `the crystal that one shape tends to: ${NAMES.join(", ")}, or a CSV of its vertices x,y,z`,
  },
  rounding: {
    value: "<share>",
    kind: "number",
    check: roundingCheck,
    inBlocks: false,
    help: "softens the corners of --anisotropy, from 0 to 1 (default: 0.02)",
  },
};

/** The option that only the medium of one shape can have. A file is a grid by its ending, and else a table of pairs. */
export function optionOfOneShape({ anisotropy, ...others }: MediumSettings): string | undefined {
  const isGrid = (given: unknown): boolean =>
    isObject(given) || (typeof given === "string" && (given.endsWith("/") || innerEndingOf(given) !== undefined));
  const grid = (["tension", "mobility"] as const).find((name) => isGrid(others[name]));
  return anisotropy === undefined ? grid && `a grid as \`${grid}\`` : "`anisotropy`";
}

export function refuseForLabels(medium: MediumSettings, input: string): void {
  const option = optionOfOneShape(medium);
  if (option === undefined) return;
  const remedy = '`inside` picks one of them, and `as: "mask"` joins them';
  throw new FlowError("CONFLICTING_OPTIONS", `${option} is for one shape, and ${input} holds labels; ${remedy}`);
}

export function checkRounding({ anisotropy, rounding }: MediumSettings): void {
  if (rounding === undefined || anisotropy !== undefined) return;
  throw new FlowError("CONFLICTING_OPTIONS", "`rounding` softens the corners of a crystal, so it needs `anisotropy`");
}

/** The library's option, for a grid of this shape. */
export async function readAnisotropy(
  { anisotropy, rounding }: MediumSettings,
  shape: readonly number[],
  files: { read(path: string, maxBytes: number): Promise<Uint8Array> },
): Promise<Anisotropy | undefined> {
  if (typeof anisotropy !== "string") return anisotropy && { ...anisotropy, rounding: rounding ?? anisotropy.rounding };
  const isSolid = shape.length > 2 && shape[0] > 1;
  if (NAMES.includes(anisotropy)) {
    const vertices = WULFF_SHAPES[anisotropy];
    if (!isSolid || vertices[0].length === 3) return { vertices, rounding };
    const remedy = "give cube, octahedron or a CSV of x,y,z";
    throw new FlowError(
      "INVALID_OPTION",
      `\`anisotropy: "${anisotropy}"\` is flat, and the input has three axes; ${remedy}`,
    );
  }
  const bytes = await about(`\`anisotropy\` must be ${NAMES.join(", ")} or a CSV of vertices`, () =>
    files.read(anisotropy, LARGEST_TABLE),
  );
  return { vertices: await about(`\`anisotropy\` ${anisotropy}`, () => verticesIn(bytes, isSolid)), rounding };
}

/** Rows of x,y,z. For a flat grid z may be left out. */
async function verticesIn(bytes: Uint8Array, isSolid: boolean): Promise<number[][]> {
  const { Sheet } = await import("../grains/spreadsheet.js");
  const rowsOf = (...letters: string[]): number[][] => {
    const columns = letters.map((name) => ({ name, headings: new RegExp(`^v?${name}$`) }));
    return new Sheet(bytes, columns).rows.map((row) => letters.map((_, column) => row.value(column)));
  };
  try {
    return rowsOf("x", "y", "z");
  } catch (error) {
    if (isSolid || !(error instanceof FlowError)) throw error;
    return rowsOf("x", "y");
  }
}
