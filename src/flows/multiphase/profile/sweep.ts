/** A part of a step on one group of tiles: the calls of the kernels, slab by slab. step.ts has the formulas. */
import { product } from "../../../core/grid.js";
import { shapeOf } from "../../../core/region.js";
import type { Floats, Integers, Workspace } from "../../../kernels/contract.js";
import { calibration } from "../../calibration.js";
import type { Diffusion } from "./diffusion.js";
import { FARTHEST_PUSH, type ProfileScheme } from "./scheme.js";
import { CHUNK_WORDS, CHUNKS, DEEP, FIRST_CHUNK, IS_PACED, layoutOf, PAIRS, ROOM, type Slabs } from "./slabs.js";
import type { Group } from "./survey.js";

/** A box is its bounds, its phase, and the range of its entries among the pairs. */
const [HIGH, PHASE, FIRST_PAIR, END_PAIR, BOX_WORDS] = [3, 6, 7, 8, 10];
/** A challenger whose G * χ is less than this share of the holder's lies over a deviation away, and is not recorded. */
const FAINTEST = 0.1;
/** Where a challenger has no last depth, the holder is taken to have led by at least this many cells. */
const FIRST_DEPTH = 0.5;

/** What the kernels are told of a group, for all its parts of one step. */
export interface Sweep {
  readonly diffusion: Diffusion;
  /** The time of a part. */
  readonly tau: number;
  readonly settings: readonly number[];
  /** The slabs that have tiles of the group, and whether its chunks fill them. */
  readonly slabs: readonly { slab: number; layout: Int32Array; isFilled: boolean }[];
}

export function sweepOf(scheme: ProfileScheme, { diffusion, parts, chunks }: Group, time: number): Sweep {
  const { geometry, material } = scheme;
  const { shape, slabAxis, cuts } = geometry;
  const tau = time / parts;
  const slabs = [...chunks.entries()]
    .filter(([, boxes]) => boxes.length > 0)
    .map(([slab, boxes]) => ({
      slab,
      layout: layoutOf(geometry, slab, material.energies.length, boxes, diffusion),
      isFilled:
        boxes.reduce((cells, box) => cells + product(shapeOf(box)), 0) ===
        product(shape.with(slabAxis, cuts[slabAxis][slab + 1] - cuts[slabAxis][slab])),
    }));
  return { diffusion, tau, settings: settingsOf(scheme, diffusion, tau), slabs };
}

function settingsOf(
  { geometry, material, keepsVolumes, cell }: ProfileScheme,
  { h, taps }: Diffusion,
  tau: number,
): number[] {
  const { usualTension, usualMobility } = material;
  // Across a flat boundary the quotient D′ is x + x³/6h + …. Adding this × (φⱼ − φᵢ)² under its root removes the cube,
  // and a rational factor on that term keeps D′ within 2% of x up to x = 1.7√h.
  const saturation = 1 / (3 * h);
  // A central difference falls short of the slope of a Gaussian's edge by a sixth of its inverse variance.
  const perRise = geometry.spacing.map((step) => (1 + 1 / (6 * ((2 * h) / step ** 2 + 1 / 3))) / 2);
  const hasWalls = Number(material.hasFrozen);
  const perWall = perRise.map((factor, axis) => (hasWalls * factor * 1.25 * Math.sqrt(2 * h)) / geometry.spacing[axis]);
  // The kernel reaches through a thin frozen wall, and an energy would push a phase after it.
  const needsContact = hasWalls * Number(material.fastestDrift > 0);
  // The level of G * χ serves thin parts alone. It tells no depth once the weights that keep volumes scale the potentials.
  const readsLevel = !keepsVolumes && h < calibration.labelDiffusion * cell ** 2;
  return [
    ...geometry.spacing.map((step) => step ** -2),
    FAINTEST,
    saturation,
    (tau * usualTension * usualMobility) / h,
    tau * usualMobility,
    FIRST_DEPTH,
    DEEP,
    Number(material.pairsDiffer || material.fastestDrift > 0),
    calibration.junctionDrag,
    material.tensionsDiffer ? calibration.unequalSoftness : calibration.junctionSoftness,
    ...perRise,
    ...perWall,
    needsContact,
    readsLevel ? calibration.levelWeight : 0,
    readsLevel ? calibration.levelFade : 0,
    Math.PI * h * calibration.levelStretch ** 2,
    // A pair that meets only during a step may be faster than its tile's parts allow, and is held to what is stable.
    calibration.overRelaxation * (1 + 1e-4),
    2 * FARTHEST_PUSH,
    ...taps.flat(),
  ];
}

