import type { Floats, Integers, Workspace } from "../kernels/contract.js";
import { CELLS } from "./lattice.js";

/** A bit for each cell of each slot: cell c is bit c % 32 of word c / 32. */
export type Mask = Integers;

type Block = Floats | Integers;

/**
 * Lends the blocks that hold something for every slot of a set of tiles. A block belongs to the scope in which it was
 * taken, and is used again once that ends, so a run allocates only in its first steps. Its contents start undefined.
 */
export class Storage {
  /** The slots that a block has room for. */
  capacity = 0;
  /** The idle blocks, and for every block the list that it returns to. */
  private idle = new Map<string, Block[]>();
  private readonly homes = new Map<Block, Block[]>();
  /** The blocks of the open scopes, the innermost last. */
  private readonly lent: Block[] = [];

  constructor(private readonly workspace: Workspace) {}

  /** A float for each cell. */
  channel(): Floats {
    return this.take("channel", () => this.workspace.floats(this.capacity * CELLS));
  }

  integers(perSlot: number): Integers {
    return this.take(`${perSlot} integers`, () => this.workspace.integers(this.capacity * perSlot));
  }

  mask(): Mask {
    return this.integers(2);
  }

  /** Takes back what `work` borrowed, but for the values of a field that it returns, which go to the outer scope. */
  scope<T>(work: () => T): T {
    const start = this.lent.length;
    const result = work();
    const kept = (result as { values?: Block } | undefined)?.values;
    for (const block of this.lent.splice(start)) {
      if (block === kept) this.lent.push(block);
      else this.giveBack(block);
    }
    return result;
  }

  /** Takes a block out of its scope. Its owner ends the loan with `giveBack`. */
  keep<T extends Block>(block: T): T {
    this.lent.splice(this.lent.lastIndexOf(block), 1);
    return block;
  }

  giveBack(block: Block): void {
    const home = this.homes.get(block);
    if (home) home.push(block);
    else this.workspace.free(block);
  }

  /** Frees the idle blocks, and those on loan when they come back. */
  reset(capacity = this.capacity): void {
    for (const block of [...this.idle.values()].flat()) this.workspace.free(block);
    this.idle = new Map();
    this.homes.clear();
    this.capacity = capacity;
  }

  private take<T extends Block>(kind: string, allocate: () => T): T {
    const home = this.idle.get(kind) ?? [];
    this.idle.set(kind, home);
    const block = (home.pop() as T | undefined) ?? allocate();
    this.homes.set(block, home);
    this.lent.push(block);
    return block;
  }
}
