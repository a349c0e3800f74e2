/** The crystals of a map of grains. */
import type { Label } from "../core/region.js";
import { laueClassOf, type Symmetry } from "./symmetry.js";

/** A phase of the material, such as ferrite. Two are one if their names and their Laue classes are. */
export interface CrystalPhase {
  name: string;
  symmetry: Symmetry;
  /** a, b, c in ångströms and α, β, γ in degrees. Only files use it. */
  lattice?: readonly number[];
  /** Its number in the International Tables. Only files use it. */
  spaceGroup?: number;
}

export interface Orientations {
  /** Bunge's angles φ₁, Φ, φ₂ in degrees, for each label that is not frozen. */
  euler: ReadonlyMap<Label, readonly number[]>;
  /** Of the labels that `phases` does not list. */
  symmetry?: Symmetry;
  /** A boundary between two phases has the full tension and mobility. */
  phases?: ReadonlyMap<Label, CrystalPhase>;
  /** The misorientation in degrees from which a boundary has the full tension; 15 by default. */
  cutoff?: number;
  /** "humphreys" slows the boundaries of low angle, by 1 − exp(−5 (θ / cutoff)⁴). "constant" by default. */
  mobility?: "constant" | "humphreys";
}

/** Numbers phases from 0, in the order in which it meets them. */
export class PhaseList {
  readonly phases: CrystalPhase[] = [];
  private readonly numbers = new Map<string, number>();

  numberOf(phase: CrystalPhase): number {
    const key = `${laueClassOf(phase.symmetry)} ${phase.name}`;
    if (!this.numbers.has(key)) this.numbers.set(key, this.phases.push(phase) - 1);
    return this.numbers.get(key) as number;
  }
}

/** Phases are told apart by their names, so each needs one of its own. */
export function withOwnNames(phases: readonly CrystalPhase[]): CrystalPhase[] {
  const taken = new Set<string>();
  return phases.map((phase, k) => {
    let name = phase.name || `Phase ${k + 1}`;
    while (taken.has(name)) name += ` (${k + 1})`;
    taken.add(name);
    return { ...phase, name };
  });
}
