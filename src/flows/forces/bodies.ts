import type { Band } from "../../band/band.js";
import type { LevelSet } from "../../band/fields.js";
import { CELLS } from "../../band/lattice.js";
import { Neighbours } from "../../band/neighbours.js";
import { FIRST_SLOT } from "../../band/tiles.js";

/** Finds the face-connected bodies of a band's shape, and gives each cell outside to the body nearest it. */
export class Bodies {
  /** For each cell its body, or −1 where the field is flat. */
  owners = new Int32Array(0);
  private parents = new Int32Array(0);
  /** Pairs of cells that are joined through tiles far inside. */
  private bridges: number[] = [];
  private version = -1;

  constructor(private readonly band: Band) {}

  /** Returns the number of bodies. */
  find({ values }: LevelSet): number {
    const { tiles, lattice } = this.band;
    const u = values.view;
    const [first, end] = [FIRST_SLOT * CELLS, tiles.count * CELLS];
    if (this.owners.length < end) [this.owners, this.parents] = [new Int32Array(u.length), new Int32Array(u.length)];
    if (this.version !== tiles.version) this.findBridges();
    const { owners, parents, bridges } = this;
    for (let cell = 0; cell < end; cell++) parents[cell] = cell;

    const neighbours = new Neighbours(tiles);
    const perLength = Float64Array.from(lattice.spacing, (step) => 1 / step);
    for (let cell = first; cell < end; cell++) {
      if ((cell & 63) === 0) neighbours.enter(cell >> 6);
      if (!tiles.isInBox(cell)) continue;
      const here = u[cell];
      let steepest = 0;
      for (let axis = 0; axis < perLength.length; axis++) {
        const after = neighbours.after(cell, axis);
        if (here < 0) {
          if (after >= first && u[after] < 0 && parents[after] !== parents[cell]) this.join(cell, after);
          continue;
        }
        const before = neighbours.before(cell, axis);
        const lower = u[before] < u[after] ? before : after;
        const fall = (here - u[lower]) * perLength[axis];
        if (fall <= steepest) continue;
        steepest = fall;
        parents[cell] = lower;
      }
    }
    for (let at = 0; at < bridges.length; at += 2) {
      if (u[bridges[at]] < 0 && u[bridges[at + 1]] < 0) this.join(bridges[at], bridges[at + 1]);
    }

    let count = 0;
    for (let cell = 0; cell < end; cell++) {
      owners[cell] = cell >= first && parents[cell] === cell && u[cell] < 0 && tiles.isInBox(cell) ? count++ : -1;
    }
    for (let cell = first; cell < end; cell++) owners[cell] = owners[this.rootOf(cell)];
    return count;
  }

  private rootOf(cell: number): number {
    const { parents } = this;
    let at = cell;
    for (; parents[at] !== at; at = parents[at]) parents[at] = parents[parents[at]];
    return at;
  }

  private join(a: number, b: number): void {
    const left = this.rootOf(a);
    const right = this.rootOf(b);
    this.parents[Math.max(left, right)] = Math.min(left, right);
  }

  /** Floods each region of far inside tiles, and joins a cell of every tile of the band that it touches. */
  private findBridges(): void {
    const { band } = this;
    const { tiles, lattice } = band;
    const flooded = new Uint8Array(lattice.tiles);
    this.bridges = [];
    this.version = tiles.version;
    for (let start = 0; start < lattice.tiles; start++) {
      if (flooded[start] || !band.isFarInside(start)) continue;
      let shore = -1;
      const region = [start];
      flooded[start] = 1;
      for (const tile of region) {
        for (let k = 0; k < 2 * lattice.axes; k++) {
          const [axis, way] = [k >> 1, 2 * (k & 1) - 1];
          const other = lattice.beside(tile, axis, way);
          if (other < 0 || flooded[other]) continue;
          if (band.isFarInside(other)) {
            flooded[other] = 1;
            region.push(other);
          } else if (tiles.slotOf(other) !== 0) {
            const facing = way > 0 ? 0 : lattice.length(lattice.place(other, axis), axis) - 1;
            const cell = tiles.slotOf(other) * CELLS + facing * lattice.laneStride[axis];
            if (shore < 0) shore = cell;
            else this.bridges.push(shore, cell);
          }
        }
      }
    }
  }
}
