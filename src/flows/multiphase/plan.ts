import { CELLS, type Lattice } from "../../band/lattice.js";
import { Tiles } from "../../band/tiles.js";
import { checkLabels } from "../../core/check.js";
import { describe, FlowError } from "../../core/errors.js";
import { type Grid, withData } from "../../core/grid.js";
import { type Check, oneOf } from "../../core/options.js";
import { type Plan, type Run, type RunState, startIn } from "../../core/plan.js";
import { chooseBackend } from "../../kernels/choose.js";
import type { BackendName, Workspace } from "../../kernels/contract.js";
import { checkMemory, type Footprint, threadsOf } from "../../kernels/machine.js";
import { checkRedistancing, latticeOf } from "../../operators/checks.js";
import { FLOW_TAIL, heatStencil, resolventStencil } from "../../operators/diffusion/filters.js";
import { chooseKernel } from "../../operators/diffusion/kernel.js";
import { distanceToEdge } from "../../operators/distance/signed-distance.js";
import { footprintOf } from "../../operators/footprint.js";
import { chooseBand, type Economy } from "../band-width.js";
import { checkRunOptions, runChecks } from "../checks.js";
import { Clock, ClockedRun } from "../clock.js";
import type { FrameOptions, LabelOptions, LabelResult } from "../types.js";
import { Assignment } from "./assignment.js";
import { Boundaries } from "./boundaries.js";
import { DisplacementBound } from "./displacement-bound.js";
import { countNeighbours, Ids } from "./ids.js";
import { PartitionState } from "./state.js";
import { BATCH, PaperPartitionStep, type PartitionScheme } from "./step.js";
import { VolumeConstraint } from "./volume-constraint.js";

/** Refuses an option, or one value of it, that only the flow of a single shape knows. */
function notForLabels(only?: string, otherwise?: Check): Check {
  return (value, name) => {
    if (otherwise && value !== only) return otherwise(value, name);
    const option = only ? `${name} ${describe(only)}` : name;
    throw new FlowError("INVALID_OPTION", `${option} has no meaning for labels; it is for the flow of one shape`);
  };
}

export const labelChecks: Record<string, Check> = {
  ...runChecks,
  redistancing: notForLabels("closestPoint", oneOf("average", "plus", "minus")),
  keepVolume: notForLabels("total", oneOf("each")),
  sigma: notForLabels(),
  tolerance: notForLabels(),
  forcing: notForLabels(),
  keepInside: notForLabels(),
  keepOutside: notForLabels(),
};

/** In squared cells. The lattice holds triple junctions back by a force that falls as the step grows. */
const DEFAULT_STEP = 4;

/**
 * Every phase pays for its own band, so that is narrower than for one shape. It slows a boundary by 0.4%. With long steps
 * the sources can be shallower too: what that adds to the distances on one side, it adds on the other.
 */
const economyOf = (squaredCells: number): Economy => ({ deviations: 2.5, depth: squaredCells > 3 ? 2 : 4 });

interface LabelFlow {
  readonly labels: Grid;
  readonly options: LabelOptions & Partial<FrameOptions>;
  readonly lattice: Lattice;
  readonly ids: Ids;
  readonly scheme: PartitionScheme;
  readonly backend: BackendName;
}

/** Checks a flow of labels, and says what it will need. */
export function planPartition(labels: Grid, options: LabelFlow["options"], framed = false): Plan<LabelResult> {
  checkLabels(labels);
  checkRunOptions(options, labelChecks, framed);
  const lattice = latticeOf(labels, options);
  const scheme = schemeOf(lattice, options);
  const backend = chooseBackend(options.backend);
  const flow = { labels, options, lattice, scheme, ids: new Ids(labels.data), backend: backend.name };
  return {
    bytes: checkMemory(partitionFootprint(flow), backend, options.maxMemory),
    start: (saved) => startIn(backend.open(threadsOf(options)), (workspace) => new Partition(flow, workspace, saved)),
  };
}

