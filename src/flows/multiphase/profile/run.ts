import type { Run, RunState } from "../../../core/plan.js";
import type { Workspace } from "../../../kernels/contract.js";
import type { LabelResult } from "../../types.js";
import { describePartition, type LabelFlow } from "../flow.js";
import { Constraints } from "./constraints.js";
import { type Resumption, resume, stateOf } from "./label-state.js";
import { migrated } from "./migration.js";
import type { ProfileScheme } from "./scheme.js";
import { A, AB, PLANES, Slabs } from "./slabs.js";
import { ProfileStep } from "./step.js";

/** Times that differ by this share of a step, or of the time between frames, count as one. */
const ROUNDING = 1e-7;

/**
 * A flow of labels by the narrow profile. Its steps are all equal, whatever frames are asked for. A frame between two of
 * them is a part of a step, taken on a copy.
 */
export class ProfileRun implements Run<LabelResult> {
  time = 0;
  /** Whole steps are counted from the time `origin`, and `slabs` holds the partition after `taken` of them. */
  private origin = 0;
  private taken = 0;
  private stepsBefore = 0;
  private readonly slabs: Slabs;
  private readonly stepper: ProfileStep;
  private readonly constraints: Constraints | undefined;
  private vanished: number[] = [];
  /** The phases that the input has, and that have not vanished. */
  private left: number[];

  constructor(
    private readonly flow: LabelFlow,
    private readonly scheme: ProfileScheme,
    private readonly workspace: Workspace,
    saved?: RunState,
    resumption?: Resumption,
  ) {
    const { ids, labels, options } = flow;
    const slabs = new Slabs(workspace, scheme.geometry, ids.count);
    this.slabs = slabs;
    this.stepper = new ProfileStep(workspace, scheme);
    if (options.keepVolume || options.maxShift !== undefined) this.constraints = new Constraints(flow);
    slabs.fill((holders, first) => ids.phases(labels.data.subarray(first, first + holders.length), holders));
    const counts = slabs.counts.view;
    this.left = [...counts.keys()].filter((phase) => counts[phase] > 0);
    if (saved) this.restore(saved.arrays.gaps ? migrated(saved, flow) : saved);
    else if (resumption) {
      resume(slabs, flow, resumption);
      this.origin = -resumption.elapsed;
    }
  }

  get steps(): number {
    return this.stepsBefore + this.taken + Number(this.time > 0 && this.elapsed > 0);
  }

  get labelsLeft(): number {
    return this.left.length;
  }

  get finished(): boolean {
    return this.left.length < 2 || this.time >= this.flow.options.time;
  }

  get atFrame(): boolean {
    const { every = Infinity } = this.flow.options;
    return this.finished || this.time === 0 || this.time === Math.round(this.time / every) * every;
  }

  step(): void {
    const { timeStep } = this.scheme;
    const { time: end, every = end, keepState } = this.flow.options;
    const multiple = (Math.floor(this.time / every + ROUNDING) + 1) * every;
    const frame = multiple < end * (1 - ROUNDING) ? multiple : end;
    const whole = this.origin + (this.taken + 1) * timeStep;
    this.time = whole < frame - ROUNDING * timeStep ? whole : frame;
    if (whole <= frame + ROUNDING * timeStep) {
      this.advance(this.slabs, timeStep);
      this.taken++;
    } else if (frame === end && !keepState && this.elapsed > 0) {
      this.advance(this.slabs, this.elapsed);
      [this.stepsBefore, this.origin, this.taken] = [this.steps, end, 0];
    }
    if (this.finished) this.stepper.retire();
  }

  result(): LabelResult {
    const { flow, slabs, time, steps, elapsed } = this;
    const present = elapsed > 0 ? slabs.copy() : slabs;
    if (elapsed > 0) this.advance(present, elapsed);
    const counts = present.counts.view.slice();
    const vanished = [...this.vanished, ...this.left.filter((phase) => counts[phase] === 0)];
    const result = describePartition(flow, present.read(A, new Int32Array(flow.lattice.cells)), counts, vanished);
    const state = flow.options.keepState && stateOf(flow, present, slabs, elapsed);
    if (elapsed > 0) present.dispose();
    const { warning } = this.scheme.material;
    return { ...result, time, steps, ...(state && { state }), ...(warning && { warning }) };
  }

  save(): RunState {
    const { time, origin, taken, slabs, flow } = this;
    const arrays: RunState["arrays"] = {
      vanished: Int32Array.from(this.vanished),
      weights: this.stepper.weights.slice(),
    };
    for (let plane = 0; plane < PLANES; plane++) {
      arrays[`plane ${plane}`] = slabs.read(plane, new (plane < AB ? Int32Array : Float32Array)(flow.lattice.cells));
    }
    return { numbers: { time, origin, taken, steps: this.stepsBefore + taken }, arrays };
  }

  dispose(): void {
    this.workspace.dispose();
  }

  /** The time since the last whole step. */
  private get elapsed(): number {
    const { timeStep } = this.scheme;
    const elapsed = this.time - this.origin - this.taken * timeStep;
    return elapsed > ROUNDING * timeStep ? elapsed : 0;
  }

  private advance(slabs: Slabs, tau: number): void {
    const { stepper, constraints } = this;
    const isKept = slabs === this.slabs;
    const weights = isKept ? stepper.weights : undefined;
    stepper.advance(slabs, tau, constraints && ((round) => constraints.around(slabs, round, weights)));
    if (!isKept) return;
    const counts = slabs.counts.view;
    for (const phase of this.left) if (counts[phase] === 0) this.vanished.push(phase);
    this.left = this.left.filter((phase) => counts[phase] > 0);
  }

  private restore({ numbers, arrays }: RunState): void {
    ({ time: this.time, origin: this.origin, taken: this.taken } = numbers);
    this.stepsBefore = numbers.steps - numbers.taken;
    for (let plane = 0; plane < PLANES; plane++) this.slabs.write(plane, arrays[`plane ${plane}`]);
    this.stepper.weights.set(arrays.weights);
    this.vanished = [...arrays.vanished];
    const gone = new Set(this.vanished);
    this.left = this.left.filter((phase) => !gone.has(phase));
  }
}
