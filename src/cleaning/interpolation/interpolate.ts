/** Fills labels in between the slices on which they were drawn. */
import type { Box } from "../../core/box.js";
import { product, stridesOf } from "../../core/grid.js";
import type { Work } from "../../core/work.js";
import type { Workspace } from "../../kernels/contract.js";
import { Neighbourhood, offsetsThroughFaces } from "../../labels/neighbourhood.js";
import { BACKGROUND, type PhaseArray } from "../../labels/phases.js";
import type { Runs } from "../../labels/runs.js";
import type { CleaningSummary } from "../options.js";
import { AXIS_NAMES, type Drawing } from "./drawing.js";
import type { Filling } from "./morph.js";
import { type Plane, type Section, sectionsOf } from "./section.js";
import { Stack } from "./stack.js";

/** The slices of a box across one axis. Those of a picture have one row. */
class Slices {
  readonly plane: Plane;
  private readonly strides: number[];

  constructor(
    private readonly cells: PhaseArray,
    { shape, spacing }: Box,
    axis: number,
  ) {
    const strides = stridesOf(shape);
    const [x, y] = [...shape.keys()].filter((other) => other !== axis && shape[other] > 1).reverse();
    const dx = spacing[x ?? axis];
    const dy = spacing[y] ?? dx;
    this.plane = { rows: shape[y] ?? 1, columns: shape[x] ?? 1, dx, dy, cell: Math.max(dx, dy) };
    this.strides = [strides[axis], strides[y] ?? 0, strides[x] ?? 0];
  }

  read(slice: number): PhaseArray {
    const { cells, plane } = this;
    const phases = cells.slice(0, plane.rows * plane.columns);
    this.forEachCell(slice, (inSlice, inBox) => {
      phases[inSlice] = cells[inBox];
    });
    return phases;
  }

  forEachCell(slice: number, visit: (inSlice: number, inBox: number) => void): void {
    const { rows, columns } = this.plane;
    const [across, down, along] = this.strides;
    for (let row = 0, cell = 0; row < rows; row++) {
      for (let column = 0; column < columns; column++) visit(cell++, slice * across + row * down + column * along);
    }
  }
}

/** For each side of a contour on a drawn slice, and for each cell of a slice. */
const BYTES = { side: 4000, cell: 12 };
/** What is done with stays on the heap until the collector comes, which is after so many bytes at most. */
const GARBAGE = { least: 16e6, side: 4000, most: 176e6 };

/** What `interpolate` takes. It holds the contours of a few slices at a time. */
export function interpolationBytes(runs: Runs, { axis, labels }: Drawing): number {
  const { shape } = runs.box;
  const drawn = new Set(labels.flatMap(({ slices }) => slices)).size;
  const sides = runs.countFaces([...shape.keys()].filter((other) => other !== axis));
  const garbage = Math.min(GARBAGE.most, GARBAGE.least + GARBAGE.side * sides);
  return garbage + Math.ceil((BYTES.side * sides) / drawn) + (BYTES.cell * product(shape)) / shape[axis];
}

/** Writes into `cells`, and only into those of the background. Where labels meet, a cell goes to the one that it lies deepest in. */
export function* interpolate(
  cells: PhaseArray,
  box: Box,
  drawing: Drawing,
  locked: Uint8Array,
  workspace: Workspace,
): Work<NonNullable<CleaningSummary["interpolate"]>> {
  const { axis } = drawing;
  const [slices, count] = [new Slices(cells, box, axis), box.shape[axis]];
  const { plane } = slices;
  const labels = locked[BACKGROUND] ? [] : drawing.labels.filter(({ phase }) => !locked[phase]);
  const isWanted = new Uint8Array(locked.length);
  for (const { phase } of labels) isWanted[phase] = 1;
  const sections = new Map<number, Map<number, Section[]>>();
  for (const slice of new Set(labels.flatMap((label) => label.slices))) {
    sections.set(slice, sectionsOf(slices.read(slice), plane, isWanted));
    yield 0;
  }
  const sectionsOn = (slice: number, phase: number): Section[] => sections.get(slice)?.get(phase) ?? [];
  const slicing = { drawing, plane, count, spacing: box.spacing[axis], workspace, sectionsOn };
  let stacks = labels.map((label) => new Stack(label, slicing));

  const tally = { axis: AXIS_NAMES[box.shape.length - 1 - axis], labels: 0, slices: 0, cells: 0 };
  const hasGained = new Uint8Array(locked.length);
  const depths = new Float32Array(plane.rows * plane.columns);
  let isCovered: Uint8Array | undefined;
  for (let slice = 0; slice < count; slice++) {
    stacks = stacks.filter(({ last }) => last >= slice);
    const phases = slices.read(slice);
    const isDrawn = drawing.slices.includes(slice);
    if (isDrawn) isCovered = coveredOn(phases, slices, drawing.slices[drawing.slices.indexOf(slice) + 1]);
    for (let cell = 0; cell < depths.length; cell++) depths[cell] = phases[cell] === BACKGROUND ? 0 : -Infinity;
    for (const stack of stacks) {
      if (slice < stack.first) continue;
      for (const filling of stack.fillingsOn(slice)) paint(filling, stack.phase, plane, phases, depths);
    }
    if (isCovered && !isDrawn) closeCracks(phases, isCovered, depths, plane);
    const before = tally.cells;
    slices.forEachCell(slice, (inSlice, inBox) => {
      if (cells[inBox] === phases[inSlice]) return;
      cells[inBox] = phases[inSlice];
      hasGained[phases[inSlice]] = 1;
      tally.cells++;
    });
    if (tally.cells > before) tally.slices++;
    yield (slice + 1) / count;
  }
  return { ...tally, labels: hasGained.reduce((sum, gained) => sum + gained, 0) };
}