function schemeOf(lattice: Lattice, options: LabelFlow["options"]): PartitionScheme {
  checkRedistancing(lattice, options);
  // Short steps pin triple junctions, so the explicit kernel must be asked for, by name or by its step.
  const named = options.kernel ?? (options.timeStep === undefined ? "heat" : undefined);
  const { name, timeStep, stencil } = chooseKernel(lattice, named, options.timeStep, DEFAULT_STEP);
  new Clock(options.time, options.every).check(timeStep);
  const { spacing } = lattice;
  const step = Math.min(timeStep, options.time) || timeStep;
  return {
    timeStep,
    stencil:
      name === "heat" ? (h) => heatStencil(spacing, h, FLOW_TAIL) : (stencil ?? ((h) => resolventStencil(spacing, h))),
    // Each boundary is redistanced from both sides, which cancels the multipliers of sd⁺ unless the steps are short.
    variant: options.redistancing ?? (step >= lattice.cell ** 2 ? "plus" : "average"),
    ...chooseBand(lattice, name, step, 0, options, economyOf(step / lattice.cell ** 2)),
  };
}

function partitionFootprint({ labels, options, lattice, ids, scheme }: LabelFlow): Footprint {
  // One phase may lie around all the others, and so have a slot for every tile.
  const slots = lattice.tiles + BATCH * threadsOf(options);
  const extra = (options.maxShift === undefined ? 0 : 2) + (options.keepVolume ? 5 : 0) + (options.checkpoint ? 2 : 0);
  const hostCopies = 2 + labels.data.BYTES_PER_ELEMENT / 4 + extra;
  const { workspace, host } = footprintOf(lattice, {
    slots,
    channels: 0,
    backendCopies: 6,
    hostCopies,
    band: scheme.band,
  });
  return { workspace, block: 12 * lattice.tiles * CELLS, host: host + 400 * ids.count };
}

class Partition extends ClockedRun implements Run<LabelResult> {
  protected readonly clock: Clock;
  private readonly partition: PartitionState;
  private readonly boundaries: Boundaries;
  private readonly stepper: PaperPartitionStep;
  private readonly assignment: Assignment;
  private readonly volumes: VolumeConstraint | undefined;
  private vanished: number[] = [];

  constructor(
    private readonly flow: LabelFlow,
    private readonly workspace: Workspace,
    saved: RunState | undefined,
  ) {
    super();
    const { options, lattice, ids, scheme } = flow;
    const { shape, spacing, periodic } = lattice;
    const { maxShift } = options;
    const phases = ids.phases();
    const band = scheme.band + Math.min(maxShift ?? 0, lattice.diagonal);
    const depths = distanceToEdge(phases, shape, spacing, { band, periodic });
    const bound = maxShift === undefined ? undefined : new DisplacementBound(lattice, phases, depths, maxShift);
    const tiles = new Tiles(lattice, workspace);
    this.clock = new Clock(options.time, options.every);
    this.partition = new PartitionState(lattice, workspace, ids.count);
    this.partition.load(phases, depths);
    this.boundaries = new Boundaries(this.partition);
    this.stepper = new PaperPartitionStep(tiles, this.partition, scheme, threadsOf(options));
    this.assignment = new Assignment(this.partition, tiles, scheme.band, bound);
    if (options.keepVolume) {
      this.volumes = new VolumeConstraint(
        this.partition,
        this.assignment,
        this.partition.counts.slice(),
        scheme.band / 2,
      );
    }
    if (saved) this.restore(saved);
    this.boundaries.trace();
  }

  step(): void {
    const { clock, boundaries, assignment } = this;
    const h = clock.equalStep(this.flow.scheme.timeStep);
    this.stepper.run(h, boundaries, assignment);
    (this.volumes ?? assignment).settle();
    const gone = boundaries.phases.filter((phase) => this.partition.counts[phase] === 0);
    for (const phase of gone.sort((a, b) => a - b)) this.vanished.push(phase);
    boundaries.trace();
    clock.tickEqual(h);
  }

  result(): LabelResult {
    const { time, steps, extinct } = this;
    const { ids, lattice, labels, backend } = this.flow;
    const phases = this.partition.phases();
    const sides = countNeighbours(phases, ids.count, lattice);
    const [volumes, neighbours] = [new Map<number, number>(), new Map<number, number>()];
    for (const [phase, cells] of this.partition.counts.entries()) {
      if (cells === 0) continue;
      volumes.set(ids.nameOf(phase), cells * lattice.cellVolume);
      neighbours.set(ids.nameOf(phase), sides[phase]);
    }
    const vanished = this.vanished.map((phase) => ids.nameOf(phase));
    return {
      labels: withData(labels, ids.labels(phases)),
      volumes,
      neighbours,
      vanished,
      time,
      steps,
      extinct,
      backend,
    };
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
