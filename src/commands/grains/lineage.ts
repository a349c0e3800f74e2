import type { Grid } from "../../core/grid.js";
import type { Label } from "../../core/region.js";
import { inheritedCrystals } from "../../crystals/crystal-map.js";
import type { Orientations } from "../../crystals/orientations.js";

/** Where each label of a result comes from, and so which crystal it has. */
export class Lineage {
  /** Its maps grow as nuclei arise, so whoever holds it knows theirs too. */
  readonly crystals?: ReturnType<typeof inheritedCrystals>;
  private readonly nuclei = new Set<Label>();

  /** `sources` has the id in the input of each label, where the two may differ. `ofInput` goes by those ids. */
  constructor(
    ofInput?: Orientations,
    private readonly sources?: ReadonlyMap<Label, Label>,
  ) {
    this.crystals =
      ofInput && inheritedCrystals(ofInput, sources ?? Array.from(ofInput.euler.keys(), (id) => [id, id] as const));
  }

  /** A nucleus has none. */
  sourceOf(label: Label): Label | undefined {
    return this.nuclei.has(label) ? undefined : (this.sources?.get(label) ?? label);
  }

  /** Each is of the phase of the grain in which it arose. They come in the order of their births. */
  addNuclei(nuclei: ReadonlyMap<Label, { parent: Label; euler: readonly number[] }> = new Map()): void {
    for (const [label, { parent, euler }] of nuclei) {
      this.nuclei.add(label);
      this.crystals?.euler.set(label, euler);
      const phase = this.crystals?.phases?.get(parent);
      if (phase) this.crystals?.phases?.set(label, phase);
    }
  }

  /** Labels as the writers of crystals take them. */
  withCrystals(labels: Grid): Grid {
    return this.crystals ? { ...labels, metadata: { ...labels.metadata, orientations: this.crystals } } : labels;
  }
}
