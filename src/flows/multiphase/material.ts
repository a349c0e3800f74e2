import { FlowError, short } from "../../core/errors.js";
import type { Label } from "../../core/region.js";
import type { LabelOptions, Orientations, PairValues } from "../types.js";
import type { Ids } from "./ids.js";
import { misorientation, type Quaternion, quaternionOf, readShockley } from "./misorientation.js";

/** Read and Shockley's tension is 0 between equal orientations. A boundary needs some to be found, so it has this share. */
const LEAST_TENSION = 0.01;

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
  readonly warning: string | undefined;
  private readonly tensions: PairTable;
  private readonly mobilities: PairTable;
  private readonly orientations: Orientations | undefined;
  /** A hash table of the tensions that orientations gave of late, each after the key of its pair. */
  private readonly recent: Float64Array;
  private readonly quaternions: Quaternion[] = [];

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
    [this.tensions, this.mobilities, this.orientations] = [tensions, mobilities, options.orientations];
    this.recent = new Float64Array(options.orientations ? 2 * Math.min(128 * ids.count + 1, 2 ** 19 - 1) : 0);
    if (options.orientations) this.orient(options.orientations);
    [this.usualTension, this.usualMobility] = [tensions.usual, mobilities.usual];
    this.tensionsDiffer = tensions.differs || options.orientations !== undefined;
    this.pairsDiffer = this.tensionsDiffer || mobilities.differs;

    const moving = [...this.energies.keys()].filter((phase) => !this.isFrozen[phase]);
    const listed = [...tensions.pairs, ...mobilities.pairs].filter(([a, b]) => !this.isFrozen[a] && !this.isFrozen[b]);
    const largest = (values: number[], least: number): number =>
      values.reduce((most, value) => Math.max(most, value), least);
    const allListed = new Set(listed.map(([a, b]) => Math.min(a, b) * ids.count + Math.max(a, b))).size;
    const usualMobility = allListed > 0 && 2 * allListed === moving.length * (moving.length - 1) ? 0 : mobilities.usual;
    this.fastestRate = largest(
      listed.map(([a, b]) => this.tension(a, b) * this.mobility(a, b)),
      tensions.usual * usualMobility,
    );
    const energies = moving.map((phase) => this.energies[phase]);
    const jump =
      largest(energies, -Infinity) +
      largest(
        energies.map((energy) => -energy),
        -Infinity,
      );
    this.fastestDrift =
      Math.max(0, jump) *
      largest(
        listed.map(([a, b]) => this.mobility(a, b)),
        usualMobility,
      );

    // A call that goes on from a state keeps its tables, though some of their labels have vanished.
    const lacking = options.state
      ? []
      : [...absent].map(([option, id]) => `${option} names label ${id}, which the map lacks`);
    this.warning = [...this.wetting(moving), ...lacking].join("; ") || undefined;
  }

  tension(a: number, b: number): number {
    const { tensions, orientations, quaternions, recent } = this;
    const listed = tensions.exceptions[a]?.get(b);
    if (listed !== undefined || !orientations) return listed ?? tensions.usual;
    const [low, high] = [Math.min(a, b), Math.max(a, b)];
    const key = low * quaternions.length + high + 1;
    const at = 2 * (((Math.imul(low, 0x9e3779b1) + Math.imul(high, 0x85ebca6b)) >>> 0) % (recent.length / 2));
    if (recent[at] !== key) {
      const angle = misorientation(quaternions[low], quaternions[high], orientations.symmetry);
      recent[at] = key;
      recent[at + 1] = tensions.usual * Math.max(LEAST_TENSION, readShockley(angle, orientations.cutoff ?? 15));
    }
    return recent[at + 1];
  }

  mobility(a: number, b: number): number {
    return this.mobilities.exceptions[a]?.get(b) ?? this.mobilities.usual;
  }

  private orient({ euler }: Orientations): void {
    const { ids } = this;
    const given = new Array<readonly number[] | undefined>(ids.count);
    for (const [id, angles] of euler) if (ids.phaseOf(id) >= 0) given[ids.phaseOf(id)] = angles;
    for (let phase = 0; phase < ids.count; phase++) {
      if (!given[phase] && !this.isFrozen[phase]) {
        const remedy = "give it angles, or list it in `frozen` if it is no grain";
        throw new FlowError("INVALID_OPTION", `orientations.euler lacks label ${ids.nameOf(phase)}; ${remedy}`);
      }
      this.quaternions.push(quaternionOf(given[phase] ?? [0, 0, 0]));
    }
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
