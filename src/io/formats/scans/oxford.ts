/** What Oxford Instruments' two formats share. */
import { describe } from "../../../core/errors.js";
import type { CrystalPhase } from "../../../crystals/orientations.js";
import type { Contents, Reading } from "../../format.js";
import { damaged, unsupported } from "../../format.js";
import { grainsIn } from "./contents.js";
import { classOfSpaceGroup, latticeIn, MOST_PHASES, OXFORD_CLASSES, oxfordExcessOf, phaseOf } from "./conventions.js";
import type { Cells } from "./points.js";
import { decimalIn } from "./text.js";

export function phaseCountIn(word: string | undefined): number {
  const count = decimalIn(word) ?? 0;
  if (Number.isInteger(count) && count >= 1 && count <= MOST_PHASES) return count;
  throw damaged(`it is truncated or damaged: its number of phases must be 1 to ${MOST_PHASES}, got ${describe(word)}`);
}

export function oxfordPhase(
  name: string,
  lattice: readonly (string | undefined)[],
  laue?: string,
  group?: string,
): CrystalPhase {
  const spaceGroup = decimalIn(group);
  const known = OXFORD_CLASSES[(decimalIn(laue) ?? 0) - 1] ?? classOfSpaceGroup(spaceGroup);
  if (!known) throw unsupported(`the Laue group of its phase ${describe(name)} must be 1 to 11, got ${describe(laue)}`);
  return phaseOf(name, known, latticeIn(lattice.map(decimalIn)), spaceGroup);
}

export function unknownPhase(number: number, phases: readonly CrystalPhase[]): Error {
  return damaged(`it is damaged: a point has the phase ${number}, and its header has ${phases.length}`);
}

/** With the crystals' axes laid as ours are. `surface` has the angles by which the header turns the specimen's axes. */
export function oxfordGrains(
  cells: Cells,
  phases: readonly CrystalPhase[],
  { format, surface }: { format: string; surface: readonly (number | undefined)[] },
  reading: Reading,
): Promise<Contents> {
  if (reading.frame && surface.some(Boolean))
    reading.note(
      `its acquisition surface is turned by ${surface.map((angle) => angle || 0).join("°, ")}°, which \`frame\` does not undo`,
    );
  const excess = [0, ...phases.map(oxfordExcessOf)];
  for (let cell = 0; cell < cells.phaseOfCell.length; cell++)
    cells.euler[3 * cell + 2] -= excess[cells.phaseOfCell[cell]];
  return grainsIn({ ...cells, phases }, { format, unit: "um" }, reading);
}
