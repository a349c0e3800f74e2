import { CELLS } from "../../../band/lattice.js";
import { Tiles } from "../../../band/tiles.js";
import type { Run, RunState } from "../../../core/plan.js";
import type { Workspace } from "../../../kernels/contract.js";
import { threadsOf } from "../../../kernels/machine.js";
import { distanceToEdge } from "../../../operators/distance/signed-distance.js";
import { Clock, ClockedRun } from "../../clock.js";
import type { LabelResult } from "../../types.js";
import { DisplacementBound } from "../displacement-bound.js";
import { describePartition, type LabelFlow } from "../flow.js";
import { KeptCounts } from "../kept-counts.js";
import { Assignment } from "./assignment.js";
import { Boundaries } from "./boundaries.js";
import { PartitionState } from "./state.js";
import { PaperPartitionStep, type PartitionScheme } from "./step.js";

/** The paper's flow of labels under way. */
export class PaperPartitionRun extends ClockedRun implements Run<LabelResult> {
  protected readonly clock: Clock;
  private readonly partition: PartitionState;
  private readonly boundaries: Boundaries;
  private readonly stepper: PaperPartitionStep;
  private readonly assignment: Assignment;
  private readonly volumes: KeptCounts | undefined;
  private vanished: number[] = [];

  constructor(
    private readonly flow: LabelFlow,
    private readonly scheme: PartitionScheme,
    private readonly workspace: Workspace,
    saved: RunState | undefined,
  ) {
    super();
    const { options, lattice, ids } = flow;
    const { maxShift } = options;
    const phases = ids.phases();
    const band = scheme.band + Math.min(maxShift ?? 0, lattice.diagonal);
    const depths = distanceToEdge(phases, lattice, { ...options, band });
    const bound =
      maxShift === undefined
        ? undefined
        : new DisplacementBound(
            lattice.tiled(phases, new Int32Array(lattice.tiles * CELLS)),
            lattice.tiled(depths, new Float32Array(lattice.tiles * CELLS)),
            maxShift,
          );
    const tiles = new Tiles(lattice, workspace);
    this.clock = new Clock(options.time, options.every);
    this.partition = new PartitionState(lattice, workspace, ids.count);
    this.partition.load(phases, depths);
    this.boundaries = new Boundaries(this.partition);
    this.stepper = new PaperPartitionStep(tiles, this.partition, scheme, threadsOf(options));
    this.assignment = new Assignment(this.partition, tiles, scheme.band, bound);
    if (options.keepVolume) this.volumes = new KeptCounts(this.partition.counts.slice(), scheme.band / 2);
    if (saved) this.restore(saved);
    this.boundaries.trace();
  }

  step(): void {
    const { clock, boundaries, assignment, volumes } = this;
    const h = clock.equalStep(this.scheme.timeStep);
    this.stepper.run(h, boundaries, assignment);
    assignment.settle(
      volumes?.correct(this.partition.counts, (visit) => assignment.eachContest(volumes.window, visit)),
    );
    const gone = boundaries.phases.filter((phase) => this.partition.counts[phase] === 0);
    for (const phase of gone.sort((a, b) => a - b)) this.vanished.push(phase);
    boundaries.trace();
    clock.tickEqual(h);
  }

  result(): LabelResult {
    const { time, steps, partition } = this;
    return { ...describePartition(this.flow, partition.phases(), partition.counts, this.vanished), time, steps };
  }

  save(): RunState {
    const { partition, assignment } = this;
    const [multipliers, vanished] = [assignment.multipliers.view.slice(), Int32Array.from(this.vanished)];
    const state = {
      numbers: {},
      arrays: { phases: partition.phases(), gaps: partition.margins(), bias: multipliers, vanished },
    };
    this.clock.save(state);
    return state;
  }

  dispose(): void {
    this.workspace.dispose();
  }

  protected get extinct(): boolean {
    return this.boundaries.phases.length === 0;
  }

  private restore(state: RunState): void {
    const { phases, gaps: margins, bias: multipliers, vanished } = state.arrays;
    this.clock.restore(state);
    this.partition.load(phases, margins);
    this.assignment.multipliers.view.set(multipliers);
    this.vanished = [...vanished];
  }
}
