/** A part of a step on one group of tiles: the calls of the kernels, slab by slab. step.ts has the formulas. */

import { calibration } from "../../../calibration/flows.js";
import type { Floats, Integers, Workspace } from "../../../kernels/contract.js";
import type { Diffusion } from "./diffusion.js";
import { BOX_WORDS, PairLister } from "./pairs.js";
import { FARTHEST_PUSH, type ProfileScheme } from "./scheme.js";
import { CHUNKS, DEEP, IS_PACED, layoutOf, ROOM, type Slabs } from "./slabs.js";
import type { Group } from "./survey.js";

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
  /** The slabs that have tiles of the group. Where they fill most of one, `rest` lays out its other cells. */
  readonly slabs: readonly { slab: number; layout: Int32Array; rest?: Int32Array }[];
}

/** Those that a group takes in turn. */
export function sweepsOf(
  scheme: ProfileScheme,
  { diffusion, parts, inPairs, chunks, rests }: Group,
  time: number,
): Sweep[] {
  const { geometry, material } = scheme;
  const slabs = [...chunks.entries()]
    .filter(([, boxes]) => boxes.length > 0)
    .map(([slab, boxes]) => ({
      slab,
      layout: layoutOf(geometry, slab, material.energies.length, boxes, diffusion),
      rest: rests[slab] && layoutOf(geometry, slab, 0, rests[slab]),
    }));
  const relaxations = inPairs ? calibration.pairedRelaxation : [calibration.overRelaxation];
  const mean = relaxations.reduce((sum, one) => sum + one) / relaxations.length;
  return relaxations.map((most) => {
    const tau = (most / mean) * (time / parts);
    return { diffusion, tau, settings: settingsOf(scheme, diffusion, tau, most), slabs };
  });
}

function isShort({ cell }: ProfileScheme, h: number): boolean {
  return h < calibration.labelDiffusion * cell ** 2;
}

/** The level of G * χ serves thin parts alone. It tells no depth once the weights that keep volumes scale the potentials. */
function isLevelRead(scheme: ProfileScheme, h: number): boolean {
  return !scheme.keepsVolumes && isShort(scheme, h);
}

/** The depth that a cell stands for. A push must be stretched as the depths are, or it would move a boundary too little. */
function stretchOf(scheme: ProfileScheme, h: number): number {
  return isLevelRead(scheme, h) ? 1 + calibration.levelWeight * (calibration.levelStretch - 1) : 1;
}

function settingsOf(scheme: ProfileScheme, { h, taps }: Diffusion, tau: number, mostRate: number): number[] {
  const { geometry, material } = scheme;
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
  const readsLevel = isLevelRead(scheme, h);
  return [
    ...geometry.spacing.map((step) => step ** -2),
    FAINTEST,
    saturation,
    (tau * usualTension * usualMobility) / h,
    tau * usualMobility * stretchOf(scheme, h),
    FIRST_DEPTH,
    DEEP,
    Number(material.pairsDiffer || material.fastestDrift > 0),
    isShort(scheme, h) ? calibration.shortJunctionDrag : calibration.junctionDrag,
    material.tensionsDiffer ? calibration.unequalSoftness : calibration.junctionSoftness,
    ...perRise,
    ...perWall,
    needsContact,
    readsLevel ? calibration.levelWeight : 0,
    readsLevel ? calibration.levelFade : 0,
    Math.PI * h * calibration.levelStretch ** 2,
    // A pair that meets only during a step may be faster than its tile's parts allow, and is held to what is stable.
    mostRate * (1 + 1e-4),
    2 * FARTHEST_PUSH,
    readsLevel ? calibration.friction : 0,
    ...taps.flat(),
  ];
}

/** Owns the blocks that sweeps work in. */
export class Sweeper {
  private layout: Integers;
  private settings: Floats;
  private boxes: Integers;
  private pairs: Floats;
  private readonly lister: PairLister;
  private room = 64;
  private readonly spare: Integers[] = [];
  /** For each slab, the new records that are held back. Groups share it, as their boxes are disjoint. */
  private readonly held: (Integers | undefined)[] = [];

