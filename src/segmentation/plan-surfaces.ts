import type { Cleaned } from "../cleaning/cleaning.js";
import { type Flaws, flawsOf } from "../cleaning/flaws.js";
import type { CleaningSummary } from "../cleaning/options.js";
import { FlowError } from "../core/errors.js";
import type { Grid } from "../core/grid.js";
import { checkOptions, nonNegative, positiveInteger } from "../core/options.js";
import { type Plan, planOfWork } from "../core/plan.js";
import type { Label } from "../core/region.js";
import { part, type Work } from "../core/work.js";
import { chooseBackend } from "../kernels/choose.js";
import type { Workspace } from "../kernels/contract.js";
import { checkMemory, threadsOf } from "../kernels/machine.js";
import { BACKGROUND } from "../labels/phases.js";
import { smoothed } from "../smoothing/whole.js";
import {
  type JointMesh,
  meshesOfRegions,
  putMesh,
  type SidedBlocks,
  type SidedMesh,
  takeMesh,
} from "../surface/joint.js";
import type { Contours } from "../surface/levelset/contours.js";
import type { Mesh } from "../surface/levelset/mesh.js";
import { simplicesToExpect } from "../surface/net/footprint.js";
import { outlinesOf } from "../surface/net/label-outlines.js";
import { type ClearNet, freeNet, simplicesOf } from "../surface/net/triangles.js";
import { type Goal, SIMPLIFY_BYTES, simplified } from "../surface/simplify/simplify.js";
import { checkAxes } from "../surface/world.js";
import { backgroundCheck } from "./background.js";
import { inputChecks, labelList, machineChecks, reachIn, Segmentation, unwrappedWallsCheck } from "./input.js";
import { closedNet, footprintOf } from "./pipeline.js";
import type { SurfaceOptions } from "./types.js";

export const surfaceChecks = {
  radius: nonNegative,
  simplify: nonNegative,
  triangles: positiveInteger,
  only: labelList,
  background: backgroundCheck,
  ...inputChecks,
  boundary: unwrappedWallsCheck,
  ...machineChecks,
};

export function checkSurfaceOptions(options: unknown): void {
  checkOptions(options, surfaceChecks);
  const { simplify, triangles } = options as SurfaceOptions;
  if (simplify !== undefined && triangles !== undefined) {
    throw new FlowError(
      "CONFLICTING_OPTIONS",
      "give simplify, which is a distance, or triangles, which is a count, not both",
    );
  }
}

/** What is made of the net of some phases. The net is used up. */
export type Tracer<T> = (net: ClearNet, phases: readonly number[], goal?: Goal) => Work<Map<number, T>>;

function lastSimplicesOf(net: ClearNet, phases: readonly number[]): SidedBlocks {
  const blocks = simplicesOf(net, phases, net.world);
  freeNet(net);
  return blocks;
}

function* wallsOf(net: ClearNet, phases: readonly number[], goal: Goal = {}): Work<SidedMesh> {
  const walls = takeMesh(lastSimplicesOf(net, phases), net.workspace);
  return goal.simplify || goal.triangles ? yield* simplified(walls, net.world, net.size, goal) : walls;
}

export const meshesOf: Tracer<Mesh> = function* (net, phases, goal = {}) {
  const simplifies = goal.simplify || goal.triangles;
  const fewer = simplifies ? yield* part(0, 0.95, wallsOf(net, phases, goal)) : undefined;
  const joint = fewer ? putMesh(fewer, net.workspace) : lastSimplicesOf(net, phases);
  const meshes = yield* part(fewer ? 0.95 : 0.5, 1, meshesOfRegions(joint, phases, net.workspace));
  if (fewer) for (const mesh of meshes.values()) mesh.distance = fewer.distance;
  return meshes;
};

export const polygonsOf: Tracer<Contours> = function* (net, phases, { simplify } = {}) {
  const all = yield* outlinesOf(net, simplify && simplify / Math.min(...net.spacing));
  return new Map(phases.flatMap((phase) => (all.has(phase) ? [[phase, all.get(phase) as Contours]] : [])));
};

