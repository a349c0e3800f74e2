/**
 * The lower envelope of parabolas (x − root)² + height, read at the cells x = 0, 1, … of one line. A squared distance
 * is a sum over the axes, so one envelope for each line of each axis gives a distance transform in linear time
 * (Felzenszwalb and Huttenlocher, "Distance transforms of sampled functions", 2012).
 */
export class Envelope {
  /** After `solve`: the envelope at each cell, and the tag of the parabola that is lowest there. */
  readonly lowest: Float64Array;
  readonly winners: Int32Array;

  private count = 0;
  private readonly roots: Float64Array;
  private readonly heights: Float64Array;
  private readonly tags: Int32Array;

  /** The pieces of the envelope, from left to right: a parabola, its root once shifted, and where it takes over. */
  private readonly pieces: Int32Array;
  private readonly pieceRoots: Float64Array;
  private readonly starts: Float64Array;

  constructor(
    private readonly length: number,
    private readonly periodic: boolean,
  ) {
    this.lowest = new Float64Array(length);
    this.winners = new Int32Array(length);
    this.roots = new Float64Array(length);
    this.heights = new Float64Array(length);
    this.tags = new Int32Array(length);
    const most = (periodic ? 3 : 1) * length + 1;
    this.pieces = new Int32Array(most);
    this.pieceRoots = new Float64Array(most);
    this.starts = new Float64Array(most);
  }

  /** Takes at most one parabola for each cell, in the order of their roots. */
  add(root: number, height: number, tag: number): void {
    this.roots[this.count] = root;
    this.heights[this.count] = height;
    this.tags[this.count++] = tag;
  }

  /** Fills `lowest` and `winners` and forgets the parabolas. Returns false, having done nothing, if there were none. */
  solve(): boolean {
    if (this.count === 0) return false;
    const { length, heights, tags, pieces, pieceRoots, starts, lowest, winners } = this;
    const found = this.periodic ? this.extend(this.extend(this.extend(0, -length), 0), length) : this.extend(0, 0);
    starts[found] = Infinity;
    for (let x = 0, piece = 0; x < length; x++) {
      while (starts[piece + 1] < x) piece++;
      const offset = x - pieceRoots[piece];
      lowest[x] = offset * offset + heights[pieces[piece]];
      winners[x] = tags[pieces[piece]];
    }
    this.count = 0;
    return true;
  }

  /** Adds the parabolas, shifted, to an envelope of `found` pieces, and returns how many it has then. */
  private extend(found: number, shift: number): number {
    const { count, length, roots, heights, pieces, pieceRoots, starts } = this;
    for (let parabola = 0; parabola < count; parabola++) {
      const root = roots[parabola] + shift;
      // Of a parabola's copies around a ring, one more than half a turn away is never the nearest.
      if (shift !== 0 && Math.abs(root - length / 2) > length + 1) continue;
      let start = -Infinity;
      for (; found > 0; found--) {
        const gap = root - pieceRoots[found - 1];
        const rise = heights[parabola] - heights[pieces[found - 1]];
        start = gap > 0 ? root + (rise / gap - gap) / 2 : rise < 0 ? -Infinity : Infinity;
        if (start > starts[found - 1]) break;
      }
      if (start >= length) continue;
      pieces[found] = parabola;
      pieceRoots[found] = root;
      starts[found++] = start;
    }
    return found;
  }
}
