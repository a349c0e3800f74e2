/**
 * A material in SI units, for a map in any unit of length. If that unit is u metres, then v = M (σκ + ΔE) in metres is
 * v = (M / u²) (σκ + u ΔE) in the map's unit. So the material is converted, and results stay in the unit of their input.
 */
import { FlowError } from "../../core/errors.js";
import type { Grid } from "../../core/grid.js";
import { isMedical, millimetresIn, unitOf } from "../../io/geometry.js";
import type { Material } from "./grain-settings.js";

/** The metres in a map's unit of length. */
export function metresIn(grid: Omit<Grid, "data">): number {
  const millimetres = millimetresIn(unitOf(grid) ?? (isMedical(grid) ? "mm" : undefined));
  if (millimetres) return millimetres / 1000;
  const remedy = `give the size of a cell with its unit, as in \`spacing: "${grid.spacing?.toReversed().join("x") ?? 0.5}um"\``;
  throw new FlowError("AMBIGUOUS_FILE", `\`units: "si"\` needs a unit of length, and the file names none; ${remedy}`);
}

export function fromSi(material: Material, metres: number, axes: number): Material {
  const { mobility = 1, energy, nucleation } = material;
  const scaled = (value: number): number => value / metres ** 2;
  return {
    ...material,
    mobility:
      typeof mobility === "number"
        ? scaled(mobility)
        : { default: scaled(mobility.default), pairs: mobility.pairs.map(([a, b, value]) => [a, b, scaled(value)]) },
    energy: energy && new Map(Array.from(energy, ([label, stored]) => [label, stored * metres])),
    nucleation: nucleation?.rate ? { ...nucleation, rate: nucleation.rate * metres ** axes } : nucleation,
  };
}
