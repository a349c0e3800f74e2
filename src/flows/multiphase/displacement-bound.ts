/** `maxShift` for labels: the signed depth of a cell in its holder stays within that length of what it was at first. */
export class DisplacementBound {
  private readonly shift: number;

  /** From the phases at time 0, and the distances to their edges. */
  constructor(
    private readonly home: Int32Array,
    private readonly depth: Float32Array,
    maxShift: number,
  ) {
    // A cell at exactly maxShift stays.
    this.shift = maxShift * (1 - 1e-4);
  }

  holds(cell: number): boolean {
    return this.depth[cell] >= this.shift;
  }

  /** The lead of a cell's holder over its challenger, as far as it is allowed. */
  limit(cell: number, holder: number, lead: number): number {
    const start = holder === this.home[cell] ? this.depth[cell] : -this.depth[cell];
    return Math.max(start - this.shift, Math.min(start + this.shift, lead));
  }
}
