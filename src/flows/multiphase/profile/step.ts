import type { Floats, Integers, Workspace } from "../../../kernels/contract.js";
import { calibration } from "../../calibration.js";
import type { ProfileScheme } from "./scheme.js";
import { CHUNK_WORDS, CHUNKS, DEEP, FIRST_CHUNK, layoutOf, PAIRS, ROOM, type Slabs } from "./slabs.js";

/** A box is its bounds, its phase, and the range of its entries among the pairs. */
const [HIGH, PHASE, FIRST_PAIR, END_PAIR, BOX_WORDS] = [3, 6, 7, 8, 10];
/** A challenger whose G * χ is less than this share of the holder's lies over a deviation away, and is not recorded. */
const FAINTEST = 0.1;
/** Where a challenger has no last depth, the holder is taken to have led by at least this many cells. */
const FIRST_DEPTH = 0.5;

/**
 * The narrow profile for many phases. With χᵢ the share of a cell that phase i has, σ the tensions, μ the mobilities and
 * e the energies, a step of the time τ is
 *
 *     φᵢ  = Σⱼ σᵢⱼ G(h) * χⱼ
 *     D′ᵢⱼ = (φⱼ − φᵢ) / |∇(φⱼ − φᵢ)|                       where the boundary would lie after the time h / σᵢⱼμᵢⱼ
 *     Dᵢⱼ ← Dᵢⱼ + m (τ σᵢⱼμᵢⱼ / h)(D′ᵢⱼ − Dᵢⱼ) + τ μᵢⱼ(eⱼ − eᵢ)
 *     χᵢ  = ramp(minⱼ Dᵢⱼ), less its part of what the shares of a cell exceed 1 by
 *
 * So a short step does not pin junctions: it takes a part of a long one. With σ₀ the usual tension, −φᵢ / σ₀ is
 * G * (χᵢ + Σⱼ (1 − σᵢⱼ/σ₀) χⱼ) but for a term that all phases share, and only unusual pairs cost anything.
 * Frozen phases take no part, which is the same as their having one tension with all others.
 *
 * Within √h of a frozen phase, or of a third one, the kernel sees only a part of a boundary, and so only that part of its
 * friction. The factor m = G * χᵢ + G * χⱼ + (1 − junctionDrag) G * χₖ gives it back. It is 1 away from junctions.
 */
export class ProfileStep {
  /** The factor on each phase's potential, by which a volume is kept. */
  readonly weights: Float64Array;
  private readonly layouts: Integers[];
  private readonly settings: Floats;
  private readonly traits: Floats;
  private boxes: Integers;
  private pairs: Floats;
  private room = 64;
  private readonly spare: Integers[] = [];

  constructor(
    private readonly workspace: Workspace,
    private readonly scheme: ProfileScheme,
  ) {
    const { geometry, material, taps } = scheme;
    const phases = material.energies.length;
    this.weights = Float64Array.from(material.isFrozen, (isFrozen) => 1 - isFrozen);
    this.layouts = geometry.cuts[geometry.slabAxis].slice(1).map((_, slab) => {
      const words = layoutOf(geometry, slab, phases);
      const layout = workspace.integers(words.length);
      layout.view.set(words);
      return layout;
    });
    this.settings = workspace.floats(20 + taps.flat().length);
    this.settings.view.set(taps.flat(), 20);
    this.traits = workspace.floats(2 * phases);
    this.boxes = workspace.integers(BOX_WORDS * this.room * this.layouts[0].view[CHUNKS]);
    this.pairs = workspace.floats(1024);
  }

  /** Advances a partition by the time τ, which is a step or less. */
  advance(slabs: Slabs, tau: number): void {
    const { blocks, counts } = slabs;
    const { kernels } = this.workspace;
    this.prepare(tau);
    // A slab's block is used again once its neighbours have been stepped. The first has the last for a neighbour.
    const old = [...blocks];
    for (const [slab, layout] of this.layouts.entries()) {
      const around = [old.at(slab - 1) as Integers, old[slab], old[(slab + 1) % old.length]] as const;
      blocks[slab] = this.spare.pop() ?? slabs.newBlock();
      this.bound(layout, around);
      if (this.scheme.material.pairsDiffer) this.listPairs(layout, tau);
      kernels.advancePhases(
        layout,
        ...around,
        this.boxes,
        this.settings,
        this.traits,
        this.pairs,
        blocks[slab],
        counts,
      );
      if (slab >= 2) this.spare.push(old[slab - 1]);
    }
    this.spare.push(...new Set([old[0], old[old.length - 1]]));
  }

  /** Frees the blocks that only steps need. */
  retire(): void {
    for (const block of this.spare.splice(0)) this.workspace.free(block);
  }

