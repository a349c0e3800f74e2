import type { Birth } from "./nuclei.js";
import type { Slabs } from "./slabs.js";

/** The phases that have come and gone in a run. */
export class Census {
  /** How many of the births `left` has been told of. */
  private entered: number;

  /** `left` has the phases of the input and the nuclei, less those that have vanished. */
  constructor(
    private readonly firstNucleus: number,
    readonly left: Set<number>,
    readonly births: Birth[] = [],
    readonly vanished: number[] = [],
  ) {
    this.entered = births.length;
  }

  /** Enters the latest births, and strikes out the phases that have no cells. Returns whether any has vanished. */
  update({ counts: { view } }: Slabs): boolean {
    const { left, vanished } = this;
    const before = vanished.length;
    this.enterBirths();
    for (const phase of left) if (view[phase] === 0 && left.delete(phase)) vanished.push(phase);
    return vanished.length > before;
  }

  restore(births: readonly Birth[], vanished: Iterable<number>): void {
    for (const birth of births) this.births.push(birth);
    this.enterBirths();
    for (const phase of vanished) if (this.left.delete(phase)) this.vanished.push(phase);
  }

  copy(): Census {
    return new Census(this.firstNucleus, new Set(this.left), [...this.births], [...this.vanished]);
  }

  private enterBirths(): void {
    while (this.entered < this.births.length) this.left.add(this.firstNucleus + this.entered++);
  }
}
