import { FlowError } from "../../core/errors.js";
import type { Label } from "../../core/region.js";
import { areTwins, humphreys, misorientation, readShockley } from "../../crystals/misorientation.js";
import { type Orientations, PhaseList } from "../../crystals/orientations.js";
import { type Quaternion, quaternionOf } from "../../crystals/rotations.js";
import { isCubic } from "../../crystals/symmetry.js";
import type { Twins } from "../types.js";
import type { Ids } from "./ids.js";

/** Read and Shockley's tension is 0 between equal orientations. A boundary needs some to be found, so it has this share. */
const LEAST_TENSION = 0.01;

export const USUAL_TWINS: Required<Twins> = { tension: 0.05, mobility: 0.01 };

const [KEY, TENSION, MOBILITY, ENTRY] = [0, 1, 2, 3];

/**
 * The tension and the mobility that two crystals give their boundary, as shares of a general boundary's. They are
 * computed for the pairs that meet. Grains are numbered as the scheme numbers its phases.
 */
export class CrystalBoundaries {
  readonly mobilitiesDiffer: boolean;
  /** Bounds over all pairs: of the mobility, and of its product with the tension. */
  readonly largestMobility: number;
  readonly largestRate: number;
  private readonly twins?: Required<Twins>;
  private readonly quaternions: Quaternion[] = [];
  private readonly list = new PhaseList();
  /** For each grain, its crystal phase's number in `list`, and −1 for a frozen label. */
  private readonly kinds: number[] = [];
  /** A hash table of the pairs that were asked for of late. */
  private readonly recent: Float64Array;

  constructor(
    ids: Ids,
    isFrozen: Uint8Array,
    private readonly orientations: Orientations,
    twins?: Twins | boolean,
  ) {
    if (twins) {
      const { tension = USUAL_TWINS.tension, mobility = USUAL_TWINS.mobility } = twins === true ? {} : twins;
      this.twins = { tension, mobility };
    }
    const { tension = 1, mobility = 1 } = this.twins ?? {};
    this.mobilitiesDiffer = mobility !== 1 || orientations.mobility === "humphreys";
    [this.largestMobility, this.largestRate] = [Math.max(1, mobility), Math.max(1, tension * mobility)];
    this.recent = new Float64Array(ENTRY * Math.min(128 * ids.count + 1, 2 ** 19 - 1));

    const byGrain = <T>(values?: ReadonlyMap<Label, T>) =>
      new Map(Array.from(values ?? [], ([id, value]) => [ids.phaseOf(id), value]));
    const [angles, phases] = [byGrain(orientations.euler), byGrain(orientations.phases)];
    const { symmetry } = orientations;
    for (let grain = 0; grain < ids.given; grain++) {
      const phase = phases.get(grain) ?? (symmetry && { name: "", symmetry });
      if (!isFrozen[grain] && !(angles.has(grain) && phase)) {
        const [option, remedy] = angles.has(grain)
          ? ["phases", "give it a phase, or give orientations.symmetry"]
          : ["euler", "give it angles, or list it in `frozen` if it is no grain"];
        throw new FlowError("INVALID_OPTION", `orientations.${option} lacks label ${ids.nameOf(grain)}; ${remedy}`);
      }
      this.quaternions.push(quaternionOf(angles.get(grain) ?? [0, 0, 0]));
      this.kinds.push(phase && !isFrozen[grain] ? this.list.numberOf(phase) : -1);
    }
  }

  /** A new grain, of the crystal phase of the one in which it arose. It must come before any question about it. */
  add(grain: number, euler: readonly number[], parent: number): void {
    this.quaternions[grain] = quaternionOf(euler);
    this.kinds[grain] = this.kinds[parent];
  }

  tension(a: number, b: number): number {
    return this.recent[this.entryOf(a, b) + TENSION];
  }

  mobility(a: number, b: number): number {
    return this.mobilitiesDiffer ? this.recent[this.entryOf(a, b) + MOBILITY] : 1;
  }

  private entryOf(a: number, b: number): number {
    const { recent } = this;
    const [low, high] = [Math.min(a, b), Math.max(a, b)];
    const key = (high * (high + 1)) / 2 + low + 1;
    const at = ENTRY * (((Math.imul(low, 0x9e3779b1) + Math.imul(high, 0x85ebca6b)) >>> 0) % (recent.length / ENTRY));
    if (recent[at + KEY] !== key) {
      const { tension, mobility } = this.sharesOf(low, high);
      [recent[at + KEY], recent[at + TENSION], recent[at + MOBILITY]] = [key, tension, mobility];
    }
    return at;
  }

  private sharesOf(a: number, b: number): Required<Twins> {
    const { kinds, quaternions, twins } = this;
    if (kinds[a] !== kinds[b] || kinds[a] < 0) return { tension: 1, mobility: 1 };
    const { symmetry } = this.list.phases[kinds[a]];
    if (twins && isCubic(symmetry) && areTwins(quaternions[a], quaternions[b])) return twins;
    const { cutoff = 15, mobility } = this.orientations;
    const angle = misorientation(quaternions[a], quaternions[b], symmetry);
    return {
      tension: Math.max(LEAST_TENSION, readShockley(angle, cutoff)),
      mobility: mobility === "humphreys" ? humphreys(angle, cutoff) : 1,
    };
  }
}
