/** The parts of a label on one slice. Rows and columns count cells; x and y are lengths along them. */

import type { PhaseArray } from "../../labels/phases.js";
import { bodiesOf, Runs } from "../../labels/runs.js";

/** The size of a slice, and of its cells. */
export interface Plane {
  rows: number;
  columns: number;
  dy: number;
  dx: number;
  /** The longer side of a cell. */
  cell: number;
}

/** The cells with top ≤ row < bottom and left ≤ column < right. */
export interface Rectangle {
  top: number;
  bottom: number;
  left: number;
  right: number;
}

export function rectangleAround(parts: readonly Rectangle[], plane: Plane, margin = 0): Rectangle {
  const [rows, columns] = [Math.ceil(margin / plane.dy), Math.ceil(margin / plane.dx)];
  const extreme = (side: keyof Rectangle, pick: typeof Math.min): number =>
    parts.reduce((most, part) => pick(most, part[side]), parts[0][side]);
  return {
    top: Math.max(0, extreme("top", Math.min) - rows),
    bottom: Math.min(plane.rows, extreme("bottom", Math.max) + rows),
    left: Math.max(0, extreme("left", Math.min) - columns),
    right: Math.min(plane.columns, extreme("right", Math.max) + columns),
  };
}

/** A connected part of a label on a slice. */
export class Section implements Rectangle {
  /** Triples in row-major order: a row, its first column, and the column after its last. */
  readonly runs: number[] = [];
  cells = 0;
  top = Infinity;
  bottom = 0;
  left = Infinity;
  right = 0;
  /** The mean row and column. */
  row = 0;
  column = 0;

  add(row: number, from: number, to: number): void {
    this.runs.push(row, from, to);
    this.cells += to - from;
    this.row += ((row - this.row) * (to - from)) / this.cells;
    this.column += (((from + to - 1) / 2 - this.column) * (to - from)) / this.cells;
    this.top = Math.min(this.top, row);
    this.bottom = row + 1;
    this.left = Math.min(this.left, from);
    this.right = Math.max(this.right, to);
  }

  /** The cells of another section that this one covers, once it is moved by so many rows and columns. */
  over(other: Section, rows = 0, columns = 0): Section {
    const [mine, theirs, common] = [this.runs, other.runs, new Section()];
    for (let i = 0, j = 0; i < mine.length && j < theirs.length; ) {
      const ahead = mine[i] + rows - theirs[j];
      const from = Math.max(mine[i + 1] + columns, theirs[j + 1]);
      const to = Math.min(mine[i + 2] + columns, theirs[j + 2]);
      if (ahead === 0 && from < to) common.add(theirs[j], from, to);
      if (ahead < 0 || (ahead === 0 && to < theirs[j + 2])) i += 3;
      else j += 3;
    }
    return common;
  }
}

export function cellsOf(sections: readonly Section[]): number {
  return sections.reduce((sum, { cells }) => sum + cells, 0);
}

/** The sections of the wanted phases on a slice. Cells are connected through sides and corners. */
export function sectionsOf(phases: PhaseArray, plane: Plane, isWanted: Uint8Array): Map<number, Section[]> {
  const { rows, columns } = plane;
  const runs = new Runs(phases, { shape: [rows, columns], spacing: [1, 1], periodic: false });
  const bodies = bodiesOf(runs, () => true);
  const ofBody: Section[] = [];
  const ofPhase = new Map<number, Section[]>();
  for (const [run, phase] of runs.phases.entries()) {
    if (!isWanted[phase]) continue;
    const body = bodies.ofRun[run];
    if (!ofBody[body]) {
      ofBody[body] = new Section();
      if (!ofPhase.get(phase)?.push(ofBody[body])) ofPhase.set(phase, [ofBody[body]]);
    }
    const from = runs.starts[run] % columns;
    ofBody[body].add(Math.floor(runs.starts[run] / columns), from, from + runs.lengthOf(run));
  }
  return ofPhase;
}

/** Finds the sections whose rectangles come within a length of another's, by bands of rows. */
export class SectionIndex {
  private static readonly BAND = 16;
  private readonly bands: Section[][] = [];

  constructor(
    sections: readonly Section[],
    private readonly plane: Plane,
  ) {
    for (const section of sections) {
      for (let band = Math.floor(section.top / SectionIndex.BAND); band * SectionIndex.BAND < section.bottom; band++) {
        this.bands[band] ??= [];
        this.bands[band].push(section);
      }
    }
  }

  near(section: Section, length = 0): Section[] {
    const { top, bottom, left, right } = rectangleAround([section], this.plane, length);
    const found = new Set<Section>();
    for (let band = Math.floor(top / SectionIndex.BAND); band * SectionIndex.BAND < bottom; band++) {
      for (const other of this.bands[band] ?? []) {
        if (other.left < right && other.right > left && other.top < bottom && other.bottom > top) found.add(other);
      }
    }
    return [...found];
  }
}
