import { FlowError, short } from "../../core/errors.js";
import type { Label } from "../../core/region.js";
import type { LabelOptions, PairValues } from "../types.js";
import { CrystalBoundaries } from "./crystal-boundaries.js";
import type { Ids } from "./ids.js";

/** A value for each pair of phases: a usual one, and for each phase its exceptions. */
class PairTable {
  readonly usual: number;
  /** By the table alone, so that a part of a map, or one that has lost labels, is treated as the whole was. */
  readonly differs: boolean;
  readonly exceptions: (Map<number, number> | undefined)[] = [];
  readonly pairs: [number, number, number][] = [];

  constructor(values: PairValues = 1, phaseOf: (id: Label) => number) {
    const { default: usual = 1, pairs = [] } = typeof values === "number" ? { default: values } : values;
    this.usual = usual;
    this.differs = pairs.some(([, , value]) => value !== usual);
    for (const [first, second, value] of pairs) {
      const [a, b] = [phaseOf(first), phaseOf(second)];
      if (a < 0 || b < 0) continue;
      this.pairs.push([a, b, value]);
      this.exceptions[a] = (this.exceptions[a] ?? new Map()).set(b, value);
      this.exceptions[b] = (this.exceptions[b] ?? new Map()).set(a, value);
    }
  }
}

/** The tensions, mobilities and energies of a partition's phases. Nothing is stored for a pair that has the usual values. */
export class Material {
  readonly isFrozen: Uint8Array;
  /** By the options alone, as are `tensionsDiffer` and `pairsDiffer`. */
  readonly hasFrozen: boolean;
  readonly energies: Float64Array;
  readonly usualTension: number;
  readonly usualMobility: number;
  readonly tensionsDiffer: boolean;
  readonly pairsDiffer: boolean;
  /** The largest mobility × tension, and a bound on the speed that energies add. */
  readonly fastestRate: number;
  readonly fastestDrift: number;
  /** The same bound on the pairs that no table lists, which is 0 if there are none. */
  readonly usualRate: number;
  /** For each phase, bounds on the rates and the mobilities of its boundaries. The lesser of two phases' holds for theirs. */
  readonly mostRates: Float64Array;
  readonly mostMobilities: Float64Array;
  readonly leastEnergy: number;
  /** No phase is frozen, and all have the same energy and the same bounds. */
  readonly areAlike: boolean;
  readonly warning: string | undefined;
  readonly crystals: CrystalBoundaries | undefined;
  private readonly tensions: PairTable;
  private readonly mobilities: PairTable;

