type Words = Float32Array | Float64Array | Int32Array | Uint32Array;

/** A typed array that is filled from its start, to a length that is not known beforehand. */
export class Growing<T extends Words> {
  length = 0;
  /** Longer than `length`, and replaced as it grows. */
  values: T;

  /** Room that is never written takes no memory, so `capacity` may be generous. */
  constructor(
    private readonly type: new (length: number) => T,
    capacity = 1024,
  ) {
    this.values = new type(Math.max(16, Math.ceil(capacity)));
  }

  push(value: number): void {
    if (this.length === this.values.length) {
      const larger = new this.type(2 * this.length);
      larger.set(this.values);
      this.values = larger;
    }
    this.values[this.length++] = value;
  }

  /** What was pushed, without a copy. */
  get filled(): T {
    return this.values.subarray(0, this.length) as T;
  }

  /** What was pushed, in an array that has no room to spare. */
  finish(): T {
    return this.values.slice(0, this.length) as T;
  }
}

/** The last index of an ascending array whose value is at most `value`, or −1. */
export function lastAtMost(sorted: Words, value: number, from = 0, to = sorted.length): number {
  let [low, high] = [from, to];
  while (low < high) {
    const middle = (low + high) >>> 1;
    if (sorted[middle] <= value) low = middle + 1;
    else high = middle;
  }
  return low - 1;
}
