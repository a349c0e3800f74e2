import { positionOf, product, stridesOf } from "./grid.js";
import { forEachRow, type Region, shapeOf } from "./region.js";

/** A box cut into blocks or chunks of one shape, but for those at its far walls. They are numbered row-major. */
export class Tiling {
  /** How many there are along each axis, and in all. */
  readonly counts: number[];
  readonly count: number;

  constructor(
    readonly shape: readonly number[],
    readonly block: readonly number[],
  ) {
    this.counts = shape.map((length, axis) => Math.ceil(length / block[axis]));
    this.count = product(this.counts);
  }

  get all(): number[] {
    return Array.from({ length: this.count }, (_, index) => index);
  }

  placeOf(index: number): number[] {
    return positionOf(index, this.counts);
  }

  regionOf(index: number): Region {
    const low = this.placeOf(index).map((place, axis) => place * this.block[axis]);
    return { low, high: low.map((start, axis) => Math.min(this.shape[axis], start + this.block[axis])) };
  }

  /** The blocks that share a cell with a region of the box, in order. */
  touching({ low, high }: Region): number[] {
    const places = {
      low: low.map((start, axis) => Math.floor(start / this.block[axis])),
      high: high.map((end, axis) => Math.ceil(end / this.block[axis])),
    };
    const found: number[] = [];
    forEachRow(this.counts, places, (first, _, width) => {
      for (let index = first; index < first + width; index++) found.push(index);
    });
    return found;
  }

  /** The blocks in groups, like the colours of a chessboard. Two of one group are at least `gaps` cells apart. */
  colours(gaps: readonly number[]): number[][] {
    const periods = this.counts.map((count, axis) => Math.min(count, 1 + Math.ceil(gaps[axis] / this.block[axis])));
    const strides = stridesOf(periods);
    const groups = Array.from({ length: product(periods) }, (): number[] => []);
    for (const index of this.all) {
      const colour = this.placeOf(index).reduce((sum, place, axis) => sum + (place % periods[axis]) * strides[axis], 0);
      groups[colour].push(index);
    }
    return groups;
  }
}

export function overlapOf(one: Region, other: Region): Region {
  const low = one.low.map((start, axis) => Math.max(start, other.low[axis]));
  return { low, high: one.high.map((end, axis) => Math.max(low[axis], Math.min(end, other.high[axis]))) };
}

export function isEmpty({ low, high }: Region): boolean {
  return low.some((start, axis) => start >= high[axis]);
}

/** A region as it is seen from another origin. */
export function shifted({ low, high }: Region, origin: readonly number[]): Region {
  return { low: low.map((start, axis) => start - origin[axis]), high: high.map((end, axis) => end - origin[axis]) };
}

/** The cells of a region, numbered in it and in the whole volume. */
export class Subgrid {
  readonly shape: number[];

  constructor(
    readonly region: Region,
    readonly whole: readonly number[],
  ) {
    this.shape = shapeOf(region);
  }

  toWhole(cell: number): number {
    const { shape, whole, region } = this;
    let found = 0;
    for (let axis = shape.length - 1, rest = cell, stride = 1; axis >= 0; stride *= whole[axis--]) {
      found += (region.low[axis] + (rest % shape[axis])) * stride;
      rest = (rest / shape[axis]) | 0;
    }
    return found;
  }

  /** −1 for a cell that lies outside the region. */
  fromWhole(cell: number): number {
    const { shape, whole, region } = this;
    let found = 0;
    for (let axis = shape.length - 1, rest = cell, stride = 1; axis >= 0; stride *= shape[axis--]) {
      const next = Math.floor(rest / whole[axis]);
      const index = rest - next * whole[axis] - region.low[axis];
      if (index < 0 || index >= shape[axis]) return -1;
      found += index * stride;
      rest = next;
    }
    return found;
  }

  /** Tells whether a cell lies in a part of the volume. */
  within(part: Region): (cell: number) => boolean {
    const { shape } = this;
    const { low, high } = shifted(part, this.region.low);
    return (cell) => {
      for (let axis = shape.length - 1, rest = cell; axis >= 0; rest = (rest / shape[axis--]) | 0) {
        const index = rest % shape[axis];
        if (index < low[axis] || index >= high[axis]) return false;
      }
      return true;
    };
  }
}
