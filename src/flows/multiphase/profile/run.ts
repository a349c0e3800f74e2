import type { Run, RunState } from "../../../core/plan.js";
import type { Label } from "../../../core/region.js";
import type { Workspace } from "../../../kernels/contract.js";
import type { LabelResult, Nucleus } from "../../types.js";
import { describePartition, type LabelFlow } from "../flow.js";
import { Census } from "./census.js";
import { Constraints } from "./constraints.js";
import { type Resumption, resume, stateOf } from "./label-state.js";
import { migrated } from "./migration.js";
import { type Birth, Nucleator, packed, unpacked } from "./nuclei.js";
import type { ProfileScheme } from "./scheme.js";
import { A, AB, PLANES, Slabs } from "./slabs.js";
import { ProfileStep } from "./step.js";
import { warningsOf } from "./warnings.js";

/** Times that differ by this share of a step, or of the time between frames, count as one. */
const ROUNDING = 1e-7;

/**
 * A flow of labels by the narrow profile. Its steps are all equal in reduced time, whatever frames are asked for. A frame
 * between two of them is a part of a step, taken on a copy.
 */
export class ProfileRun implements Run<LabelResult> {
  time = 0;
  /** Whole steps are counted from the reduced time `origin`. `slabs` holds the partition after `taken` of them, at `stepTime`. */
  private origin = 0;
  private taken = 0;
  private stepTime = 0;
  private stepsBefore = 0;
  private readonly slabs: Slabs;
  private readonly stepper: ProfileStep;
  private readonly constraints: Constraints | undefined;
  private readonly nucleator: Nucleator | undefined;
  private readonly census: Census;

  constructor(
    private readonly flow: LabelFlow,
    private readonly scheme: ProfileScheme,
    private readonly workspace: Workspace,
    saved?: RunState,
    private readonly resumption?: Resumption,
  ) {
    const { ids, labels, options } = flow;
    const slabs = new Slabs(workspace, scheme.geometry, ids.count);
    this.slabs = slabs;
    this.stepper = new ProfileStep(workspace, scheme);
    if (options.keepVolume || options.maxShift !== undefined) this.constraints = new Constraints(flow);
    this.nucleator = scheme.nucleation && new Nucleator(scheme, scheme.nucleation, ids.given);
    if (scheme.heat.variesInSpace && !scheme.heat.moves) this.stepper.setPaces(scheme.heat.pacesBetween(0, 0));
    slabs.fill((holders, first) => ids.phases(labels.data.subarray(first, first + holders.length), holders));
    const counts = slabs.counts.view;
    this.census = new Census(ids.given, new Set([...counts.keys()].filter((phase) => counts[phase] > 0)));
    if (saved) {
      this.restore(migrated(saved, flow, scheme));
      return;
    }
    if (resumption) {
      resume(slabs, flow, resumption);
      this.stepper.weights.set(resumption.weights ?? []);
      [this.origin, this.stepTime] = [-resumption.elapsed, -resumption.lag];
    }
    this.nucleator?.atStart(slabs, this.census.births);
    if (this.census.births.length > 0) this.census.update(slabs);
  }

  get steps(): number {
    return this.stepsBefore + this.taken + Number(this.time > 0 && this.elapsed > 0);
  }

  get labelsLeft(): number {
    return this.census.left.size;
  }

  get finished(): boolean {
    return this.time >= this.flow.options.time || this.isExtinct;
  }

  get atFrame(): boolean {
    const { every = Infinity } = this.flow.options;
    return this.finished || this.time === 0 || this.time === Math.round(this.time / every) * every;
  }

  step(): void {
    const { timeStep, heat } = this.scheme;
    const { time: end, every = end, keepState } = this.flow.options;
    const multiple = (Math.floor(this.time / every + ROUNDING) + 1) * every;
    const frame = multiple < end * (1 - ROUNDING) ? multiple : end;
    const whole = this.origin + (this.taken + 1) * timeStep;
    const beyond = (whole - heat.reducedAt(frame)) / timeStep;
    const before = this.time;
    this.time = beyond < -ROUNDING ? heat.timeAt(whole, this.time, frame) : frame;
    if (beyond <= ROUNDING) {
      this.advanceKept(timeStep, before);
      this.taken++;
    } else if (frame === end && !keepState) {
      const { steps } = this;
      this.advanceKept(this.elapsed, before);
      [this.stepsBefore, this.origin, this.taken] = [steps, heat.reducedAt(this.time), 0];
    }
    if (this.finished) this.stepper.retire();
  }