function meshesCounting(countsSides: boolean): Tracer<Mesh> {
  return (net, phases, goal) => meshesOf(net, phases, { ...goal, countsSides });
}

export function planSurfaces(grid: Grid, options: SurfaceOptions): Plan<Map<Label, Mesh>> {
  return planTracing(grid, options, "surfaces", 3, meshesCounting(true), byLabel);
}

export function planOutlines(grid: Grid, options: SurfaceOptions): Plan<Map<Label, Contours>> {
  return planTracing(grid, options, "outlines", 2, polygonsOf, byLabel);
}

export function planJointSurface(grid: Grid, options: SurfaceOptions): Plan<JointMesh> {
  return planTracing(grid, options, "jointSurface", 3, wallsOf, (walls, labels, phases) => ({
    ...walls,
    labels: phases.map((phase) => labels[phase]),
  }));
}

/** What the command `mesh` has to say beside its surfaces or outlines. */
export interface Tracing {
  shapes: Map<Label, Mesh | Contours>;
  cleaning: CleaningSummary;
  flaws: Flaws;
}

export function planReportedTracing(grid: Grid, options: SurfaceOptions, countsSides: boolean): Plan<Tracing> {
  const [name, axes, trace]: [string, number, Tracer<Mesh | Contours>] =
    grid.shape.length === 3 ? ["surfaces", 3, meshesCounting(countsSides)] : ["outlines", 2, polygonsOf];
  return planTracing(grid, options, name, axes, trace, (traced, labels, _, { map, summary }) => ({
    shapes: byLabel(traced, labels),
    cleaning: summary,
    flaws: flawsOf(map),
  }));
}

function byLabel<T>(traced: Map<number, T>, labels: readonly Label[]): Map<Label, T> {
  return new Map(Array.from(traced, ([phase, surface]) => [labels[phase], surface]));
}

function planTracing<T, R>(
  grid: Grid,
  options: SurfaceOptions,
  name: string,
  axes: number,
  trace: (...given: Parameters<Tracer<unknown>>) => Work<T>,
  named: (traced: T, labels: readonly Label[], phases: readonly number[], cleaned: Cleaned) => R,
): Plan<R> {
  checkSurfaceOptions(options);
  if (axes === 2 && options.triangles !== undefined) {
    throw new FlowError("INVALID_OPTION", "outlines have no triangles to count; simplify gives them fewer points");
  }
  const { simplify, triangles } = options;
  const input = new Segmentation(grid, options);
  checkAxes(grid, [axes], name);
  const { labels } = input;
  const radius = reachIn(input.box, options.radius ?? 0);
  const how = { radius, maxShift: radius, keeps: "phases", locked: new Uint8Array(labels.length) } as const;
  const wanted = new Set(options.only ? input.table.phasesNamed("only", options.only) : labels.keys());
  const backend = chooseBackend(options.backend);
  const need = footprintOf(input, how, true);
  const simplifying = simplify || triangles ? SIMPLIFY_BYTES * simplicesToExpect(input.runs, input.faces) : 0;
  const bytes = checkMemory({ ...need, host: need.host + input.bytes + simplifying }, backend, options.maxMemory);

  function* work(workspace: Workspace): Work<R> {
    const [start, end] = simplifying ? [radius > 0 ? 0.2 : 0.1, 0.25] : [radius > 0 ? 0.6 : 0.1, 0.9];
    const cleaned = yield* part(0, 0.1, input.cleaned(workspace));
    const counts = cleaned.map.counts();
    const phases = [...labels.keys()].filter((phase) => phase !== BACKGROUND && wanted.has(phase) && counts[phase] > 0);
    const cells = yield* part(
      0.1,
      start,
      smoothed(cleaned.map, { ...how, within: input.padding?.inner }, workspace, true),
    );
    const net = yield* part(start, end, closedNet(cells.map, !cleaned.map.probabilities, input.world, workspace));
    const traced = yield* part(end, 1, trace(net, phases, { simplify, triangles }));
    return named(traced, labels, phases, cleaned);
  }
  return planOfWork(bytes, 1, () => backend.open(threadsOf(options)), work);
}
