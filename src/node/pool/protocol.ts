/** One shared word, by which the caller's thread aborts a thread that is too busy to read messages. */
export class Orders {
  private readonly word: Int32Array;

  constructor(readonly buffer = new SharedArrayBuffer(Int32Array.BYTES_PER_ELEMENT)) {
    this.word = new Int32Array(buffer);
  }

  get aborted(): boolean {
    return Atomics.load(this.word, 0) !== 0;
  }

  abort(): void {
    Atomics.store(this.word, 0, 1);
  }
}
