/**
 * People read a volume slice by slice, and a surface that is smooth in space can still graze a slice in a few cells. Such an
 * island, or a pinhole, which is an island of another account, must not appear in any slice. Slices lie across the
 * coarsest axis, or across each of several that are about as coarse.
 */
import { stridesOf } from "../core/grid.js";
import { BACKGROUND, type PhaseArray } from "../labels/phases.js";
import type { Rules } from "./settings.js";
import type { ChangingMap } from "./shift-bound.js";

/** An island has at most so many cells. */
export const ISLAND = 8;

/** The steps to the neighbours in a slice, those through a side first. */
const [DOWN, ACROSS] = [
  [0, 0, -1, 1, -1, -1, 1, 1],
  [-1, 1, 0, 0, -1, 1, -1, 1],
];
/** A flood stays within a square of this side around the cell that it is asked about. */
const HALF = 2 * ISLAND + 2;
const SIDE = 2 * HALF + 1;
const MIDDLE = (SIDE * SIDE - 1) / 2;

/** A new island, and the cells beside it in its slice. */
export interface Island {
  readonly account: number;
  readonly cells: number[];
  readonly beside: number[];
}

type Accounted = ChangingMap & { readonly accounts: PhaseArray; readonly before: PhaseArray; readonly rules: Rules };

export class Slices {
  private readonly strides: number[];
  private readonly axes: number[];
  /** For each place in the square, the number of the last flood that reached it. */
  private readonly floods = new Int32Array(SIDE * SIDE);
  private count = 0;
  private readonly places = new Int32Array(ISLAND + 1);
  /** The present slice: its two axes, the position of the square's middle along them, and the slice's first cell. */
  private rows = 0;
  private columns = 0;
  private row = 0;
  private column = 0;
  private origin = 0;
  /** Clear of the walls, a place is its jump from the cell in the middle. Each axis has a table of those. */
  private isClear = false;
  private middle = 0;
  private jumps: Int32Array = new Int32Array();
  private readonly tables: Int32Array[];

  constructor(private readonly map: Accounted) {
    const { shape, spacing } = map.box;
    this.strides = stridesOf(shape);
    this.tables = [0, 1, 2].map((axis) => {
      const [down, across] = this.strides.filter((_, other) => other !== axis);
      return this.floods.map((_, at) => (Math.floor(at / SIDE) - HALF) * down + ((at % SIDE) - HALF) * across);
    });
    this.axes = [0, 1, 2].filter((axis) => 1.25 * spacing[axis] > Math.max(...spacing));
  }

  /** An island that the move of a cell from an account has left, with cells joined through sides or through corners too. It is
   * sought `inAll` kinds of slices, or in the first. */
  islandAt(cell: number, from: number, inAll: boolean): Island | undefined {
    const { accounts } = this.map;
    for (const axis of this.axes) {
      if (!inAll && axis !== this.axes[0]) break;
      this.enter(cell, axis);
      for (let ways = 4; ways <= 8; ways += 4) {
        const first = this.count + 1;
        let small: number[][] | undefined;
        for (let k = -1; k < ways; k++) {
          const seed = k < 0 ? MIDDLE : MIDDLE + DOWN[k] * SIDE + ACROSS[k];
          if (k >= 0 && (this.floods[seed] >= first || accounts[this.cellAt(seed)] !== from)) continue;
          const size = this.flood(accounts, seed, ways, first);
          if (size <= ISLAND) small = [...(small ?? []), Array.from(this.places.subarray(0, size))];
        }
        if (!small) continue;
        // An island that has fallen apart is one more than there was.
        const pieces = small.filter(([seed]) => seed !== MIDDLE);
        const island = pieces[1] ?? small.find((places) => !this.wasIsland(places, ways));
        if (island) return this.islandOf(island);
      }
    }
    return undefined;
  }

