import { short } from "../../../core/errors.js";
import type { LabelFlow } from "../flow.js";
import type { Birth } from "./nuclei.js";
import type { ProfileScheme } from "./scheme.js";

/** In cells. */
const LEAST_MOVE = 0.01;

/** What a result of the narrow profile says of its options. */
export function warningsOf({ options, ids }: LabelFlow, scheme: ProfileScheme, births: readonly Birth[]): string[] {
  const { material, heat, nucleation, cell } = scheme;
  const warnings = [material.warning, nucleation?.warning];
  const move = (heat.reducedAt(options.time) * (material.fastestRate / cell + material.fastestDrift)) / cell;
  // Short calls that hand on a state add up.
  if (options.time > 0 && ids.count > 1 && move < LEAST_MOVE && !options.state && !options.keepState) {
    const found = `in the time ${options.time} no boundary goes further than ${short(move)} cells`;
    const cold =
      options.temperature === undefined ? "" : ", the temperature in kelvin and the activation energy in J/mol";
    const units = `tensions, mobilities and energies must be in the unit of the spacing${cold}`;
    warnings.push(`nothing can move: ${found}; ${units}, unless the command is given \`units: "si"\``);
  }
  if (nucleation && !material.energies.some((energy, phase) => energy > 0 && !material.isFrozen[phase]))
    warnings.push("no nucleus can arise, since no grain has a positive `energy`");
  else if (nucleation && births.length < nucleation.count) {
    const sites = nucleation.isAtBoundaries ? "boundary between deformed grains" : "deformed cell";
    warnings.push(`only ${births.length} of ${nucleation.count} nuclei arose before no ${sites} was left`);
  }
  return warnings.filter((warning) => warning !== undefined);
}
