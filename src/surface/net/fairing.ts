/**
 * Fairing takes the steps of the lattice out of a surface net.
 *
 * **Walls.** Mean curvature flow shortens ribs and plates long before it has flattened the steps of thick slices. So a
 * vertex moves along its normal by its curvature less the mean of its neighbours', which is surface diffusion and keeps
 * volume locally. A round holds the normals fixed, so that each vertex has only a height, and iterates
 *
 *     speed ← momentum × speed + step × (gκ − mean of gκ) − spring × strain,    height ← height + speed
 *
 * κ is the umbrella Laplacian along the normal, and the mean allows for unequal edges. The stiffness g falls where the
 * normal turns fast, so that curvature gathers there and edges stay sharp. The strain grows with the offset from the
 * vertex's anchor. The height is bounded by the vertex's cube, which is the constraint that the cells set. At the end of a
 * round the vertices move, and the sheets of two labels at one site are kept apart.
 *
 * **Junctions.** A line where walls meet moves as they do, by its curvature less its neighbours'. The curvature is taken as
 * t × Δx, which is the same all round a circle, so that small loops do not shrink. Every junction is also drawn to where
 * the lines around it would meet if they went straight on, and the walls if they went on curving as they do. But no cell
 * lies beyond the box to say that a label goes on widening there, and a knife's edge serves nobody. So the rim of a cap
 * stays within the wall that leads up to it.
 *
 * **Volumes.** Fairing keeps a volume only to the order of the faces' size, which on thick slices leaves a vessel a tenth
 * too thin. So each label has a multiplier, and a wall rises by the difference of the two. The junctions of a label that
 * is still far off move too.
 */

import type { Work } from "../../core/work.js";
import type { Floats } from "../../kernels/contract.js";
import { WORDS } from "../../kernels/tables/net.js";
import { countsOf, type Net } from "./net.js";

/** Lengths are in units of the finest spacing. */
export interface Fairing {
  /** A longer cell is faired as if it had this length. Else its long edges outweigh the short ones, and leave flutes. */
  readonly longestCell: number;
  /**
   * On cubic cells. The steps of thick slices are longer, so the rounds grow as the cube root of the cells' aspect. An
   * outline, which has far fewer vertices than a surface, gets twice as many.
   */
  readonly rounds: number;
  /** This last share of the rounds keeps the volumes and spares the edges. In the first ones, the steps are edges too. */
  readonly lateShare: number;
  /** Of the walls in each round, as `lineIterations` is of the junctions. */
  readonly iterations: number;
  /** The shortest wave rings on at (1 + momentum) / 2, so it stays a tenth under that. */
  readonly step: number;
  /** The momentum is 1 − damping / rounds, so that the surface is as near to rest at the end of any number of rounds. */
  readonly damping: number;
  /** The share of the Laplacian along the surface by which a vertex slides in a round, to even out the faces. */
  readonly slide: number;
  /**
   * g falls from 1 to `leastStiffness` as 1 / (1 + sparing × turning), where turning is 1 − cos of the angle between
   * neighbouring normals. It never reaches 0, since a thin rib turns fast everywhere, and has steps to lose too.
   */
  readonly sparing: number;
  readonly leastStiffness: number;
  /** The spring is `spring` + `turningSpring` × turning. The second part holds thin parts at their length. */
  readonly spring: number;
  readonly turningSpring: number;
  /** At an offset of s cells that are d deep, the strain is s / √d + firmness × d s⁵: it rises near the cells' centres. */
  readonly firmness: number;
  /** How strongly a junction is drawn toward the tangents around it. */
  readonly attraction: number;
  /** A line has fewer cells to tell where it lies than a wall has, so it has a step, spring and momentum of its own. */
  readonly lineIterations: number;
  readonly lineStep: number;
  readonly lineSpring: number;
  readonly lineMomentum: number;
}

/** In cells: how far a vertex keeps from the sides of its cube, and from the vertex of another label at its site. */
const INSET = 0.03;
const LEAST_GAP = 0.06;
/** Two labels share their wall in a cube without background, unless their sheets, faired alone, lie further apart. */
const WIDEST_CONTACT = 0.2;

/** Volumes are restored in every so many of the late rounds, and after the last until each is near its own. */
const VOLUMES = { every: 3, leastPasses: 2, mostPasses: 8 };

/** A net with its vertices in place: `points` has x, y, z and 0 for each, and `normals` those in the walls. */
export interface FairNet extends Omit<Net, "links" | "junctions"> {
  readonly points: Floats;
  readonly normals: Floats;
}

/** `volumes` has that of each phase, in cells. The net's links are used up. */
export function* fair({ links, junctions, ...net }: Net, how: Fairing, volumes: ArrayLike<number>): Work<FairNet> {
  const { workspace, layout, vertices, anchors, faces, corners, phases } = net;
  const { kernels } = workspace;
  const counts = countsOf(net);
  const [points, normals, slid, samples] = [0, 1, 2, 3].map(() => workspace.floats(anchors.view.length));
  const terms = workspace.floats(WORDS.terms * (counts.vertices + 3));
  const motions = workspace.floats(8 * counts.junctions);
  const settings = workspace.floats(23);
  const [targets, sums] = [workspace.floats(phases), workspace.integers(WORDS.volumeSums * phases)];
  targets.view.set(volumes);
  points.view.set(anchors.view);
  const frames = [anchors, points, normals, slid] as const;

  const restoreVolumes = (): number =>
    kernels.restoreVolumes(layout, settings, vertices, faces, corners, ...frames, terms, phases, targets, sums);

  const scale = net.scale.map((length) => Math.min(length, how.longestCell));
  const rounds = Math.round((net.axes === 2 ? 2 : 1) * how.rounds * Math.cbrt(Math.max(...scale)));
  for (let round = 0; round < rounds; round++) {
    const isLate = round >= (1 - how.lateShare) * rounds;
    // The normals of the bare lattice are too rough to gather speed along.
    const walls = [
      how.step,
      round > 0 ? 1 - how.damping / rounds : 0,
      how.slide,
      isLate ? how.sparing : 0,
      how.leastStiffness,
    ];
    const gaps = [INSET, LEAST_GAP, isLate ? WIDEST_CONTACT : 0];
    const springs = [how.spring, how.turningSpring, how.firmness];
    const lines = [how.attraction, how.lineStep, how.lineSpring, how.lineMomentum];
    settings.view.set([...scale, 0, ...net.size, 0, ...gaps, ...walls, ...springs, ...lines]);
    kernels.weighWalls(layout, settings, vertices, links, ...frames, samples, terms);
    if (isLate && (rounds - round) % VOLUMES.every === 0) restoreVolumes();
    kernels.relaxWalls(layout, settings, links, terms, how.iterations);
    kernels.moveWalls(layout, settings, vertices, ...frames, terms);
    kernels.fairJunctions(layout, settings, vertices, links, junctions, ...frames, terms, motions, how.lineIterations);
    yield round / rounds;
  }
  for (let pass = 0, unmet = 0; pass < (unmet > 0 ? VOLUMES.mostPasses : VOLUMES.leastPasses); pass++) {
    unmet = restoreVolumes();
    kernels.moveWalls(layout, settings, vertices, ...frames, terms);
  }
  for (const block of [links, junctions, slid, samples, terms, motions, settings, targets, sums]) workspace.free(block);
  return { ...net, points, normals };
}
