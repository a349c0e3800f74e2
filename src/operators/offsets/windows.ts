import { doubled } from "../../band/dilation.js";
import { CELLS, type Lattice } from "../../band/lattice.js";
import { FIRST_SLOT, type Tiles } from "../../band/tiles.js";
import { product, stridesOf } from "../../core/grid.js";

/**
 * Neighbouring windows overlap by the reach, so a run should be twice as wide as that, and have room for this many tiles.
 * It stops growing where its window would have too many cells.
 */
const FEWEST_TILES = 256;
const ROOMIEST = 2 ** 21;

/** Consecutive slots of one layer, whose tiles start between `low` and `high`. */
interface Run {
  readonly first: number;
  readonly last: number;
  readonly low: Int32Array;
  readonly high: Int32Array;
}

/**
 * Offsets are tried in a window: a dense, row-major block around a run of nearby tiles, where an offset is one shift.
 * This cuts the slots into runs, and says where the tiles lie in the window of each.
 */
export class Windows {
  readonly strides: Int32Array;
  readonly cells: number;
  /** Where each lane of a tile lies from its first. */
  readonly laneShifts: Int32Array;
  /** How far apart the tiles of a run may start, and how far beyond them a tile that their offsets reach. */
  private readonly span: Int32Array;
  private readonly margin: Int32Array;
  private places = new Int32Array(1024);
  private end = 0;

  constructor(
    private readonly lattice: Lattice,
    radius: readonly number[],
  ) {
    const { extent, across, lanePosition } = lattice;
    this.margin = Int32Array.from(radius, (cells, axis) => (cells > 0 ? cells + extent[axis] - 1 : 0));
    const shapeFor = (tiles: number): number[] =>
      extent.map((cells, axis) => Math.min(tiles, across[axis]) * cells + 2 * this.margin[axis]);
    const cramped = (tiles: number): boolean =>
      product(across.map((count) => Math.min(tiles, count))) < FEWEST_TILES ||
      extent.some((cells, axis) => tiles * cells < 2 * this.margin[axis]);
    let tiles = 2;
    while (tiles < Math.max(...across) && cramped(tiles) && product(shapeFor(2 * tiles)) <= ROOMIEST) tiles *= 2;
    this.span = Int32Array.from(extent, (cells, axis) => (Math.min(tiles, across[axis]) - 1) * cells);
    this.strides = Int32Array.from(stridesOf(shapeFor(tiles)));
    this.cells = product(shapeFor(tiles));
    this.laneShifts = new Int32Array(CELLS).map((_, lane) =>
      this.strides.reduce((shift, stride, axis) => shift + stride * lanePosition[axis][lane], 0),
    );
  }

  /**
   * The number of runs, and then for each where its places start, where those of its own tiles end, and where all end.
   * A place is a slot and the position of its first cell in the window. Periodic walls can give a slot several.
   */
  layOut(tiles: Tiles): Int32Array {
    const runs = this.cut(tiles);
    this.end = 1 + 3 * runs.length;
    if (this.places.length < this.end) this.places = new Int32Array(2 * this.end);
    this.places[0] = runs.length;
    const shift = new Int32Array(this.lattice.axes);
    for (let index = 0, layerStart = 0; index < runs.length; index++) {
      const run = runs[index];
      const layer = tiles.layerIn(run.first);
      if (layer !== tiles.layerIn(runs[layerStart].first)) layerStart = index;
      this.places[1 + 3 * index] = this.end;
      this.place(tiles, run, run, shift);
      this.places[2 + 3 * index] = this.end;
      for (let other = layerStart; other < runs.length && tiles.layerIn(runs[other].first) === layer; other++) {
        this.placeImages(tiles, run, runs[other], shift, 0);
      }
      this.places[3 + 3 * index] = this.end;
    }
    return this.places.subarray(0, this.end);
  }

  private cut(tiles: Tiles): Run[] {
    const { span } = this;
    const axes = span.length;
    const runs: Run[] = [];
    for (let first = FIRST_SLOT, slot = first; first < tiles.count; first = slot) {
      const [low, high] = [new Int32Array(axes), new Int32Array(axes)];
      for (let axis = 0; axis < axes; axis++) low[axis] = high[axis] = tiles.origin(first, axis);
      for (const layer = tiles.layerIn(first); slot < tiles.count && tiles.layerIn(slot) === layer; slot++) {
        let fits = true;
        for (let axis = 0; axis < axes; axis++) {
          const origin = tiles.origin(slot, axis);
          if (origin - low[axis] > span[axis] || high[axis] - origin > span[axis]) fits = false;
        }
        if (!fits) break;
        for (let axis = 0; axis < axes; axis++) {
          const origin = tiles.origin(slot, axis);
          if (origin < low[axis]) low[axis] = origin;
          if (origin > high[axis]) high[axis] = origin;
        }
      }
      runs.push({ first, last: slot - 1, low, high });
    }
    return runs;
  }

  /** Places each image of `other` that comes near `run`, given its shift along the axes before `axis`. */
  private placeImages(tiles: Tiles, run: Run, other: Run, shift: Int32Array, axis: number): void {
    const { axes, shape, periodic } = this.lattice;
    if (axis === axes) {
      if (other !== run || shift.some((cells) => cells !== 0)) this.place(tiles, run, other, shift);
      return;
    }
    for (let way = periodic ? -1 : 0; way <= (periodic ? 1 : 0); way++) {
      shift[axis] = way * shape[axis];
      const gap = Math.max(
        other.low[axis] + shift[axis] - run.high[axis],
        run.low[axis] - other.high[axis] - shift[axis],
      );
      if (gap <= this.margin[axis]) this.placeImages(tiles, run, other, shift, axis + 1);
    }
    shift[axis] = 0;
  }

  private place(tiles: Tiles, { low, high }: Run, other: Run, shift: Int32Array): void {
    const { margin, strides } = this;
    while (this.end + 2 * (other.last + 1 - other.first) > this.places.length)
      this.places = doubled(this.places, Int32Array);
    const { places } = this;
    for (let slot = other.first; slot <= other.last; slot++) {
      let position = 0;
      let axis = 0;
      for (; axis < margin.length; axis++) {
        const origin = tiles.origin(slot, axis) + shift[axis];
        if (origin < low[axis] - margin[axis] || origin > high[axis] + margin[axis]) break;
        position += (origin - low[axis] + margin[axis]) * strides[axis];
      }
      if (axis < margin.length) continue;
      places[this.end++] = slot;
      places[this.end++] = position;
    }
  }
}
