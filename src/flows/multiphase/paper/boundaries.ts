import { Dilation, doubled, type Reach } from "../../../band/dilation.js";
import { CELLS } from "../../../band/lattice.js";
import { NOBODY, type PartitionState } from "./state.js";

const MIXED = -1;
const NONE = -1;
/** A piece is the cells of one phase in one tile: the tile, the two words of their mask, and the phase's next piece. */
const [TILE, LOW, HIGH, NEXT, PIECE] = [0, 1, 2, 3, 4];

/** Where the boundary of each phase runs, at a cost that follows the boundaries. */
export class Boundaries {
  /** The phases that have a boundary, in the order of their tiles, so that consecutive ones share memory. */
  readonly phases: number[] = [];
  private readonly dilation: Dilation;
  /** For each tile, the phase of all its cells, or MIXED. */
  private readonly sole: Int32Array;
  private readonly latest: Int32Array;
  private pieces = new Int32Array(256 * PIECE);
  private end = 0;

  constructor(private readonly partition: PartitionState) {
    this.dilation = new Dilation(partition.lattice);
    this.sole = new Int32Array(partition.lattice.tiles);
    this.latest = new Int32Array(partition.counts.length).fill(NONE);
  }

  /** Looks at the active tiles, where every boundary lies, and leaves none active. */
  trace(): void {
    const { sole, latest } = this;
    const { lattice, active } = this.partition;
    const phase = this.partition.phase.view;
    for (const traced of this.phases) latest[traced] = NONE;
    this.phases.length = this.end = 0;
    for (let tile = 0; tile < lattice.tiles; tile++) {
      if (!active[tile]) continue;
      const first = phase[tile * CELLS];
      let cell = tile * CELLS + CELLS - 1;
      while (cell % CELLS > 0 && (phase[cell] === first || phase[cell] === NOBODY)) cell--;
      sole[tile] = cell % CELLS > 0 ? MIXED : first;
    }
    for (let tile = 0; tile < lattice.tiles; tile++) {
      if (active[tile] && (sole[tile] === MIXED || this.facesAnother(phase, tile))) this.cut(phase, tile);
    }
    active.fill(0);
  }

  /** The tiles within reach of a phase's boundary, which become active. The array is valid until the next call. */
  surround(phase: number, reach: Reach): Int32Array {
    const { pieces, dilation } = this;
    const { active } = this.partition;
    for (let at = this.latest[phase]; at !== NONE; at = pieces[at + NEXT]) {
      dilation.seed(pieces[at + TILE], pieces[at + LOW], pieces[at + HIGH]);
    }
    const tiles = dilation.spread(reach);
    for (let i = 0; i < tiles.length; i++) active[tiles[i]] = 1;
    return tiles;
  }

  fills(phase: number, tile: number): boolean {
    return this.sole[tile] === phase;
  }

  /** Whether a tile of one phase shares a cell face with another phase. */
  private facesAnother(phase: Int32Array, tile: number): boolean {
    const { lattice } = this.partition;
    const own = this.sole[tile];
    for (let k = 0; k < 2 * lattice.axes; k++) {
      const axis = k >> 1;
      const other = lattice.beside(tile, axis, 2 * (k & 1) - 1);
      if (other < 0 || this.sole[other] === own) continue;
      const facing = k & 1 ? 0 : lattice.length(lattice.place(other, axis), axis) - 1;
      for (let word = 0; word < 2; word++) {
        for (let bits = lattice.slices[axis][2 * facing + word]; bits !== 0; bits &= bits - 1) {
          const held = phase[other * CELLS + 32 * word + 31 - Math.clz32(bits & -bits)];
          if (held !== own && held !== NOBODY) return true;
        }
      }
    }
    return false;
  }

  /** Cuts a tile into pieces, a run of lanes at a time. */
  private cut(phase: Int32Array, tile: number): void {
    const { latest } = this;
    if (this.end + CELLS * PIECE > this.pieces.length) this.pieces = doubled(this.pieces, Int32Array);
    const { pieces } = this;
    const fresh = this.end;
    for (let cell = tile * CELLS, end = cell + CELLS; cell < end; ) {
      const held = phase[cell];
      const word = cell & 32 ? HIGH : LOW;
      let bits = 0;
      do bits |= 1 << cell++;
      while (cell & 31 && phase[cell] === held);
      if (held === NOBODY) continue;
      if (latest[held] < fresh) {
        if (latest[held] === NONE) this.phases.push(held);
        pieces[this.end + TILE] = tile;
        pieces[this.end + LOW] = pieces[this.end + HIGH] = 0;
        pieces[this.end + NEXT] = latest[held];
        latest[held] = this.end;
        this.end += PIECE;
      }
      pieces[latest[held] + word] |= bits;
    }
  }
}
