/** Lengths that a user gives with a unit, which are converted once the file's own unit is known. */
import { FlowError, mustBe } from "../../core/errors.js";
import type { Grid } from "../../core/grid.js";
import { isMedical, millimetresIn, unitNamed, unitOf } from "../../io/geometry.js";

/** In the file's unit, or as text with its own: "3mm". */
export type Length = number | string;

const LENGTHS = ["radius", "maxShift", "simplify", "resample", "tolerance", "band", "strip", "sigma"];

function partsOf(length: string): [number, string | undefined] {
  const [, digits, unit] = /^([\d.e+-]*\d\.?)\s*(\D+)$/i.exec(length) ?? [];
  return [Number(digits), unitNamed(unit)];
}

/** The unit of a grid, and a conversion into it. A grid that names none takes that of the first of `lengths`. */
export function inUnitOf(grid: Omit<Grid, "data">, lengths: readonly Length[] = []) {
  const [given] = lengths.flatMap((length) => (typeof length === "string" ? [partsOf(length)[1]] : []));
  // Medical images are in millimetres unless they say otherwise.
  const unit = unitOf(grid) ?? (given && isMedical(grid) ? "mm" : given);
  const own = millimetresIn(unit ?? (isMedical(grid) ? "mm" : undefined));
  const convert = (length: Length, option: string): number => {
    if (typeof length !== "string") return length;
    const [value, named] = partsOf(length);
    const factor = millimetresIn(named);
    if (!factor || Number.isNaN(value))
      throw mustBe("INVALID_OPTION", `\`${option}\``, "a length such as 3 or 3mm", length);
    if (own) return factor === own ? value : Number(((value * factor) / own).toPrecision(15));
    const remedy = `give it without one, or give the size of a cell with its unit, as in \`spacing: "0.5${named}"\``;
    throw new FlowError(
      "AMBIGUOUS_FILE",
      `\`${option}\` is ${length}, but the file names no unit of length; ${remedy}`,
    );
  };
  return { unit, convert };
}

/** The same settings, with the lengths among them in a grid's unit. */
export function withLengthsIn<S extends object>(grid: Omit<Grid, "data">, settings: S): S {
  return mapLengths(settings, inUnitOf(grid).convert);
}

/** The same settings, with the units cut off their lengths: enough to check them before a file is read. */
export function withoutUnits<S extends object>(settings: S): S {
  return mapLengths(settings, (length) => (typeof length === "string" ? partsOf(length)[0] : length));
}

function mapLengths<S extends object>(settings: S, convert: (length: Length, option: string) => number): S {
  const entries = Object.entries(settings).map(([option, value]) => {
    if (!LENGTHS.includes(option)) return [option, value];
    return [option, Array.isArray(value) ? value.map((length) => convert(length, option)) : convert(value, option)];
  });
  return Object.fromEntries(entries);
}
