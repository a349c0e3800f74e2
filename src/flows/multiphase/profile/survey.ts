/**
 * Chooses, for each tile, the time h for which it diffuses and the number of parts in which it takes a step.
 *
 * A long diffusion wears away whatever is not much wider than √h, and a short one lets slow junctions feel the lattice. So h is
 * the longest that the thinnest part near the tile and the mean intercept of the grains around it allow. The parts of the step
 * are as long as that h and the tile's fastest boundary allow. Tiles far from any boundary that can move are idle. All of it
 * follows from the holders of the cells nearby, so a run has nothing to save for it, and blocks find what a whole map would.
 */

import { calibration } from "../../../calibration/flows.js";
import { product } from "../../../core/grid.js";
import { type Region, shapeOf } from "../../../core/region.js";
import type { Floats, Integers, Workspace } from "../../../kernels/contract.js";
import type { Diffusion } from "./diffusion.js";
import { FARTHEST_PUSH, type ProfileScheme } from "./scheme.js";
import { CHUNKS, IS_PACED, layoutOf, piecesOf, type Slabs } from "./slabs.js";
import { IDLE, TileGrid } from "./tiles.js";

/** In cells, in 3D and in fewer: how far around a tile its grains are measured. */
export const SURROUNDINGS = [16, 32];

/** Tiles that are stepped alike. */
export interface Group {
  readonly diffusion: Diffusion;
  readonly parts: number;
  /** They are short and long in turn, and not all equal. */
  readonly inPairs: boolean;
  /** For each slab, the boxes that cover its tiles of this group. */
  readonly chunks: Region[][];
  /** For each slab of which these fill over half: boxes that cover the rest. */
  readonly rests: (Region[] | undefined)[];
}

export class Survey {
  private readonly grid: TileGrid;
  /** For each slab: its tiles as the kernel takes them, their places in the grid, and its chunks. */
  private readonly slabs: { layout: Integers; places: Int32Array; chunks: Region[] }[];
  private readonly settings: Floats;
  private readonly needs: Needs[];
  private readonly findings: Floats;
  /** For each tile, the cells of its surroundings. */
  private readonly cells: Float64Array;

  constructor(
    private readonly workspace: Workspace,
    private readonly scheme: ProfileScheme,
  ) {
    const { geometry, material, diffusions, cell } = scheme;
    const grid = new TileGrid(geometry);
    this.grid = grid;
    this.cells = new Float64Array(grid.count);
    this.slabs = geometry.cuts[geometry.slabAxis].slice(1).map((_, slab) => {
      const tiles = piecesOf(geometry, slab, geometry.tiles);
      const words = layoutOf(geometry, slab, material.energies.length, tiles);
      const layout = workspace.integers(words.length);
      layout.view.set(words);
      for (const { low, high } of tiles)
        this.cells[grid.indexOf(low)] += (high[0] - low[0]) * (high[1] - low[1]) * (high[2] - low[2]);
      const places = Int32Array.from(tiles, ({ low }) => grid.indexOf(low));
      return { layout, places, chunks: piecesOf(geometry, slab, geometry.cuts) };
    });
    grid.spread(this.cells, SURROUNDINGS[geometry.slabAxis], "sum");
    this.findings = workspace.floats(4 * this.slabs.reduce((most, { places }) => Math.max(most, places.length), 0));
    this.settings = workspace.floats(5);
    this.needs = diffusions.map(({ h }) => needsOf(h / cell ** 2));
    // Once a part calls for the shortest diffusion, no thinner one is looked for.
    const thinEnough = 0.999 * (this.needs[1]?.chord ?? 1e9);
    const areAlike = material.areAlike && !scheme.heat.variesInSpace;
    this.settings.view.set([...geometry.spacing.map((step) => step / cell), thinEnough, Number(areAlike)]);
  }

