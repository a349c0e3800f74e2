import type { Grid } from "../core/grid.js";
import { checkOptions, nonNegative } from "../core/options.js";
import { type Plan, planOfWork } from "../core/plan.js";
import type { Label } from "../core/region.js";
import { part, type Work } from "../core/work.js";
import { chooseBackend } from "../kernels/choose.js";
import type { Workspace } from "../kernels/contract.js";
import { checkMemory, threadsOf } from "../kernels/machine.js";
import { BACKGROUND } from "../labels/phases.js";
import { type JointMesh, meshesOfRegions, type SidedMesh } from "../surface/joint.js";
import type { Contours } from "../surface/levelset/contours.js";
import type { Mesh } from "../surface/levelset/mesh.js";
import type { FairNet } from "../surface/net/fairing.js";
import { facesByWall, jointOf, trianglesOf } from "../surface/net/label-meshes.js";
import { outlinesOf } from "../surface/net/label-outlines.js";
import { JUNCTION } from "../surface/net/links.js";
import type { Simplifier } from "../surface/simplify/simplify.js";
import { checkAxes, type World } from "../surface/world.js";
import { backgroundCheck } from "./background.js";
import {
  inputChecks,
  labelList,
  machineChecks,
  phasesNamed,
  reachIn,
  Segmentation,
  unwrappedWallsCheck,
} from "./input.js";
import { closedNet, footprintOf, smoothed } from "./pipeline.js";
import type { SurfaceOptions } from "./types.js";

const surfaceChecks = {
  radius: nonNegative,
  simplify: nonNegative,
  only: labelList,
  background: backgroundCheck,
  ...inputChecks,
  boundary: unwrappedWallsCheck,
  ...machineChecks,
};

export function checkSurfaceOptions(options: unknown): void {
  checkOptions(options, surfaceChecks);
}

let simplifier: typeof Simplifier | undefined;

/** Loads meshoptimizer, if the options need it. This must be awaited before `planSurfaces`. */
export async function prepareSurfaces({ simplify }: SurfaceOptions): Promise<void> {
  if (!simplify) return;
  const module = await import("../surface/simplify/simplify.js");
  await module.ready;
  simplifier = module.Simplifier;
}

/** What is made of the net of some phases. */
export type Tracer<T> = (
  net: FairNet,
  phases: readonly number[],
  world: World,
  simplify?: number,
) => Work<Map<number, T>>;

function* wallsOf(net: FairNet, phases: readonly number[], world: World, simplify?: number): Work<SidedMesh> {
  const faces = facesByWall(net);
  const tolerance = (simplify ?? 0) / Math.min(...net.spacing);
  const isJunction = (vertex: number): boolean => net.links.wallOfVertex[vertex] === JUNCTION;
  const simplified = new Map<number, Uint32Array>();
  if (simplifier && tolerance > 0) {
    const [wanted, fewer] = [new Set(phases), new simplifier(net.points.view, isJunction, tolerance)];
    for (const wall of faces) fewer.survey(trianglesOf(net, wall));
    for (const [wall, { back, front }] of net.walls.entries()) {
      if (wanted.has(back) || wanted.has(front)) simplified.set(wall, fewer.simplify(trianglesOf(net, faces[wall])));
      yield (0.9 * wall) / net.walls.length;
    }
  }
  return jointOf(net, phases, world, (wall) => simplified.get(wall) ?? trianglesOf(net, faces[wall]));
}

export const meshesOf: Tracer<Mesh> = function* (net, phases, world, simplify) {
  const meshes = meshesOfRegions(yield* wallsOf(net, phases, world, simplify), phases.length);
  return new Map(meshes.flatMap((mesh, region) => (mesh.triangles.length > 0 ? [[phases[region], mesh]] : [])));
};

export const polygonsOf: Tracer<Contours> = function* (net, phases, world, simplify) {
  yield 0;
  const all = outlinesOf(net, world, simplify && simplify / Math.min(...net.spacing));
  return new Map(phases.flatMap((phase) => (all.has(phase) ? [[phase, all.get(phase) as Contours]] : [])));
};

export function planSurfaces(grid: Grid, options: SurfaceOptions): Plan<Map<Label, Mesh>> {
  return planTracing(grid, options, "surfaces", 3, meshesOf, byLabel);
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

function byLabel<T>(traced: Map<number, T>, labels: readonly Label[]): Map<Label, T> {
  return new Map(Array.from(traced, ([phase, surface]) => [labels[phase], surface]));
}

function planTracing<T, R>(
  grid: Grid,
  options: SurfaceOptions,
  name: string,
  axes: number,
  trace: (...given: Parameters<Tracer<unknown>>) => Work<T>,
  named: (traced: T, labels: readonly Label[], phases: readonly number[]) => R,
): Plan<R> {
  checkSurfaceOptions(options);
  const input = new Segmentation(grid, options);
  checkAxes(grid, [axes], name);
  const { labels } = input;
  const radius = reachIn(input.box, options.radius ?? 0);
  const how = { radius, maxShift: radius, keeps: "phases", locked: new Uint8Array(labels.length) } as const;
  const wanted = new Set(options.only ? phasesNamed(input.labels, "only", options.only) : labels.keys());
  const phases = [...labels.keys()].filter((phase) => phase !== BACKGROUND && wanted.has(phase));
  const backend = chooseBackend(options.backend);
  const need = footprintOf(input, how, true);
  const bytes = checkMemory({ ...need, host: need.host + input.bytes }, backend, options.maxMemory);

  function* work(workspace: Workspace): Work<R> {
    const [start, end] = [radius > 0 ? 0.6 : 0.1, options.simplify ? 0.7 : 0.9];
    const { map } = yield* part(0, 0.1, input.cleaned());
    const cells = yield* part(0.1, start, smoothed(map, how, workspace, options));
    const net = yield* part(start, end, closedNet(cells, workspace));
    const traced = yield* part(end, 1, trace(net, phases, input.world, options.simplify));
    return named(traced, labels, phases);
  }
  return planOfWork(bytes, 1, () => backend.open(threadsOf(options)), work);
}
