/** Union-find on the whole numbers below a count. Each set is known by its least member. */
export class DisjointSets {
  /** How far below each member its parent is, so that fresh memory holds sets of one. */
  private readonly drops: Int32Array;

  constructor(count: number) {
    this.drops = new Int32Array(count);
  }

  /** The least member of the set. Halves the path as it climbs. */
  find(member: number): number {
    const { drops } = this;
    let at = member;
    while (drops[at] !== 0) {
      drops[at] += drops[at - drops[at]];
      at -= drops[at];
    }
    return at;
  }

  /** Returns whether the two were in different sets. */
  join(one: number, other: number): boolean {
    const a = this.find(one);
    const b = this.find(other);
    this.drops[Math.max(a, b)] = Math.abs(a - b);
    return a !== b;
  }

  /**
   * Numbers the sets from `first`, in the order of their least members. Sets that are not `counted` get `first` − 1.
   * The numbers take the place of the forest, so this is the last call.
   */
  number(first = 0, counted?: ArrayLike<number>): { numbers: Int32Array; count: number } {
    const numbers = this.drops;
    let count = 0;
    for (let at = 0; at < numbers.length; at++) {
      if (numbers[at] !== 0) numbers[at] = numbers[at - numbers[at]];
      else numbers[at] = counted && !counted[at] ? first - 1 : first + count++;
    }
    return { numbers, count };
  }
}
