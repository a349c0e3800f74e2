/** Lengths that a user gives with a unit, which are converted once the file's own unit is known. */
import { FlowError, mustBe } from "../core/errors.js";
import type { Grid } from "../core/grid.js";
import { isMedical, millimetresIn, unitNamed, unitOf } from "../io/geometry.js";

/** In the file's unit, or as text with its own: "3mm". */
export type Length = number | string;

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

/** Enough to check a length before a file is read. */
export function withoutUnit(length: Length): number {
  return typeof length === "string" ? partsOf(length)[0] : length;
}
