/** What in a measured map would spoil a flow unnoticed. Each note names the option that helps. */

import { type Box, boxOf } from "../core/box.js";
import { short } from "../core/errors.js";
import { type Grid, product, stridesOf } from "../core/grid.js";
import type { Label } from "../core/region.js";
import { counted } from "../core/words.js";
import { idOf } from "../labels/table.js";
import { type BodyMap, bodyMapOf, type WallOptions } from "./bodies.js";
import { diameterOf } from "./describe.js";
import { fillLabels } from "./fill.js";

/** In cells. A smaller body is a crumb of noise, or the tip of a grain that the lattice has cut off. */
const LEAST_GRAIN = 6;
/** So many crumbs of one label, if they are most of its bodies, are no accident. Of 0, the usual marker, fewer do. */
const [MANY_CRUMBS, FEW_CRUMBS] = [10, 4];
/** A map with fewer labels is not one of grains. */
const FEWEST_GRAINS = 5;
/** More negative labels than this are ids. */
const MOST_MARKERS = 3;
/** A body is a sheet if it is so many times longer than thick, and so many cells long. A shorter one soon goes by its ends. */
const [SHEET_ASPECT, SHEET_CELLS] = [8, 28];
/** Widths in cells, at which a particle has some three quarters and nine tenths of its pinning force. */
const [WEAK_PARTICLE, FIRM_PARTICLE] = [2.5, 5];

export interface InspectionOptions extends WallOptions {
  /** Labels that the flow will leave alone. */
  frozen?: readonly Label[];
}

interface Body {
  label: Label;
  cells: number;
  /** Twice its volume over its surface, which is the thickness of a sheet. */
  thickness: number;
  /** The side of a square sheet with that surface, or in 2D the length of a band. */
  extent: number;
}

interface Census {
  label: Label;
  cells: number;
  /** Those that are large enough to be grains. */
  bodies: Body[];
  /** How many more it has. */
  crumbs: number;
}

/** A map of labels, surveyed once for all the questions that are put to it. */
export class Inspection {
  private readonly box: Box;
  private readonly labels: Census[];
  private readonly frozen: Census[];

  constructor(
    private readonly grid: Grid,
    { boundary, frozen = [] }: InspectionOptions = {},
  ) {
    this.box = boxOf(grid, boundary);
    const still = new Set(frozen.map(idOf));
    const census = censusOf(grid, this.box);
    this.labels = census.filter(({ label }) => !still.has(label));
    this.frozen = census.filter(({ label }) => still.has(label));
  }

  /** On markers, the surroundings of a specimen, and ids that several grains share. */
  notes(): string[] {
    const [markers, air] = [this.markers(), this.surroundings()];
    const notes = markers.map(({ label, cells, bodies, crumbs }) => {
      const where = `${this.percentOf(cells)} of the cells in ${counted(bodies.length + crumbs, "piece")}`;
      const remedy = `if it marks unindexed cells, use \`fill: ${label}\`, and if pores, \`frozen: ${label}\``;
      return `the label ${label} has ${where}, and would move like a grain; ${remedy}`;
    });
    if (air) {
      const remedy = `if it is the outside of a specimen, use \`frozen: ${air.label}\``;
      notes.push(`the label ${air.label} surrounds the others, which will shrink into it; ${remedy}`);
    }
    // Scattered markers cut grains into pieces, which filling joins again.
    const missing = markers.filter(isScattered).map(({ label }) => label);
    const canFill = missing.length > 0 && missing.length < this.labels.length;
    const whole = canFill
      ? fillLabels(this.grid, { missing, boundary: this.box.periodic ? "periodic" : "neumann" })
      : this.grid;
    const noted = new Set([...markers, ...this.frozen, air].map((census) => census?.label));
    const repeated = (canFill ? censusOf(whole, this.box) : this.labels).filter(
      (census) => isShared(census) && !noted.has(census.label),
    );
    if (repeated.length === 0 || this.labels.length <= 2) return notes;
    // A label of pores has far more bodies than the grains that they cut in two.
    const [most, next] = repeated.sort((one, other) => other.bodies.length - one.bodies.length);
    const standsOut = next && most.bodies.length >= 3 * next.bodies.length && repeated.length < this.labels.length / 4;
    return [...notes, this.noteOnRepeated(standsOut ? [most] : repeated, whole)];
  }

  /** Where 0 looks like one grain among others, and so would be missed in a picture or a mesh. */
  backgroundNote(): string | undefined {
    const zero = this.labels.find(({ label }) => label === 0);
    if (!zero || this.labels.length < 3 || zero === this.surroundings() || this.markers().includes(zero)) return;
    const largest = this.labels.reduce((most, other) => (other === zero ? most : Math.max(most, other.cells)), 0);
    if (zero.cells > 2 * largest) return;
    return 'the label 0 looks like a grain, but is left out as the background; `background: "none"` keeps it';
  }