/** Of a filling, which is a distance that the motion has stretched. */
const MOST_SLOPE = 4;

function paint({ area, at }: Filling, phase: number, plane: Plane, phases: PhaseArray, depths: Float32Array): void {
  let [deepest, least] = [-1, plane.cell / 2];
  for (let row = area.top; row < area.bottom; row++) {
    for (let column = area.left; column < area.right; column++) {
      const cell = row * plane.columns + column;
      const depth = at(column * plane.dx, row * plane.dy);
      if (depth < least) [deepest, least] = [cell, depth];
      // Far outside, the contour is still some cells off.
      if (depth > 0) column += Math.floor(depth / (MOST_SLOPE * plane.cell));
      if (depth >= depths[cell]) continue;
      depths[cell] = depth;
      phases[cell] = phase;
    }
  }
  // A part as thin as a cell may pass between the centres, and must not break there.
  if (deepest < 0 || phases[deepest] !== BACKGROUND) return;
  depths[deepest] = -Number.MIN_VALUE;
  phases[deepest] = phase;
}

/** The cells that have a label on a drawn slice, and on the next one too. */
function coveredOn(phases: PhaseArray, slices: Slices, next: number | undefined): Uint8Array | undefined {
  if (next === undefined) return undefined;
  const [others, isCovered] = [slices.read(next), new Uint8Array(phases.length)];
  for (let cell = 0; cell < phases.length; cell++) if (phases[cell] && others[cell]) isCovered[cell] = 1;
  return isCovered;
}

/**
 * Labels move each in its own way, so a crack may open between two that touch. It consists of cells that are covered on both
 * drawn slices and were claimed by none. Those that the background reaches, other than between two labels, stay its own. The
 * rest go to the nearest label that was filled in.
 */
function closeCracks(phases: PhaseArray, isCovered: Uint8Array, depths: Float32Array, { rows, columns }: Plane): void {
  const shape = [rows, columns];
  const near = new Neighbourhood({ shape, periodic: false }, offsetsThroughFaces(shape));
  const isOpen = isCovered.map((covered, cell) => (phases[cell] === BACKGROUND ? covered : 0));
  const isSqueezed = (around: Int32Array): boolean =>
    around.some((one, k) => {
      const opposite = around[around.length - 1 - k];
      return phases[one] > BACKGROUND && phases[opposite] > BACKGROUND && phases[one] !== phases[opposite];
    });
  const spread = (mayTake: (giver: number, around: Int32Array) => boolean): void => {
    const queue: number[] = [];
    for (let cell = isOpen.indexOf(1); cell >= 0; cell = isOpen.indexOf(1, cell + 1)) queue.push(cell);
    for (let front = queue; front.length > 0; ) {
      const taken = front.flatMap((cell) => {
        const around = near.around(cell);
        const giver = around.find((other) => other >= 0 && !isOpen[other] && mayTake(other, around));
        return giver === undefined ? [] : [[cell, phases[giver]]];
      });
      for (const [cell, phase] of taken) [phases[cell], isOpen[cell]] = [phase, 0];
      front = [...new Set(taken.flatMap(([cell]) => [...near.around(cell)]))].filter((cell) => isOpen[cell]);
    }
  };
  spread((giver, around) => phases[giver] === BACKGROUND && !isSqueezed(around));
  spread((giver) => phases[giver] !== BACKGROUND && depths[giver] > -Infinity);
}