  /** The `traits` bound the rate of each phase in squared cells for the step, and its drift in the finest cells. */
  groupsOf(slabs: Slabs, traits: Floats, paces: readonly Floats[] | undefined): Group[] {
    const { grid, scheme } = this;
    const { diffusions, geometry, cell } = scheme;
    const { faces, thinness, rates, drifts } = this.find(slabs, traits, paces);
    const axes = geometry.shape.filter((cells) => cells > 1).length;
    const largest = (values: Float64Array): number => values.reduce((most, value) => Math.max(most, value));
    // In the time t a ball of the radius √(2(N − 1)t) vanishes, and no boundary comes further.
    const travel = Math.max(Math.sqrt(2 * (axes - 1) * largest(rates)), largest(drifts) + 3);
    grid.spread(faces, SURROUNDINGS[geometry.slabAxis], "sum");
    grid.spread(rates, travel, "largest");
    if (scheme.material.fastestDrift > 0) grid.spread(drifts, travel, "largest");
    grid.spread(thinness, 1, "largest");
    // For each tile, how many levels it lies below the longest diffusion.
    const { needs } = this;
    const lower = thinness.map((thin, tile) => {
      const intercept = (axes * this.cells[tile]) / faces[tile];
      let level = needs.length - 1;
      while (level > 0 && (needs[level].chord * thin > 1 + 1e-6 || intercept < needs[level].intercept)) level--;
      return needs.length - 1 - level;
    });
    // A narrow gap between two regions of short diffusion costs more in margins than it saves in steps.
    grid.spread(lower, 1, "largest");
    for (let tile = 0; tile < lower.length; tile++) lower[tile] = needs.length - 1 - lower[tile];
    grid.spread(lower, 1, "largest");

    const times = diffusions.map(({ h }) => h / cell ** 2);
    const kinds = new Int32Array(grid.count).fill(IDLE);
    for (let tile = 0; tile < kinds.length; tile++) {
      if (rates[tile] === 0 && drifts[tile] === 0) continue;
      const level = lower[tile];
      kinds[tile] = divisionOf(rates[tile] / times[level], drifts[tile] / FARTHEST_PUSH) * times.length + level;
    }

    const groups = new Map<number, Group>();
    for (const [slab, { chunks }] of this.slabs.entries()) {
      for (const chunk of chunks) {
        grid.cover(chunk, kinds, (kind, box) => {
          const group = groups.get(kind) ?? {
            diffusion: diffusions[kind % times.length],
            parts: Math.floor(kind / times.length) >> 1,
            inPairs: Math.floor(kind / times.length) % 2 === 1,
            chunks: this.slabs.map((): Region[] => []),
            rests: [],
          };
          groups.set(kind, group);
          group.chunks[slab].push(box);
        });
      }
    }
    for (const [kind, group] of groups) {
      let others: Int32Array | undefined;
      for (const [slab, { chunks }] of this.slabs.entries()) {
        const share = cellsIn(group.chunks[slab]) / cellsIn(chunks);
        if (share <= 0.5) continue;
        const rest: Region[] = [];
        group.rests[slab] = rest;
        if (share === 1) continue;
        others ??= kinds.map((one) => (one === kind ? IDLE : 0));
        for (const chunk of chunks) grid.cover(chunk, others, (_, box) => rest.push(box));
      }
    }
    return [...groups].sort(([one], [other]) => one - other).map(([, group]) => group);
  }

  /** For each tile: its faces, the inverse of its thinnest chord, and its largest rate and drift. */
  private find(slabs: Slabs, traits: Floats, paces: readonly Floats[] | undefined) {
    const [faces, thinness, rates, drifts] = [0, 1, 2, 3].map(() => new Float64Array(this.grid.count));
    for (const [slab, { layout, places }] of this.slabs.entries()) {
      layout.view[IS_PACED] = Number(paces !== undefined);
      const pace = paces?.[slab] ?? traits;
      this.workspace.kernels.surveyTiles(layout, ...slabs.around(slab), this.settings, traits, pace, this.findings);
      const found = this.findings.view;
      for (let k = 0, count = layout.view[CHUNKS]; k < count; k++) {
        const tile = places[k];
        faces[tile] += found[4 * k];
        thinness[tile] = Math.max(thinness[tile], 1 / found[4 * k + 1]);
        rates[tile] = Math.max(rates[tile], found[4 * k + 2]);
        drifts[tile] = Math.max(drifts[tile], found[4 * k + 3]);
      }
    }
    return { faces, thinness, rates, drifts };
  }
}

function cellsIn(boxes: readonly Region[]): number {
  return boxes.reduce((cells, box) => cells + product(shapeOf(box)), 0);
}

/** In cells: the thinnest part and the mean intercept that a diffusion asks for. */
type Needs = Record<"chord" | "intercept", number>;

/** Both grow with √h, as fitted for the nearest of the usual diffusions. */
function needsOf(h: number): Needs {
  const { shorterDiffusions, labelDiffusion, leastChords, leastIntercepts } = calibration;
  const level = Number(h * h > shorterDiffusions[1] * labelDiffusion);
  const scale = Math.sqrt(h / (level ? labelDiffusion : shorterDiffusions[1]));
  return { chord: scale * leastChords[level], intercept: scale * leastIntercepts[level] };
}

/**
 * The fewest parts for a step that is so many times its diffusion, and so many times the farthest push: twice their number,
 * and 1 more if they come in pairs.
 */
function divisionOf(relaxation: number, pushes: number): number {
  const [short, long] = calibration.pairedRelaxation;
  const equal = roundedUp(Math.max(relaxation / calibration.overRelaxation, pushes));
  const paired = 2 * roundedUp(Math.max(relaxation, pushes * long) / (short + long));
  return paired < equal ? 2 * paired + 1 : 2 * equal;
}

/** To one of 1, 2, 3, 4, 6, 8, 12, …, so that speeds that vary smoothly make few groups. */
function roundedUp(parts: number): number {
  const least = Math.max(1, Math.ceil(parts * (1 - 1e-5)));
  const power = 2 ** (32 - Math.clz32(least - 1));
  return least <= 0.75 * power ? 0.75 * power : power;
}