  /** Where a mask looks like the lines between grains: its commoner side falls into many bodies, and the rarer is thin. */
  linesNote(): string | undefined {
    const [lines, regions] = this.labels.toSorted((one, other) => one.cells - other.cells);
    if (this.labels.length !== 2 || regions.bodies.length < FEWEST_GRAINS || regions.cells < 2 * lines.cells) return;
    if (regions.bodies.some(({ cells }) => cells > 0.75 * regions.cells)) return;
    return `the mask looks like lines between ${regions.bodies.length} regions; \`as: "boundaries"\` takes these for grains`;
  }

  /** On frozen particles that are too small to hold boundaries as they should, once cells are subdivided by `refine`. */
  particlesNote(refine: number): string | undefined {
    const count = this.frozen.reduce((sum, { bodies, crumbs }) => sum + bodies.length + crumbs, 0);
    const cells = this.frozen.reduce((sum, census) => sum + census.cells, 0);
    const width = diameterOf(cells / count, { shape: this.box.shape });
    if (count < MANY_CRUMBS || width * refine >= WEAK_PARTICLE) return;
    const found = `the ${count} frozen particles are some ${Number(width.toPrecision(2))} cells wide`;
    return `${found}, and pin boundaries too weakly; use \`refine: ${Math.ceil(FIRM_PARTICLE / width)}\``;
  }

  /** Of the labels that have the least energy while the largest has more, the one with the fewest cells, as a ball. */
  smallestNucleus(energy: ReadonlyMap<Label, number>): { label: Label; radius: number } | undefined {
    const byId = new Map(Array.from(energy, ([label, stored]) => [idOf(label), stored]));
    const energyOf = ({ label }: Census): number => byId.get(label) ?? 0;
    const bySize = this.labels.toSorted((one, other) => one.cells - other.cells);
    const least = bySize.reduce((lowest, census) => Math.min(lowest, energyOf(census)), Infinity);
    const nucleus = bySize.find((census) => energyOf(census) === least);
    if (!nucleus || energyOf(bySize[bySize.length - 1]) === least) return;
    const steps = stepsOf(this.box);
    const width = diameterOf(nucleus.cells / (nucleus.bodies.length + nucleus.crumbs), { shape: this.box.shape });
    return { label: nucleus.label, radius: (width / 2) * product(steps) ** (1 / steps.length) };
  }

  /** On sheets that are thinner than the step can keep, and on maps whose grains are mostly so. */
  thinParts(thinnest: number, remedyFor: (width: number) => string, sheetsRest = false): string | undefined {
    if (this.markers().some(isScattered)) return;
    const bodies = this.labels.flatMap((census) => census.bodies);
    const steps = stepsOf(this.box);
    const sheets = bodies.filter(
      ({ thickness, extent }) =>
        thickness < thinnest && extent > Math.max(SHEET_ASPECT * thickness, SHEET_CELLS * Math.min(...steps)),
    );
    const limit = `the flow wears away what is thinner than ${short(thinnest)}`;
    if (sheets.length > 0 && !sheetsRest) {
      const worst = sheets.reduce((one, other) => (other.thickness < one.thickness ? other : one));
      const others = sheets.length > 1 ? ` (the thinnest of ${sheets.length} such parts)` : "";
      const found = `the label ${worst.label} is too thin for the step${others}: it is ${short(worst.thickness)} thick`;
      return `${found}, and ${limit}; ${remedyFor(worst.thickness)}`;
    }
    const side = (medianCells(bodies) * product(steps)) ** (1 / steps.length);
    if (!(side < thinnest) || bodies.length < FEWEST_GRAINS) return;
    return `the grains are too thin for the step: half the map lies in those under ${short(side)} wide, and ${limit}; ${remedyFor(side)}`;
  }

  private markers(): Census[] {
    const negative = this.labels.filter(({ label }) => label < 0);
    const areMarkers = negative.length <= MOST_MARKERS && this.labels.length > 2 * negative.length;
    // Markers that are dense leave crumbs of the grains between them, though far fewer than their own.
    const mostCrumbs = this.labels.reduce((most, { crumbs }) => Math.max(most, crumbs), 0);
    const isDense = (census: Census): boolean => census.cells > this.grid.data.length / 3 && this.isLace(census);
    const dense = this.labels.find(isDense);
    const isMarker = (census: Census): boolean =>
      (areMarkers && census.label < 0) ||
      (this.labels.length >= FEWEST_GRAINS && this.isLace(census) && (!dense || dense === census)) ||
      (!dense && isScattered(census) && census.crumbs > mostCrumbs / 3);
    const air = this.surroundings();
    return this.labels.filter((census) => census !== air && isMarker(census));
  }

