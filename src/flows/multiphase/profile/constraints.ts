import { distanceToEdge } from "../../../operators/distance/signed-distance.js";
import { DisplacementBound } from "../displacement-bound.js";
import type { LabelFlow } from "../flow.js";
import { type Correction, KeptCounts } from "../kept-counts.js";
import { A, AB, AC, B, BC, C, NONE, type Slabs } from "./slabs.js";

/** The most cells by which `keepVolume` moves a boundary back in a step. No recorded depth is larger. */
const WINDOW = 4;
/** A change of the multiplier by a cell goes into the next step as this change of ln(weight): half of what would equal it. */
const GAIN = 0.25;
const HAIR = 1e-4;

/** `keepVolume` and `maxShift`, which correct the depths after a step of the narrow profile. */
export class Constraints {
  private readonly counts: KeptCounts | undefined;
  private readonly bound: DisplacementBound | undefined;
  private readonly unit: number;
  /** The holder of each cell before the step. */
  private readonly holders: Int32Array;

  constructor({ options, lattice, ids }: LabelFlow) {
    const { coarsest, diagonal } = lattice;
    const { maxShift, keepVolume } = options;
    const phases = ids.phases();
    this.unit = coarsest;
    this.holders = phases.slice();
    if (maxShift !== undefined) {
      const band = Math.min(maxShift, diagonal) + WINDOW * coarsest;
      this.bound = new DisplacementBound(phases, distanceToEdge(phases, lattice, { ...options, band }), maxShift);
    }
    if (!keepVolume) return;
    const targets = new Int32Array(ids.count);
    for (let cell = 0; cell < phases.length; cell++) targets[phases[cell]]++;
    this.counts = new KeptCounts(targets, WINDOW);
  }

  /** Corrects the step that `advance` takes. `weights` learn from it. */
  around(slabs: Slabs, advance: () => void, weights?: Float64Array): void {
    const { holders, bound } = this;
    const { columns } = slabs;
    const before = slabs.read(A, holders);
    const counts = slabs.counts.view.slice();
    advance();
    const eachRecord = (visit: (record: CellRecord, cell: number) => void): void =>
      slabs.eachRow((integers, floats, at, firstCell) => {
        const record = new CellRecord(integers, floats, columns);
        for (let x = 0; x < columns; x++) {
          if (integers[at + B * columns + x] === NONE) continue;
          record.at = at + x;
          visit(record, firstCell + x);
        }
      });
    eachRecord((record, cell) => record.putFirst(before[cell]));
    const correction = this.counts?.correct(counts, (visit) =>
      eachRecord((record, cell) => {
        if (!bound?.holds(cell)) visit(cell, record.phase(A), record.nearest(), record.lead());
      }),
    );
    eachRecord((record, cell) => this.correct(record, cell, counts, correction));
    slabs.counts.view.set(counts);
    for (let phase = 0; correction && weights && phase < weights.length; phase++) {
      if (weights[phase] > 0)
        weights[phase] = Math.max(1e-3, Math.min(1e3, weights[phase] * Math.exp(GAIN * correction.change[phase])));
    }
  }

  private correct(record: CellRecord, cell: number, counts: Int32Array, correction?: Correction): void {
    const holder = record.phase(A);
    const challenger = record.nearest();
    if (correction) record.raise(correction.change);
    const free = challenger === record.phase(B) ? record.depth(AB) : record.depth(AC);
    let lead = this.bound ? this.bound.limit(cell, holder, free * this.unit) / this.unit : free;
    if (correction?.refuge[holder] === cell) lead = Math.max(HAIR, lead);
    record.setLead(challenger, lead);
    if (lead >= 0) return;
    record.putFirst(challenger);
    counts[holder]--;
    counts[challenger]++;
  }
}

/** A view of one cell of a row. */
class CellRecord {
  at = 0;

  constructor(
    private readonly integers: Int32Array,
    private readonly floats: Float32Array,
    private readonly columns: number,
  ) {}

  phase(plane: number): number {
    return this.integers[this.at + plane * this.columns];
  }

  depth(plane: number): number {
    return this.floats[this.at + plane * this.columns];
  }

  /** The challenger that the first phase leads least, and by how much. */
  nearest(): number {
    return this.phase(this.depth(AB) <= this.depth(AC) ? B : C);
  }

  lead(): number {
    return Math.min(this.depth(AB), this.depth(AC));
  }

  /** Sets the lead over a challenger. The other challenger is kept from leading by more. */
  setLead(challenger: number, lead: number): void {
    const [own, other] = challenger === this.phase(B) ? [AB, AC] : [AC, AB];
    this.setDepth(own, lead);
    this.setDepth(other, Math.max(lead, this.depth(other)));
  }

  raise(change: Float64Array): void {
    const [a, b, c] = [change[this.phase(A)], change[this.phase(B)], this.phase(C)];
    this.setDepth(AB, this.depth(AB) + a - b);
    if (c === NONE) return;
    this.setDepth(AC, this.depth(AC) + a - change[c]);
    this.setDepth(BC, this.depth(BC) + b - change[c]);
  }

  /** Swaps one of the three phases with the first. */
  putFirst(phase: number): void {
    const { integers, at, columns } = this;
    if (phase === this.phase(A)) return;
    const [ab, ac, bc] = [this.depth(AB), this.depth(AC), this.depth(BC)];
    const isSecond = phase === this.phase(B);
    integers[at + (isSecond ? B : C) * columns] = this.phase(A);
    integers[at] = phase;
    this.setDepth(AB, isSecond ? -ab : -bc);
    this.setDepth(AC, isSecond ? bc : -ac);
    this.setDepth(BC, isSecond ? ac : -ab);
  }

  private setDepth(plane: number, depth: number): void {
    this.floats[this.at + plane * this.columns] = depth;
  }
}
