import type { Floats, Workspace } from "../../../kernels/contract.js";
import type { ProfileScheme } from "./scheme.js";
import type { Slabs } from "./slabs.js";
import { Survey } from "./survey.js";
import { type Sweep, Sweeper, sweepsOf } from "./sweep.js";

/** What is done with a part, at a share of the step. */
interface Event {
  readonly at: number;
  readonly sweep: Sweep;
  readonly act: "run" | "hold" | "release";
}

/**
 * The narrow profile for many phases. With χᵢ the share of a cell that phase i has, σ the tensions, μ the mobilities and
 * e the energies, the time τ passes by
 *
 *     φᵢ  = Σⱼ σᵢⱼ G(h) * χⱼ
 *     D′ᵢⱼ = (φⱼ − φᵢ) / |∇(φⱼ − φᵢ)|                       where the boundary would lie after the time h / σᵢⱼμᵢⱼ
 *     Dᵢⱼ ← Dᵢⱼ + m (τ σᵢⱼμᵢⱼ / h)(D′ᵢⱼ − Dᵢⱼ) + τ μᵢⱼ(eⱼ − eᵢ)
 *     χᵢ  = ramp(minⱼ Dᵢⱼ), less its part of what the shares of a cell exceed 1 by
 *
 * So a short τ does not pin junctions: it takes a part of a long move. With σ₀ the usual tension, −φᵢ / σ₀ is
 * G * (χᵢ + Σⱼ (1 − σᵢⱼ/σ₀) χⱼ) but for a term that all phases share, and only unusual pairs cost anything. A frozen phase
 * counts in that sum and contests no cell, which gives Young's angle at its wall.
 *
 * Where only two phases are near, G * χᵢ − G * χⱼ is an error function of the depth, whose inverse gives D′ too. The far side
 * of a thin part spoils the two readings in opposite ways, so the kernel takes a weighted mean of their divisors.
 *
 * Within √h of a frozen phase, or of a third one, the kernel sees only a part of a boundary, and so only that part of its
 * friction. The factor m = G * χᵢ + G * χⱼ + (1 − junctionDrag) G * χₖ gives it back. It is 1 away from junctions.
 *
 * A part multiplies a ripple by 1 − λτ/h, with λ between 0 and 1, so τ must stay below 2h. A short part and a long one damp
 * each other's worst ripples, as in Chebyshev's iteration, and together may be longer than two equal ones.
 *
 * Each group of tiles has its own h, and divides a step into its own number of parts τ (survey.ts). A part reads the
 * map at its start and shows its result from its middle on, so that a tile sees its neighbours as much ahead of it as behind.
 * Where records cannot be held back, it does both at its middle, and a boundary runs a little ahead between two groups.
 */
export class ProfileStep {
  /** The factor on each phase's potential, by which a volume is kept. */
  readonly weights: Float64Array;
  /** How many parts have changed the counts of cells, and not yet the records. */
  holding = 0;
  private readonly traits: Floats;
  private readonly survey: Survey;
  private readonly sweeper: Sweeper;
  /** For each slab, the factor on the mobility at each cell. */
  private paces: Floats[] | undefined;

  constructor(
    private readonly workspace: Workspace,
    private readonly scheme: ProfileScheme,
  ) {
    this.weights = Float64Array.from(scheme.material.isFrozen, (isFrozen) => 1 - isFrozen);
    this.traits = workspace.floats(4 * this.weights.length);
    this.survey = new Survey(workspace, scheme);
    this.sweeper = new Sweeper(workspace, scheme);
  }

  /** Sets factors of at most 1 on the mobilities. `write` is given those of some rows, and the index of their first cell. */
  setPaces(write: (paces: Float32Array, firstCell: number) => void): void {
    const { shape, cuts, slabAxis } = this.scheme.geometry;
    const starts = cuts[slabAxis].map((at) => at * shape[2] * (slabAxis === 0 ? shape[1] : 1));
    this.paces ??= starts.slice(1).map((end, slab) => this.workspace.floats(end - starts[slab] + 32));
    for (const [slab, { view }] of this.paces.entries())
      write(view.subarray(0, starts[slab + 1] - starts[slab]), starts[slab]);
  }

  /** Advances a partition by a step or less. `around` is given each round, in which no tile takes more than one part, and
   * the share of the time that it completes. */
  advance(slabs: Slabs, time: number, around: (round: () => void, share: number) => void = (round) => round()): void {
    const { scheme, traits, paces } = this;
    this.describePhases(time);
    const groups = this.survey.groupsOf(slabs, traits, paces);
    const rounds = groups.reduce((most, { parts }) => Math.max(most, parts), 0);
    const finest = groups.findLast(({ parts }) => parts === rounds);
    const events = groups
      .flatMap((group) => {
        const sweeps = sweepsOf(scheme, group, time);
        let end = 0;
        return Array.from({ length: group.parts }, (_, part): Event[] => {
          const sweep = sweeps[part % sweeps.length];
          const [start, middle] = [end / time, (end + sweep.tau / 2) / time];
          end += sweep.tau;
          if (!scheme.holdsBack || group === finest)
            return [{ at: scheme.holdsBack ? start + (middle - start) / 2 : middle, sweep, act: "run" }];
          return [
            { at: start, sweep, act: "hold" },
            { at: middle, sweep, act: "release" },
          ];
        }).flat();
      })
      .sort((one, other) => one.at - other.at);
    for (let round = 1, next = 0; round <= rounds; round++) {
      const take = (): void => {
        for (; next < events.length && events[next].at * rounds < round; next++) {
          const { sweep, act } = events[next];
          if (scheme.keepsVolumes) this.weigh(sweep.diffusion.h);
          this.sweeper[act](slabs, sweep, traits, paces);
          this.holding += Number(act === "hold") - Number(act === "release");
        }
      };
      around(take, round / rounds);
    }
  }

  /** Frees the blocks that only steps need. */
  retire(): void {
    this.sweeper.retire();
  }

  /** A weight w acts as a pressure in proportion to ln w / √h, and that must be the same in every tile. */
  private weigh(h: number): void {
    const { diffusions } = this.scheme;
    const [traits, power] = [this.traits.view, Math.sqrt(h / diffusions[diffusions.length - 1].h)];
    const moving = this.weights.filter((weight) => weight > 0);
    const mean = Math.exp(moving.reduce((sum, weight) => sum + Math.log(weight), 0) / moving.length);
    for (const [phase, weight] of this.weights.entries()) traits[4 * phase] = (weight / mean) ** power;
  }

  private describePhases(time: number): void {
    const { material, cell, finest } = this.scheme;
    const { energies, leastEnergy, mostRates, mostMobilities } = material;
    const traits = this.traits.view;
    for (let phase = 0; phase < energies.length; phase++) {
      traits[4 * phase] = this.weights[phase];
      // Only differences of energy matter, and float32 should not lose them beside a large common part.
      traits[4 * phase + 1] = energies[phase] - leastEnergy;
      traits[4 * phase + 2] = (mostRates[phase] * time) / cell ** 2;
      traits[4 * phase + 3] = (mostMobilities[phase] * time) / finest;
    }
  }
}