  result(): LabelResult {
    const { flow, slabs, time, stepTime, steps, elapsed, resumption } = this;
    const { cells } = flow.lattice;
    const census = this.census.copy();
    const { births, vanished } = census;
    const present = elapsed > 0 || (this.nucleator && time > stepTime) ? slabs.copy() : slabs;
    if (present !== slabs) this.advance(present, census, elapsed);
    const counts = present.counts.view.slice();
    const leads = flow.merge && present.read(AB, new Float32Array(cells));
    const result = describePartition(flow, present.read(A, new Int32Array(cells)), counts, vanished, leads);
    const nuclei = this.nucleiOf(births);
    const weights = this.stepper.weights.slice(0, flow.ids.given + births.length);
    const standing = { time, stepTime: present === slabs ? time : stepTime, elapsed, weights, nuclei };
    const state = flow.options.keepState && stateOf(flow, present, slabs, standing, resumption);
    if (present !== slabs) present.dispose();
    const warning = warningsOf(flow, this.scheme, births).join("; ");
    return {
      ...result,
      time,
      steps,
      ...((this.nucleator || nuclei.size > 0) && { nuclei: new Map(nuclei) as LabelResult["nuclei"] }),
      ...(state && { state }),
      ...(warning && { warning }),
    };
  }

  save(): RunState {
    const { time, origin, taken, stepTime, slabs, flow } = this;
    const arrays: RunState["arrays"] = {
      vanished: Int32Array.from(this.census.vanished),
      weights: this.stepper.weights.slice(),
      nuclei: packed(this.census.births),
    };
    for (let plane = 0; plane < PLANES; plane++) {
      arrays[`plane ${plane}`] = slabs.read(plane, new (plane < AB ? Int32Array : Float32Array)(flow.lattice.cells));
    }
    return { numbers: { time, origin, taken, stepTime, steps: this.stepsBefore + taken }, arrays };
  }

  dispose(): void {
    this.workspace.dispose();
  }

  /** The reduced time since the last whole step. */
  private get elapsed(): number {
    const { timeStep, heat } = this.scheme;
    const elapsed = heat.reducedAt(this.time) - this.origin - this.taken * timeStep;
    return elapsed > ROUNDING * timeStep ? elapsed : 0;
  }

  /** From `stepTime` to `time`, which is the reduced time `tau`. Returns how much of that had passed when a label last vanished. */
  private advance(slabs: Slabs, census: Census, tau: number): number {
    const { stepper, constraints, stepTime, time } = this;
    const { heat } = this.scheme;
    this.nucleator?.between(slabs, census.births, stepTime, time);
    census.update(slabs);
    if (tau === 0) return 0;
    if (heat.moves) stepper.setPaces(heat.pacesBetween(stepTime, time));
    // A step on a copy must leave the weights as they are.
    const weights = constraints && slabs !== this.slabs ? stepper.weights.slice() : undefined;
    let lastLoss = tau;
    stepper.advance(slabs, tau, (round, share) => {
      if (constraints) constraints.around(slabs, round, stepper.weights);
      else round();
      if (stepper.holding === 0 && census.update(slabs)) lastLoss = share * tau;
    });
    if (weights) stepper.weights.set(weights);
    return lastLoss;
  }

  private advanceKept(tau: number, before: number): void {
    const { heat } = this.scheme;
    const lastLoss = this.advance(this.slabs, this.census, tau);
    if (this.isExtinct && lastLoss < tau)
      this.time = heat.timeAt(heat.reducedAt(this.stepTime) + lastLoss, before, this.time);
    this.stepTime = this.time;
  }

  private get isExtinct(): boolean {
    return this.census.left.size < 2 && !this.nucleator?.isActive(this.slabs);
  }

  /** With those of earlier calls, from whose start the times count. */
  private nucleiOf(births: readonly Birth[]): Map<Label, Nucleus> {
    const { ids, lattice } = this.flow;
    const nuclei = new Map(this.resumption?.nuclei);
    for (const [k, { time, parent, euler, centre }] of births.entries()) {
      let next = 3 - lattice.shape.filter((cells) => cells > 1).length;
      nuclei.set(ids.nameOf(ids.given + k), {
        time: (this.resumption?.time ?? 0) + time,
        parent: ids.nameOf(parent),
        euler: [...euler],
        centre: lattice.shape.map((cells) => (cells > 1 ? centre[next++] - 0.5 : 0)),
      });
    }
    return nuclei;
  }

  private restore({ numbers, arrays }: RunState): void {
    ({ time: this.time, origin: this.origin, taken: this.taken, stepTime: this.stepTime } = numbers);
    this.stepsBefore = numbers.steps - numbers.taken;
    for (let plane = 0; plane < PLANES; plane++) this.slabs.write(plane, arrays[`plane ${plane}`]);
    this.stepper.weights.set(arrays.weights);
    this.census.restore(unpacked(arrays.nuclei), arrays.vanished);
    this.nucleator?.recall(this.census.births);
  }
}