  constructor(
    private readonly workspace: Workspace,
    private readonly scheme: ProfileScheme,
  ) {
    this.lister = new PairLister(scheme);
    [this.layout, this.boxes] = [workspace.integers(64), workspace.integers(64)];
    [this.settings, this.pairs] = [workspace.floats(64), workspace.floats(64)];
  }

  /** Takes a part of a step. */
  run(slabs: Slabs, sweep: Sweep, traits: Floats, paces: readonly Floats[] | undefined): void {
    const { workspace } = this;
    // A slab keeps its old records until its neighbours have been stepped. The first has the last for a neighbour.
    const waiting: [Sweep["slabs"][number], Integers][] = [];
    const commit = ([{ slab, layout, rest }, fresh]: (typeof waiting)[number]): void => {
      if (!rest) workspace.kernels.copyChunks(this.load(layout), fresh, slabs.blocks[slab]);
      this.spare.push(rest ? slabs.blocks[slab] : fresh);
      if (rest) slabs.blocks[slab] = fresh;
    };
    for (const part of sweep.slabs) {
      const fresh = this.spare.pop() ?? slabs.newBlock();
      if (part.rest?.[CHUNKS]) workspace.kernels.copyChunks(this.load(part.rest), slabs.blocks[part.slab], fresh);
      this.advance(slabs, sweep, part, traits, paces, fresh);
      if (waiting.push([part, fresh]) > 2) commit(waiting.splice(1, 1)[0]);
    }
    waiting.forEach(commit);
  }

  /** Takes a part of a step, and holds its records back until `release`. */
  hold(slabs: Slabs, sweep: Sweep, traits: Floats, paces: readonly Floats[] | undefined): void {
    for (const part of sweep.slabs) {
      const block = this.held[part.slab] ?? slabs.newBlock();
      this.held[part.slab] = block;
      this.advance(slabs, sweep, part, traits, paces, block);
    }
  }

  release(slabs: Slabs, sweep: Sweep): void {
    for (const { slab, layout } of sweep.slabs)
      this.workspace.kernels.copyChunks(this.load(layout), this.held[slab] as Integers, slabs.blocks[slab]);
  }

  /** Frees the blocks that only steps need. */
  retire(): void {
    for (const block of [...this.spare.splice(0), ...this.held.splice(0)]) if (block) this.workspace.free(block);
  }

  private advance(
    slabs: Slabs,
    sweep: Sweep,
    part: Sweep["slabs"][number],
    traits: Floats,
    paces: readonly Floats[] | undefined,
    to: Integers,
  ): void {
    this.settings = this.atLeast(this.settings, sweep.settings.length, "floats");
    this.settings.view.set(sweep.settings);
    const layout = this.load(part.layout);
    const around = slabs.around(part.slab);
    layout.view[IS_PACED] = Number(paces !== undefined);
    this.bound(around);
    if (this.lister.isNeeded) this.listPairs(sweep, traits);
    const { boxes, settings, pairs } = this;
    const pace = paces?.[part.slab] ?? traits;
    this.workspace.kernels.advancePhases(layout, ...around, boxes, settings, traits, pairs, pace, to, slabs.counts);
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

  private listPairs({ diffusion, tau }: Sweep, traits: Floats): void {
    const timing = { tau, stretch: stretchOf(this.scheme, diffusion.h) };
    const entries = this.lister.list(this.layout.view, this.boxes.view, traits.view, diffusion, timing);
    this.pairs = this.atLeast(this.pairs, entries.length, "floats");
    this.pairs.view.set(entries);
  }

  private bound(around: readonly [Integers, Integers, Integers]): void {
    const { layout, workspace } = this;
    for (; ; this.room *= 2) {
      this.boxes = this.atLeast(this.boxes, BOX_WORDS * this.room * layout.view[CHUNKS], "integers");
      layout.view[ROOM] = this.room;
      if (workspace.kernels.boundPhases(layout, ...around, this.boxes) <= this.room) return;
    }
  }
}
