import { Growing } from "../growing.js";

/** Numbers some cells of a grid in the order in which they are added. A hash table, so its memory follows their count. */
export class CellIndex {
  readonly cells = new Growing(Int32Array);
  /** 1 + the number of a cell, or 0. At most half are taken. */
  private slots: Int32Array;

  constructor(expected = 512) {
    this.slots = new Int32Array(2 ** (33 - Math.clz32(expected + 1)));
  }

  /** The number of a cell, which gets the next one if it is new. */
  add(cell: number): number {
    const { cells } = this;
    if (2 * cells.length >= this.slots.length) {
      this.slots = new Int32Array(4 * this.slots.length);
      for (let k = 0; k < cells.length; k++) this.slots[this.slotOf(cells.values[k])] = k + 1;
    }
    const slot = this.slotOf(cell);
    if (this.slots[slot] === 0) {
      cells.push(cell);
      this.slots[slot] = cells.length;
    }
    return this.slots[slot] - 1;
  }

  /** The number of a cell, or −1. */
  find(cell: number): number {
    return this.slots[this.slotOf(cell)] - 1;
  }

  /** Four cells in a row start at neighbouring slots, which spares the cache. */
  private slotOf(cell: number): number {
    const { slots } = this;
    const cells = this.cells.values;
    const mask = slots.length - 1;
    let slot = ((Math.imul(cell >> 2, 0x9e3779b1) >>> Math.clz32(mask)) + (cell & 3)) & mask;
    while (slots[slot] > 0 && cells[slots[slot] - 1] !== cell) slot = (slot + 1) & mask;
    return slot;
  }
}
