import type { Dilation } from "./dilation.js";
import type { Lattice } from "./lattice.js";
import { FAR_INSIDE, FAR_OUTSIDE } from "./tiles.js";

const [NEGATIVE, POSITIVE] = [1, 2];

/** Where the boundary of a row-major field lies, tile by tile. */
export class Survey {
  /** For each tile, the constant that stands for it while it has no slot. */
  readonly far: Uint8Array;
  /** The tiles that hold both sides or a zero, or that touch a tile of the other side. */
  readonly crossed: number[] = [];

  constructor(lattice: Lattice, data: Float32Array | Float64Array | Int8Array) {
    const signs = new Uint8Array(lattice.tiles);
    const columns = lattice.shape[lattice.axes - 1];
    const width = lattice.extent[lattice.axes - 1];
    lattice.eachRow((cell, firstTile) => {
      const end = cell + columns;
      let same = cell;
      if (data[cell] > 0) while (same < end && data[same] > 0) same++;
      // Most rows are outside from end to end.
      for (let tile = firstTile, start = cell; start < end; tile++, start += width) {
        const stop = Math.min(start + width, end);
        let found = same > start ? POSITIVE : 0;
        for (let at = Math.max(start, same); at < stop; at++) {
          found |= data[at] > 0 ? POSITIVE : data[at] < 0 ? NEGATIVE : NEGATIVE | POSITIVE;
        }
        signs[tile] |= found;
      }
    });

    this.far = signs.map((sign) => (sign === NEGATIVE ? FAR_INSIDE : FAR_OUTSIDE));
    for (let tile = 0; tile < lattice.tiles; tile++) {
      if (signs[tile] === POSITIVE) continue;
      let crossed = signs[tile] !== NEGATIVE;
      for (let k = 0; k < 2 * lattice.axes && !crossed; k++) {
        crossed = signs[lattice.beside(tile, k >> 1, 2 * (k & 1) - 1)] === POSITIVE;
      }
      if (crossed) this.crossed.push(tile);
    }
  }

  /** The tiles within `length` of the boundary. */
  around(lattice: Lattice, dilation: Dilation, length: number): Int32Array {
    for (const tile of this.crossed) dilation.seed(tile, -1, -1);
    return dilation.spread({ cells: lattice.inCells(length + lattice.coarsest), round: true });
  }
}
