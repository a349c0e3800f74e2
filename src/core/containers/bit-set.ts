/** A set of the whole numbers below a bound. */
export class BitSet {
  size = 0;
  private readonly words: Int32Array;

  constructor(bound: number) {
    this.words = new Int32Array(Math.ceil(bound / 32));
  }

  has(member: number): boolean {
    return (this.words[member >> 5] & (1 << member)) !== 0;
  }

  toggle(member: number): void {
    this.words[member >> 5] ^= 1 << member;
    this.size += this.has(member) ? 1 : -1;
  }
}