  /** Whether a label has lost a contour with a cell, in a slice that is at least a radius thick. */
  losesContour(cell: number, from: number): boolean {
    const { accounts, box, rules } = this.map;
    const reachAlong = (axis: number): number => Math.min(ISLAND, Math.ceil(rules.radius / box.spacing[axis]) + 1);
    const isLost = (step: number, axis: number): boolean => {
      if (rules.radius > step * (1 + 1e-6)) return false;
      this.enter(cell, axis);
      const [down, across] = [reachAlong(this.rows), reachAlong(this.columns)];
      for (let i = -down; i <= down; i++)
        for (let j = -across; j <= across; j++) if (accounts[this.cellAt(MIDDLE + i * SIDE + j)] === from) return false;
      return true;
    };
    return this.map.phaseBefore(cell) !== BACKGROUND && this.map.before[cell] === from && box.spacing.some(isLost);
  }

  private enter(cell: number, axis: number): void {
    const { strides } = this;
    const { shape } = this.map.box;
    this.rows = axis === 0 ? 1 : 0;
    this.columns = axis === 2 ? 1 : 2;
    this.row = ((cell / strides[this.rows]) | 0) % shape[this.rows];
    this.column = ((cell / strides[this.columns]) | 0) % shape[this.columns];
    this.origin = cell - this.row * strides[this.rows] - this.column * strides[this.columns];
    const room = Math.min(
      this.row,
      this.column,
      shape[this.rows] - 1 - this.row,
      shape[this.columns] - 1 - this.column,
    );
    this.isClear = room >= HALF;
    this.middle = cell;
    this.jumps = this.tables[axis];
  }

  /** The cell at a place in the square, or −1 beyond a wall. */
  private cellAt(place: number): number {
    return this.isClear ? this.middle + this.jumps[place] : this.acrossWalls(place);
  }

  private acrossWalls(place: number): number {
    const { shape, periodic } = this.map.box;
    const height = shape[this.rows];
    const width = shape[this.columns];
    let row = this.row + ((place / SIDE) | 0) - HALF;
    let column = this.column + (place % SIDE) - HALF;
    if (row < 0 || row >= height || column < 0 || column >= width) {
      if (!periodic) return -1;
      row = (row + SIDE * height) % height;
      column = (column + SIDE * width) % width;
    }
    return this.origin + row * this.strides[this.rows] + column * this.strides[this.columns];
  }

  /** The size of the part at a place, or one more than an island's. Floods from the `first` on that it meets were large. */
  private flood(accounts: PhaseArray, seed: number, ways: number, first: number): number {
    const { floods, places } = this;
    const account = accounts[this.cellAt(seed)];
    const own = ++this.count;
    let size = 1;
    places[0] = seed;
    floods[seed] = own;
    for (let at = 0; at < size; at++) {
      for (let k = 0; k < ways; k++) {
        const next = places[at] + DOWN[k] * SIDE + ACROSS[k];
        if (floods[next] === own || accounts[this.cellAt(next)] !== account) continue;
        if (floods[next] >= first || size === ISLAND) return ISLAND + 1;
        floods[next] = own;
        places[size++] = next;
      }
    }
    return size;
  }

  /** Whether an island has a cell of one that was there before. */
  private wasIsland(places: readonly number[], ways: number): boolean {
    const { before } = this.map;
    const hasStayed = (place: number): boolean => !this.map.hasChanged(this.cellAt(place));
    return places.some((place) => hasStayed(place) && this.flood(before, place, ways, Infinity) <= ISLAND);
  }

  private islandOf(places: readonly number[]): Island {
    const cells = places.map((place) => this.cellAt(place));
    const around = places.flatMap((place) => [-SIDE, -1, 1, SIDE].map((step) => this.cellAt(place + step)));
    const beside = [...new Set(around)].filter((cell) => cell >= 0 && !cells.includes(cell));
    return { account: this.map.accounts[cells[0]], cells, beside };
  }
}