/** Owns the blocks that sweeps work in. */
export class Sweeper {
  private layout: Integers;
  private settings: Floats;
  private boxes: Integers;
  private pairs: Floats;
  private room = 64;
  private readonly spare: Integers[] = [];

  constructor(
    private readonly workspace: Workspace,
    private readonly scheme: ProfileScheme,
  ) {
    [this.layout, this.boxes] = [workspace.integers(64), workspace.integers(64)];
    [this.settings, this.pairs] = [workspace.floats(64), workspace.floats(64)];
  }

  run(slabs: Slabs, sweep: Sweep, traits: Floats, paces: readonly Floats[] | undefined): void {
    const { workspace } = this;
    this.settings = this.atLeast(this.settings, sweep.settings.length, "floats");
    this.settings.view.set(sweep.settings);
    // A slab keeps its old records until its neighbours have been stepped. The first has the last for a neighbour.
    const waiting: [Sweep["slabs"][number], Integers][] = [];
    const commit = ([{ slab, layout, isFilled }, fresh]: (typeof waiting)[number]): void => {
      if (!isFilled) workspace.kernels.copyChunks(this.load(layout), fresh, slabs.blocks[slab]);
      this.spare.push(isFilled ? slabs.blocks[slab] : fresh);
      if (isFilled) slabs.blocks[slab] = fresh;
    };
    for (const part of sweep.slabs) {
      const fresh = this.spare.pop() ?? slabs.newBlock();
      const layout = this.load(part.layout);
      const around = slabs.around(part.slab);
      layout.view[IS_PACED] = Number(paces !== undefined);
      this.bound(around);
      if (this.scheme.material.pairsDiffer) this.listPairs(sweep);
      const pace = paces?.[part.slab] ?? traits;
      workspace.kernels.advancePhases(
        layout,
        ...around,
        this.boxes,
        this.settings,
        traits,
        this.pairs,
        pace,
        fresh,
        slabs.counts,
      );
      if (waiting.push([part, fresh]) > 2) commit(waiting.splice(1, 1)[0]);
    }
    waiting.forEach(commit);
  }

  /** Frees the blocks that only steps need. */
  retire(): void {
    for (const block of this.spare.splice(0)) this.workspace.free(block);
  }

  private atLeast<B extends Floats | Integers>(block: B, length: number, type: "floats" | "integers"): B {
    if (block.view.length >= length) return block;
    this.workspace.free(block);
    return this.workspace[type](Math.ceil(1.5 * length)) as B;
  }

  private load(words: Int32Array): Integers {
    this.layout = this.atLeast(this.layout, words.length, "integers");
    this.layout.view.set(words);
    return this.layout;
  }

  private bound(around: readonly [Integers, Integers, Integers]): void {
    const { layout, workspace } = this;
    for (; ; this.room *= 2) {
      this.boxes = this.atLeast(this.boxes, BOX_WORDS * this.room * layout.view[CHUNKS], "integers");
      layout.view[ROOM] = this.room;
      if (workspace.kernels.boundPhases(layout, ...around, this.boxes) <= this.room) return;
    }
  }

  /** For each phase that can gain a cell of a chunk, lists the phases within reach with which it makes an unusual pair. */
  private listPairs({ diffusion, tau }: Sweep): void {
    const { material } = this.scheme;
    const { reach, margins, h } = diffusion;
    const [layout, boxes] = [this.layout.view, this.boxes.view];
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
          if (other === box || !areNear(boxes, box, boxes, other, gaps)) continue;
          const j = boxes[other + PHASE];
          const tension = material.tension(i, j);
          const mobility = material.isFrozen[j] ? material.usualMobility : material.mobility(i, j);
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
    this.pairs = this.atLeast(this.pairs, entries.length, "floats");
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