  constructor(
    private readonly ids: Ids,
    options: LabelOptions,
  ) {
    const absent = new Map<string, Label>();
    const phasesIn = (option: string) => (id: Label) => {
      if (ids.phaseOf(id) < 0 && !absent.has(option)) absent.set(option, id);
      return ids.phaseOf(id);
    };
    this.hasFrozen = Boolean(options.frozen?.length);
    this.isFrozen = new Uint8Array(ids.count);
    for (const phase of (options.frozen ?? []).map(phasesIn("frozen"))) if (phase >= 0) this.isFrozen[phase] = 1;
    this.energies = new Float64Array(ids.count);
    for (const [id, energy] of options.energy ?? []) {
      const phase = phasesIn("energy")(id);
      if (phase >= 0) this.energies[phase] = energy;
    }
    const tensions = new PairTable(options.tension, phasesIn("tension"));
    const mobilities = new PairTable(options.mobility, phasesIn("mobility"));
    const { orientations, twins } = options;
    if (twins && !orientations) throw new FlowError("CONFLICTING_OPTIONS", "`twins` needs `orientations`");
    const crystals = orientations && new CrystalBoundaries(ids, this.isFrozen, orientations, twins);
    [this.tensions, this.mobilities, this.crystals] = [tensions, mobilities, crystals];
    [this.usualTension, this.usualMobility] = [tensions.usual, mobilities.usual];
    this.tensionsDiffer = tensions.differs || crystals !== undefined;
    this.pairsDiffer = this.tensionsDiffer || mobilities.differs;

    const moving = [...this.energies.keys()].filter((phase) => !this.isFrozen[phase]);
    const listed = [...tensions.pairs, ...mobilities.pairs].filter(([a, b]) => !this.isFrozen[a] && !this.isFrozen[b]);
    const allListed = new Set(listed.map(([a, b]) => Math.min(a, b) * ids.count + Math.max(a, b))).size;
    const usualMobility = allListed > 0 && 2 * allListed === moving.length * (moving.length - 1) ? 0 : mobilities.usual;
    this.usualRate = tensions.usual * usualMobility * (crystals?.largestRate ?? 1);
    const whereMoving = (value: number) => Float64Array.from(this.isFrozen, (isFrozen) => (isFrozen ? 0 : value));
    this.mostRates = whereMoving(this.usualRate);
    this.mostMobilities = whereMoving(usualMobility * (crystals?.largestMobility ?? 1));
    for (const [a, b] of listed) {
      for (const phase of [a, b]) {
        this.mostRates[phase] = Math.max(this.mostRates[phase], this.tension(a, b) * this.mobility(a, b));
        this.mostMobilities[phase] = Math.max(this.mostMobilities[phase], this.mobility(a, b));
      }
    }
    const largest = (values: Float64Array): number => values.reduce((most, value) => Math.max(most, value), 0);
    const energies = Float64Array.from(moving, (phase) => this.energies[phase]);
    this.leastEnergy = energies.reduce((least, energy) => Math.min(least, energy), energies[0] ?? 0);
    this.fastestRate = largest(this.mostRates);
    this.fastestDrift = largest(energies.map((energy) => energy - this.leastEnergy)) * largest(this.mostMobilities);
    this.areAlike = this.fastestDrift === 0 && this.mostRates.every((rate) => rate === this.fastestRate && rate > 0);

    // A call that goes on from a state keeps its tables, though some of their labels have vanished.
    const lacking = options.state
      ? []
      : [...absent].map(([option, id]) => `${option} names label ${id}, which the map lacks`);
    this.warning = [...this.wetting(moving), ...lacking].join("; ") || undefined;
  }

  tension(a: number, b: number): number {
    const { tensions, crystals } = this;
    return tensions.exceptions[a]?.get(b) ?? tensions.usual * (crystals?.tension(a, b) ?? 1);
  }

  mobility(a: number, b: number): number {
    const { mobilities, crystals } = this;
    return mobilities.exceptions[a]?.get(b) ?? mobilities.usual * (crystals?.mobility(a, b) ?? 1);
  }

  /**
   * A phase k wets the boundary between a and b if σ(a, k) + σ(k, b) < σ(a, b). Read and Shockley's tension is concave in
   * a distance, and so never allows that: one of the three pairs must be listed.
   */
  private wetting(moving: number[]): string[] {
    const { tensions, isFrozen, ids } = this;
    for (const [a, b] of tensions.pairs) {
      if (isFrozen[a] || isFrozen[b]) continue;
      const [ofA, ofB] = [a, b].map((phase) => tensions.exceptions[phase] as Map<number, number>);
      // The labels that are listed with neither are all alike, so one stands for them.
      const stranger = moving.find((phase) => phase !== a && phase !== b && !ofA.has(phase) && !ofB.has(phase));
      for (const k of [...ofA.keys(), ...ofB.keys(), ...(stranger === undefined ? [] : [stranger])]) {
        if (k === a || k === b || isFrozen[k]) continue;
        const sides = [this.tension(b, k), this.tension(a, k), this.tension(a, b)];
        const longest = sides.indexOf(Math.max(...sides));
        const others = sides[(longest + 1) % 3] + sides[(longest + 2) % 3];
        if (others >= sides[longest] * (1 - 1e-9)) continue;
        const [wetting, ...pair] = [0, 1, 2].map((next) => ids.nameOf([a, b, k][(longest + next) % 3]));
        const [first, second] = pair.sort((one, other) => (one < other ? -1 : 1));
        const reason = `its tensions with them add up to ${short(others)}, which is less than their ${short(sides[longest])}`;
        return [
          `label ${wetting} will wet the boundary between ${first} and ${second} where the three meet: ${reason}`,
        ];
      }
    }
    return [];
  }
}