  private prepare(tau: number): void {
    const { geometry, material, h } = this.scheme;
    const { usualTension, usualMobility, energies } = material;
    // Across a flat boundary the quotient D′ is x + x³/6h + …. Adding this × (φⱼ − φᵢ)² under its root removes the cube,
    // and a rational factor on that term keeps D′ within 2% of x up to x = 1.7√h.
    const saturation = 1 / (3 * h);
    // A central difference falls short of the slope of a Gaussian's edge by a sixth of its inverse variance.
    const perRise = geometry.spacing.map((step) => (1 + 1 / (6 * ((2 * h) / step ** 2 + 1 / 3))) / 2);
    const hasWalls = Number(material.hasFrozen);
    const perWall = perRise.map(
      (factor, axis) => (hasWalls * factor * 1.25 * Math.sqrt(2 * h)) / geometry.spacing[axis],
    );
    // The kernel reaches through a thin frozen wall, and an energy would push a phase after it.
    const needsContact = hasWalls * Number(material.fastestDrift > 0);
    const rate = Math.min(1, (tau * usualTension * usualMobility) / h);
    const varies = Number(material.pairsDiffer || material.fastestDrift > 0);
    const softness = material.tensionsDiffer ? calibration.unequalSoftness : calibration.junctionSoftness;
    const perSquare = geometry.spacing.map((step) => step ** -2);
    this.settings.view.set([
      ...perSquare,
      FAINTEST,
      saturation,
      rate,
      tau * usualMobility,
      FIRST_DEPTH,
      DEEP,
      varies,
      calibration.junctionDrag,
      softness,
      ...perRise,
      ...perWall,
      needsContact,
    ]);
    const traits = this.traits.view;
    // Only differences of energy matter, and float32 should not lose them beside a large common part.
    const level = energies[Math.max(0, material.isFrozen.indexOf(0))];
    for (let phase = 0; phase < energies.length; phase++) {
      traits[2 * phase] = this.weights[phase];
      traits[2 * phase + 1] = energies[phase] - level;
    }
  }

  private bound(layout: Integers, around: readonly [Integers, Integers, Integers]): void {
    const { workspace } = this;
    for (;;) {
      layout.view[ROOM] = this.room;
      if (workspace.kernels.boundPhases(layout, ...around, this.boxes) <= this.room) return;
      this.room *= 2;
      workspace.free(this.boxes);
      this.boxes = workspace.integers(BOX_WORDS * this.room * layout.view[CHUNKS]);
    }
  }

  /** For each phase that can gain a cell of a chunk, lists the phases within reach with which it makes an unusual pair. */
  private listPairs(block: Integers, tau: number): void {
    const { geometry, material, h } = this.scheme;
    const { reach, margins } = geometry;
    const [layout, boxes] = [block.view, this.boxes.view];
    const gaps = reach.map((cells, axis) => cells + margins[axis] + 1);
    const entries: number[] = [];
    for (let chunk = 0; chunk < layout[CHUNKS]; chunk++) {
      const bounds = FIRST_CHUNK + CHUNK_WORDS * chunk;
      const first = BOX_WORDS * this.room * chunk;
      const end = first + BOX_WORDS * layout[bounds + 6];
      for (let box = first; box < end; box += BOX_WORDS) {
        const i = boxes[box + PHASE];
        if (material.isFrozen[i] || !areNear(boxes, box, layout, bounds, margins)) continue;
        boxes[box + FIRST_PAIR] = entries.length / 4;
        for (let other = first; other < end; other += BOX_WORDS) {
          const j = boxes[other + PHASE];
          if (other === box || material.isFrozen[j] || !areNear(boxes, box, boxes, other, gaps)) continue;
          const tension = material.tension(i, j);
          const mobility = material.mobility(i, j);
          if (tension === material.usualTension && mobility === material.usualMobility) continue;
          entries.push(
            (other - first) / BOX_WORDS,
            1 - tension / material.usualTension,
            (tau * tension * mobility) / h,
            tau * mobility,
          );
        }
        boxes[box + END_PAIR] = entries.length / 4;
      }
    }
    layout[PAIRS] = entries.length / 4;
    if (this.pairs.view.length < entries.length) {
      this.workspace.free(this.pairs);
      this.pairs = this.workspace.floats(2 * entries.length);
    }
    this.pairs.view.set(entries);
  }
}

/** Whether two bounds overlap once the first is widened by the gaps. */
function areNear(a: Int32Array, at: number, b: Int32Array, other: number, gaps: readonly number[]): boolean {
  for (let axis = 0; axis < 3; axis++) {
    if (a[at + axis] - gaps[axis] >= b[other + HIGH + axis] || b[other + axis] >= a[at + HIGH + axis] + gaps[axis])
      return false;
  }
  return true;
}
