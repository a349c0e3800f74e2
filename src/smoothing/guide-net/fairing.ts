/**
 * Fairing takes the steps of the lattice, or noise, out of a surface net.
 *
 * Mean curvature flow shortens ribs and plates long before it has flattened the steps of thick slices. So a vertex moves
 * along its normal by its curvature less the mean of its neighbours', which is surface diffusion and keeps volume locally:
 *
 *     speed ← momentum × speed + step × (gκ − mean of gκ) − spring × offset
 *
 * κ is the umbrella Laplacian along the normal, and the mean allows for unequal edges. The stiffness g falls where the
 * normal turns fast, so that curvature gathers there and edges stay sharp. The offset is that from the vertex's anchor.
 * Each move ends in the vertex's box, which is the constraint that the cells set.
 */

import type { Work } from "../../core/work.js";
import type { Floats, Workspace } from "../../kernels/contract.js";
import { Junctions } from "./junctions.js";
import { type Links, linksOf } from "./links.js";
import type { Net } from "./net.js";
import { VolumeConstraint } from "./volumes.js";

/** Lengths are in units of the finest spacing, as are the points of a `FairNet`. */
export interface Fairing {
  readonly iterations: number;
  /** So many first iterations spare no edges, since steps and noise are edges too. */
  readonly rough: number;
  readonly step: number;
  readonly momentum: number;
  /** The share of the Laplacian along the surface by which a vertex slides, to even out the faces. */
  readonly slide: number;
  /** g = 1 / (1 + sparing × turning), where turning is 1 − cos of the angle between neighbouring normals. */
  readonly sparing: number;
  /** The spring is `spring` + `turningSpring` × turning. The second part holds thin parts at their length. */
  readonly spring: number;
  readonly turningSpring: number;
  /** Beyond `core` cells from the anchor, where the cells' centres come near, the spring is firmer by `firmness` times. */
  readonly core: number;
  readonly firmness: number;
  /** A vertex keeps this share of a cell away from the sides of its cube. */
  readonly inset: number;
  /** Its box is then widened by this length. */
  readonly slack: number;
}

/** The normals and the terms change ever more slowly. They are found anew after 4 iterations at first, and later 7. */
function nextWeighing(iteration: number): number {
  return iteration + (iteration < 12 ? 4 : 7);
}

/** The volume is set right at the weighings of so many last iterations. */
const VOLUME_ITERATIONS = 26;

/** A net with its vertices in place. Its blocks belong to a workspace. */
export interface FairNet extends Omit<Net, "anchors"> {
  /** x, y, z and 0 for each vertex: its coordinates in the net, times `scale`. */
  readonly points: Floats;
  /** The spacing over the finest one. */
  readonly scale: readonly number[];
  /** The unit normal of each vertex inside a wall, and its speed. */
  readonly normals: Floats;
  readonly links: Links;
}

export interface Guidance {
  /** May move the anchors first, given the walls of the vertices. */
  place?(links: Links): void;
  /** The cells of each phase of a closed net, whose volume it is to keep. */
  cells?: ArrayLike<number>;
}

export function* fair(net: Net, how: Fairing, workspace: Workspace, { place, cells }: Guidance = {}): Work<FairNet> {
  const count = net.vertices;
  const finest = Math.min(...net.spacing);
  const scale = net.spacing.map((step) => step / finest);
  const links = linksOf(net, workspace);
  place?.(links);
  yield 0;
  const [points, normals, spare, terms] = [0, 1, 2, 3].map(() => workspace.floats(4 * count + 4));
  const settings = workspace.floats(24);
  const { anchors, ...faces } = net;
  const [start, anchored] = [points.view, anchors.view];
  for (let at = 0; at < 4 * count; at++) if ((at & 3) < 3) start[at] = anchored[at] * scale[at & 3];
  const [lowest, highest] = [0, 1].map((end) => scale.map((step, axis) => (0.5 + end * net.size[axis]) * step));
  const junctions = new Junctions(net, links, scale, how);
  const volumes = cells && new VolumeConstraint(net, links, scale, cells);

  const { kernels } = workspace;
  const blocks = [links.starts, links.rings, settings, anchors, points, normals, spare, terms] as const;
  for (let iteration = 0, weighing = 0; iteration < how.iterations; iteration++) {
    if (iteration === weighing) {
      weighing = nextWeighing(iteration);
      const { inset, slack, step, momentum, slide, spring, turningSpring } = how;
      const isRough = iteration < how.rough;
      const sparing = isRough ? 0 : how.sparing;
      // The normals of the bare lattice are too rough to gather speed along.
      const dynamics = [
        step,
        iteration > 0 ? momentum : 0,
        slide,
        sparing,
        spring,
        turningSpring,
        how.core,
        how.firmness,
      ];
      settings.view.set([...scale, 0, ...lowest, 0, ...highest, 0, inset, slack, ...dynamics]);
      kernels.weighGuide(...blocks, count);
      if (iteration >= how.iterations - VOLUME_ITERATIONS && iteration > 0 && !isRough)
        volumes?.apply(points.view, normals.view, spare.view);
    }
    kernels.fairGuide(...blocks, count);
    junctions.advance(points.view, normals.view);
    yield iteration / how.iterations;
  }
  if (!cells) kernels.weighGuide(...blocks, count);
  for (const block of [settings, anchors, spare, terms]) workspace.free(block);
  return { ...faces, points, scale, normals, links };
}

/** Frees all but the points, which are all that a mesh needs. */
export function keepPoints({ normals, links }: FairNet, workspace: Workspace): void {
  for (const block of [normals, links.starts, links.rings]) workspace.free(block);
}
