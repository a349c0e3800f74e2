import type { Label } from "../core/region.js";
import { type CrystalPhase, type Orientations, PhaseList } from "./orientations.js";
import { type Quaternion, quaternionOf } from "./rotations.js";

export interface Crystal {
  euler: readonly number[];
  quaternion: Quaternion;
  /** Crystals of one phase share the object. */
  phase: CrystalPhase;
}

/** The crystal of each label that has one. It follows maps of orientations that grow, as nuclei make them. */
export class CrystalMap {
  private readonly list = new PhaseList();
  private readonly crystals = new Map<Label, Crystal>();

  constructor(readonly orientations: Orientations) {
    for (const label of orientations.euler.keys()) this.of(label);
  }

  /** Those that some label has, in the order of their first labels. */
  get phases(): readonly CrystalPhase[] {
    return this.list.phases;
  }

  of(label: Label): Crystal | undefined {
    const known = this.crystals.get(label);
    if (known) return known;
    const { symmetry = "none", euler: angles, phases } = this.orientations;
    const euler = valueAt(angles, label);
    if (!euler) return undefined;
    const number = this.list.numberOf((phases && valueAt(phases, label)) ?? { name: "", symmetry });
    const crystal = { euler, quaternion: quaternionOf(euler), phase: this.phases[number] };
    this.crystals.set(label, crystal);
    return crystal;
  }
}

/** The orientations of new labels, each of which has the crystal of an old one. */
export function inheritedCrystals(
  orientations: Orientations,
  parents: Iterable<readonly [Label, Label]>,
): Orientations & { euler: Map<Label, readonly number[]>; phases?: Map<Label, CrystalPhase> } {
  const [euler, phases] = [new Map<Label, readonly number[]>(), new Map<Label, CrystalPhase>()];
  for (const [label, parent] of parents) {
    const [angles, phase] = [
      valueAt(orientations.euler, parent),
      orientations.phases && valueAt(orientations.phases, parent),
    ];
    if (angles) euler.set(label, angles);
    if (phase) phases.set(label, phase);
  }
  const { phases: given, ...others } = orientations;
  return { ...others, euler, ...(given && { phases }) };
}

/** A key may be a number or the bigint that equals it. */
function valueAt<T>(values: ReadonlyMap<Label, T>, label: Label): T | undefined {
  if (!Number.isSafeInteger(Number(label))) return values.get(label);
  return values.get(Number(label)) ?? values.get(BigInt(label));
}
