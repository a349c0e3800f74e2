/** Values on the tiles of a partition, and the boxes that cover tiles of one kind. */
import type { Region } from "../../../core/region.js";
import type { Geometry } from "./slabs.js";

/** The kind of a tile that any box may cover or leave out. */
export const IDLE = -1;
const MIXED = -2;
/** A chunk is stepped whole unless its idle margins are more than this share of it: whole slabs need no copying. */
const WORTH_LEAVING = 0.25;

export class TileGrid {
  readonly shape: number[];
  readonly count: number;
  /** For each axis, the tile of each position. */
  private readonly tileAt: Int32Array[];

  constructor(private readonly geometry: Geometry) {
    this.shape = geometry.tiles.map(({ length }) => length - 1);
    this.count = this.shape[0] * this.shape[1] * this.shape[2];
    this.tileAt = geometry.tiles.map((ends, axis) => {
      const tiles = new Int32Array(geometry.shape[axis]);
      for (let tile = 1; tile < ends.length; tile++) tiles.fill(tile, ends[tile], ends[tile + 1] ?? ends[tile]);
      return tiles;
    });
  }

  indexOf([z, y, x]: readonly number[]): number {
    const { tileAt, shape } = this;
    return (tileAt[0][z] * shape[1] + tileAt[1][y]) * shape[2] + tileAt[2][x];
  }

  /** Replaces each value by the sum, or the largest, of those of the tiles within so many cells. None is negative. */
  spread(values: Float64Array, cells: number, how: "sum" | "largest"): void {
    const { periodic, tile } = this.geometry;
    const isSum = how === "sum";
    for (let axis = 2, stride = 1; axis >= 0; stride *= this.shape[axis--]) {
      const length = this.shape[axis];
      if (length === 1) continue;
      const radius = Math.ceil(cells / tile[axis]);
      const line = new Float64Array(length + 2 * radius);
      for (let outer = 0; outer < values.length; outer += length * stride) {
        for (let first = outer; first < outer + stride; first++) {
          for (let k = 0; k < length; k++) line[radius + k] = values[first + k * stride];
          for (let k = 0; periodic && k < radius; k++) {
            line[radius + length + k] = line[radius + k];
            line[radius - 1 - k] = line[radius + length - 1 - k];
          }
          for (let k = 0; k < length; k++) {
            let value = 0;
            for (let at = k; at <= k + 2 * radius; at++) value = isSum ? value + line[at] : Math.max(value, line[at]);
            values[first + k * stride] = value;
          }
        }
      }
    }
  }

  /** Cuts a chunk into few boxes, in each of which all tiles that are not idle are of one kind. */
  cover(chunk: Region, kinds: Int32Array, emit: (kind: number, box: Region) => void): void {
    const { tileAt } = this;
    const { tiles } = this.geometry;
    const all = {
      low: chunk.low.map((at, axis) => tileAt[axis][at]),
      high: chunk.high.map((at, axis) => tileAt[axis][at - 1] + 1),
    };
    const descend = (range: Region): void => {
      const planes = this.planesOf(range, kinds);
      const kind = planes[0].reduce(joined);
      if (kind === IDLE) return;
      const low = planes.map((plane, axis) => range.low[axis] + plane.findIndex((one) => one !== IDLE));
      const high = planes.map((plane, axis) => range.low[axis] + plane.findLastIndex((one) => one !== IDLE) + 1);
      if (kind === MIXED) {
        const [axis, before] = cutOf(
          planes.map((plane, k) => plane.slice(low[k] - range.low[k], high[k] - range.low[k])),
        );
        descend({ low, high: high.with(axis, low[axis] + before) });
        descend({ low: low.with(axis, low[axis] + before), high });
      } else if (
        range === all &&
        planes.reduce((share, { length }, k) => (share * (high[k] - low[k])) / length, 1) > 1 - WORTH_LEAVING
      ) {
        emit(kind, chunk);
      } else {
        emit(kind, {
          low: low.map((tile, axis) => Math.max(chunk.low[axis], tiles[axis][tile])),
          high: high.map((tile, axis) => Math.min(chunk.high[axis], tiles[axis][tile])),
        });
      }
    };
    descend(all);
  }

  /** For each axis, the kind of each plane of a range of tiles. */
  private planesOf({ low, high }: Region, kinds: Int32Array): number[][] {
    const [deep, rows, columns] = low.map((from, axis) => new Array<number>(high[axis] - from).fill(IDLE));
    for (let z = 0; z < deep.length; z++) {
      for (let y = 0; y < rows.length; y++) {
        const first = ((low[0] + z) * this.shape[1] + low[1] + y) * this.shape[2] + low[2];
        for (let x = 0; x < columns.length; x++) {
          columns[x] = joined(columns[x], kinds[first + x]);
          rows[y] = joined(rows[y], kinds[first + x]);
          deep[z] = joined(deep[z], kinds[first + x]);
        }
      }
    }
    return [deep, rows, columns];
  }
}

function joined(one: number, other: number): number {
  return one === IDLE || one === other ? other : other === IDLE ? one : MIXED;
}

/** The axis and the number of planes before a cut: the one that takes off the largest part of one kind, or else a half. */
function cutOf(planes: readonly number[][]): [axis: number, before: number] {
  const lengths = planes.map(({ length }) => length);
  const longest = lengths.indexOf(Math.max(...lengths));
  let [best, share]: [[number, number], number] = [[longest, lengths[longest] >> 1], 0];
  for (const [axis, plane] of planes.entries()) {
    for (const isBackward of [false, true]) {
      let kind = IDLE;
      const alike = (isBackward ? plane.toReversed() : plane).findIndex((next) => {
        kind = joined(kind, next);
        return kind === MIXED;
      });
      if (alike / plane.length > share)
        [best, share] = [[axis, isBackward ? plane.length - alike : alike], alike / plane.length];
    }
  }
  return best;
}
