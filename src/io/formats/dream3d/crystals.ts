/** The crystals of an image of DREAM.3D: arrays of a row for each cell, for each grain and for each phase. */
import type { NumberArray } from "../../../core/grid.js";
import { type CrystalPhase, withOwnNames } from "../../../crystals/orientations.js";
import { DEGREES, type Euler, eulerOfQuaternion } from "../../../crystals/rotations.js";
import type { LaueClass } from "../../../crystals/symmetry.js";
import { centralCells } from "../../../grains/central-cells.js";
import type { Scan } from "../../../grains/scan.js";
import { isSame } from "../../bytes.js";
import { type Contents, damaged, type Metadata } from "../../format.js";
import { latticeIn, MOST_PHASES, phaseOf } from "../scans/conventions.js";

/** By the values of CrystalStructures. */
const CLASSES: readonly LaueClass[] = ["6/mmm", "m-3m", "6/m", "m-3", "-1", "2/m", "mmm", "4/m", "4/mmm", "-3", "-3m"];

const UNKNOWN = "it does not give the symmetry of every phase, which is then taken for none";

/** Finds the first array whose path and shape fit. */
export interface Dream3dArrays {
  numbers(path: RegExp, fits: (shape: number[]) => boolean): NumberArray | undefined;
  texts(path: RegExp): readonly string[] | undefined;
}

type Rows = (path: RegExp, width: number) => NumberArray | undefined;

export class ImageCrystals {
  private readonly ofCells: Rows;

  /** `shape` has three axes. */
  constructor(
    private readonly arrays: Dream3dArrays,
    private readonly shape: readonly number[],
  ) {
    this.ofCells = (path, width) => arrays.numbers(path, (found) => isSame(found, [...shape, width]));
  }

  /** Each cell's orientation, if the file has them. */
  scan(): (Pick<Scan, "euler" | "phases" | "phaseOfCell"> & Pick<Contents, "notes">) | undefined {
    const eulerAt = anglesIn(this.ofCells);
    if (!eulerAt) return undefined;
    const [numbers, mask] = [this.ofCells(/\/Phases$/, 1), this.ofCells(/\/(Mask|GoodVoxels)$/, 1)];
    const phaseOfCell = new Uint8Array(this.shape[0] * this.shape[1] * this.shape[2]);
    const euler = new Float32Array(3 * phaseOfCell.length);
    let most = 1;
    for (let cell = 0; cell < phaseOfCell.length; cell++) {
      const number = mask?.[cell] === 0 ? 0 : checkedPhase(numbers?.[cell] ?? 1);
      phaseOfCell[cell] = number;
      most = Math.max(most, number);
      euler.set(eulerAt(cell), 3 * cell);
    }
    const { phases, isKnown } = this.phases(most);
    return { euler, phaseOfCell, phases, notes: isKnown(new Set(phaseOfCell)) ? [] : [UNKNOWN] };
  }

  /** Those of the file's own grains. Where only the cells have any, a grain has that of its central cell. */
  ofGrains(ids: NumberArray): Pick<Contents, "notes"> & Pick<Metadata, "orientations"> {
    const grains = [...new Set(ids)].filter((id) => id > 0).sort((one, other) => one - other);
    const highest = grains.at(-1) ?? 0;
    const ofGrains: Rows = (path, width) =>
      this.arrays.numbers(path, (found) => found.length === 2 && found[0] > highest && found[1] === width);
    const byGrain = anglesIn(ofGrains);
    const eulerAt = byGrain ?? anglesIn(this.ofCells);
    if (!eulerAt) return {};
    const phasesOfGrains = ofGrains(/\/Phases$/, 1);
    const phasesOfCells = byGrain && phasesOfGrains ? undefined : this.ofCells(/\/Phases$/, 1);
    const isIndexed = (cell: number): boolean => phasesOfCells?.[cell] !== 0;
    const central = byGrain && !phasesOfCells ? undefined : centralCells(ids, this.shape, isIndexed);
    const [euler, numbers] = [new Map<number, Euler>(), new Map<number, number>()];
    for (const id of grains) {
      const cell = central?.get(id);
      const row = byGrain ? id : cell;
      if (row === undefined) continue;
      euler.set(id, eulerAt(row));
      numbers.set(id, checkedPhase(phasesOfGrains?.[id] ?? phasesOfCells?.[cell ?? -1] ?? 1) || 1);
    }
    const used = new Set(numbers.values());
    const { phases, isKnown } = this.phases(Math.max(1, ...used));
    const [first = 1] = used;
    const isPlain = used.size < 2 && !phases[first - 1].name && !phases[first - 1].lattice;
    const named = withOwnNames(phases);
    return {
      orientations: {
        euler,
        symmetry: phases[first - 1].symmetry,
        ...(!isPlain && { phases: new Map([...numbers].map(([id, number]) => [id, named[number - 1]])) }),
      },
      notes: isKnown(used) ? undefined : [UNKNOWN],
    };
  }

  /** From 1 to `count`. The row 0 stands for what is unindexed. */
  private phases(count: number): { phases: CrystalPhase[]; isKnown(used: Set<number>): boolean } {
    const structures = this.arrays.numbers(/\/CrystalStructures$/, () => true) ?? [];
    const lattices = this.arrays.numbers(/\/LatticeConstants$/, (found) => found[1] === 6);
    const names = this.arrays.texts(/\/(Material|Phase)Names?$/);
    const phases = Array.from({ length: count }, (_, k) => {
      const lattice = Array.from(lattices?.subarray(6 * k + 6, 6 * k + 12) ?? [], (part) =>
        Number(part.toPrecision(7)),
      );
      return phaseOf(
        names?.[k + 1]?.trim().slice(0, 400) ?? "",
        CLASSES[structures[k + 1]] ?? "-1",
        latticeIn(lattice),
      );
    });
    return { phases, isKnown: (used) => [...used].every((number) => number === 0 || CLASSES[structures[number]]) };
  }
}

function checkedPhase(number: number): number {
  if (number <= MOST_PHASES) return Math.max(0, Math.floor(number));
  throw damaged(`it is damaged: it has the phase ${number}, and at most ${MOST_PHASES} are read`);
}

function anglesIn(rows: Rows): ((row: number) => Euler) | undefined {
  const angles = rows(/\/(Avg)?Euler ?Angles$/, 3);
  if (angles) return (row) => [DEGREES * angles[3 * row], DEGREES * angles[3 * row + 1], DEGREES * angles[3 * row + 2]];
  const q = rows(/\/(Avg)?Quats$/, 4);
  // The real part comes last, and the sense is the opposite of Bunge's.
  return q && ((row) => eulerOfQuaternion([q[4 * row + 3], -q[4 * row], -q[4 * row + 1], -q[4 * row + 2]]));
}