  /** A body that is everywhere thin, and yet longer than the box: a network along the boundaries, or dense noise. */
  private isLace({ bodies }: Census): boolean {
    const { shape, spacing } = this.box;
    const longest = Math.max(...shape.map((length, axis) => length * spacing[axis]));
    const [coarsest, axes] = [Math.max(...stepsOf(this.box)), stepsOf(this.box).length];
    return bodies.some(({ thickness, extent }) => thickness < 4 * coarsest && (extent / longest) ** (axes - 1) > 3);
  }

  /** The label that holds most of the cells along the walls of some two axes, as the air around a disk or a rod does. */
  private surroundings(): Census | undefined {
    if (this.labels.length < FEWEST_GRAINS) return;
    const { data, shape } = this.grid;
    const census = this.labels.find(({ label }) => label === idOf(data[0]));
    const surrounded = stridesOf(shape).filter((stride, axis) => {
      let [own, all] = [0, 0];
      for (let slab = 0; slab < data.length && shape[axis] > 1; slab += stride * shape[axis]) {
        for (let cell = slab; cell < slab + stride; cell++, all += 2) {
          own += Number(data[cell] === data[0]) + Number(data[cell + stride * (shape[axis] - 1)] === data[0]);
        }
      }
      return own > 0.6 * all;
    });
    return surrounded.length >= 2 && census && !this.isLace(census) ? census : undefined;
  }

  private noteOnRepeated(repeated: readonly Census[], grid: Grid): string {
    const [{ label, bodies }] = repeated;
    if (repeated.length === 1) {
      const remedy = `if they are pores or particles, use \`frozen: ${label}\`, and if grains, \`splitIds\``;
      return `the label ${label} has ${bodies.length} separate bodies, which would shrink, or merge when they meet; ${remedy}`;
    }
    const all = repeated.reduce((sum, census) => sum + census.bodies.length, 0);
    const found = `${repeated.length} ids are shared by ${all} separate grains, which would merge when they meet`;
    const wrapped = this.box.periodic ? repeated : censusOf(grid, { ...this.box, periodic: true }).filter(isShared);
    const walls =
      wrapped.length < repeated.length / 4 ? 'if the map wraps around, use `boundary: "periodic"`, or else ' : "";
    return `${found}; ${walls}\`splitIds\` gives each its own`;
  }

  private percentOf(cells: number): string {
    return `${Number(((100 * cells) / this.grid.data.length).toPrecision(2))}%`;
  }
}

function isScattered({ label, bodies, crumbs }: Census): boolean {
  return crumbs >= Math.max(label > 0 ? MANY_CRUMBS : FEW_CRUMBS, bodies.length);
}

function isShared({ bodies }: Census): boolean {
  return bodies.length > 1;
}

/** The spacings of the axes that have more than one cell. */
function stepsOf({ shape, spacing }: Box): number[] {
  return spacing.filter((_, axis) => shape[axis] > 1);
}

/** Half of all cells lie in bodies that have at most so many. */
function medianCells(bodies: readonly Body[]): number {
  const sizes = Float64Array.from(bodies, ({ cells }) => cells).sort();
  let rest = sizes.reduce((sum, cells) => sum + cells, 0) / 2;
  for (const cells of sizes) {
    rest -= cells;
    if (rest <= 0) return cells;
  }
  return Infinity;
}

function censusOf({ data }: Grid, box: Box): Census[] {
  const map = bodyMapOf(data, box);
  const { phases, cells } = map.bodies;
  const [surfaces, steps] = [surfacesOf(map), stepsOf(box)];
  const census = map.labels.map((label): Census => ({ label, cells: 0, bodies: [], crumbs: 0 }));
  for (const [body, phase] of phases.entries()) {
    const [entry, half] = [census[phase], (surfaces[body] * product(steps)) / 2];
    const [thickness, extent] = [(cells[body] * product(steps)) / half, half ** (1 / Math.max(1, steps.length - 1))];
    if (cells[body] < LEAST_GRAIN) entry.crumbs++;
    else entry.bodies.push({ label: entry.label, cells: cells[body], thickness, extent });
    entry.cells += cells[body];
  }
  return census.filter((entry) => entry.cells > 0);
}

/** Each body's surface over the volume of a cell, from its faces across each axis. It is exact for a flat sheet. */
function surfacesOf({ runs, bodies }: BodyMap): Float64Array {
  const squares = new Float64Array(bodies.cells.length);
  for (const [axis, step] of runs.box.spacing.entries()) {
    const faces = new Float64Array(squares.length);
    runs.forEachFace(axis, (from, to, offset) => {
      faces[bodies.ofRun[runs.runAt(from)]] += to - from;
      faces[bodies.ofRun[runs.runAt(from + offset)]] += to - from;
    });
    for (const [body, count] of faces.entries()) squares[body] += (count / step) ** 2;
  }
  return squares.map(Math.sqrt);
}
