/**
 * The surface net of a map of labels, after Gibson (1998): a *face* across each line between the centres of two cells of
 * unequal labels, and a *site* in each cube of centres that such lines bound. While each vertex stays in its cube, no face
 * can pass over a cell's centre.
 *
 * - Where labels meet with no background in the cube, a site is one point, so a contact is the same for both of its sides.
 *   A vertex between three regions is a *junction*.
 * - The cubes that hold the background and several labels make a *seam*. Where the labels lie face to face along it, each
 *   has a vertex of its own at the site, and so a *sheet* that is faired as if it were alone. A thin gap stays a gap, and
 *   neither surface shows where the cells happen to touch across it. Where they lie abreast, as the halves of a cut ball
 *   do, the seam is a line of junctions, which leaves no groove. Sheets go on through their labels' contacts, where fairing
 *   joins them unless they only graze.
 * - Where a label's cells touch only at an edge or a corner, one site would pinch its surface. That cube is *open*: its
 *   core belongs to the label, each of its sides has a site, and small faces, the *caps*, part the core from the corners.
 *
 * Coordinates are x, y, z, in cells of the box with a frame of one cell around it: the centre of the first cell is at
 * (1, 1, 1). A 2D net lies in the plane z = ½, and its faces are segments.
 */

import { FlowError } from "../../core/errors.js";
import type { Work } from "../../core/work.js";
import type { Floats, Integers, Workspace } from "../../kernels/contract.js";
import { NET_COUNTS, WORDS } from "../../kernels/tables/net.js";
import type { PhaseMap } from "../../labels/phases.js";
import { placeAnchors } from "./anchors.js";
import { casesFor } from "./cases.js";

export type NetCounts = Record<(typeof NET_COUNTS)[number], number>;

/** Its blocks belong to the workspace. native/kernels/net/records.h has their records. */
export interface Net {
  readonly workspace: Workspace;
  readonly axes: number;
  /** The cells along x, y and z, their spacing, and that over the finest one. */
  readonly size: readonly number[];
  readonly spacing: readonly number[];
  readonly scale: readonly number[];
  readonly phases: number;
  readonly layout: Integers;
  readonly vertices: Integers;
  /** For each vertex: the x, y and z that its cells suggest, and how far from there it may move along each axis. */
  readonly anchors: Floats;
  readonly links: Integers;
  readonly junctions: Integers;
  readonly faces: Integers;
  readonly corners: Integers;
  /** The cubes that have several vertices, be they joined or not. */
  readonly crowds: Integers;
}

const MOST_CORNERS = 2 ** 30;

export function countsOf({ layout }: Pick<Net, "layout">): NetCounts {
  return Object.fromEntries(NET_COUNTS.map((name, k) => [name, layout.view[4 + k]])) as NetCounts;
}

function integersOf(values: ArrayLike<number>, workspace: Workspace): Integers {
  const block = workspace.integers(values.length);
  block.view.set(values);
  return block;
}

/** Probabilities place the anchors, but for those of the phases that are `unmoved`. */
export function* netOf(map: PhaseMap, workspace: Workspace, unmoved: ReadonlySet<number> = new Set()): Work<Net> {
  const { kernels } = workspace;
  const { box } = map.runs;
  const axes = box.shape.length;
  const [width, height, depth = 1] = box.shape.toReversed();
  const [dx, dy, dz = Math.min(dx, dy)] = box.spacing.toReversed();
  const rowCount = (height + 1) * (axes === 3 ? depth + 1 : 1);
  const layout = workspace.integers(4 + NET_COUNTS.length);
  layout.view.set([width, height, depth, axes, rowCount]);
  const counted = (total: number): NetCounts => {
    if (total >= MOST_CORNERS) throw new FlowError("LIMIT_EXCEEDED", "the labels have too many faces for one mesh");
    return countsOf({ layout });
  };

  const [runRows, starts, phases] = [map.runs.rows, map.runs.starts, map.runs.phases].map((values) =>
    integersOf(values, workspace),
  );
  const rows = workspace.integers(WORDS.row * (rowCount + 1));
  const { cubes: cubeCount } = counted(kernels.countCubes(layout, runRows, starts, phases, rows));
  const cubes = workspace.integers(WORDS.cube * cubeCount);
  const tables = [rows, integersOf(casesFor(axes), workspace), cubes, workspace.integers(map.labels.length)] as const;
  kernels.listCubes(layout, runRows, starts, phases, ...tables);
  for (const block of [runRows, starts, phases]) workspace.free(block);
  yield 0.4;

  const counts = counted(kernels.countSites(layout, ...tables));
  const vertices = workspace.integers(WORDS.vertex * (counts.vertices + 4));
  const anchors = workspace.floats(4 * (counts.vertices + 3));
  const links = workspace.integers(WORDS.links * (counts.vertices + 3));
  const junctions = workspace.integers(counts.junctions);
  const faces = workspace.integers(WORDS.face * (counts.faces + 1));
  const corners = workspace.integers(counts.corners);
  const crowds = workspace.integers(WORDS.crowd * counts.crowds);
  kernels.listSites(layout, ...tables, vertices, anchors, links, junctions, faces, corners, crowds);
  const [size, spacing] = [
    [width, height, depth],
    [dx, dy, dz],
  ];
  const scale = spacing.map((step) => step / Math.min(...spacing));
  const blocks = { layout, vertices, anchors, links, junctions, faces, corners, crowds };
  const net = { workspace, axes, size, spacing, scale, phases: map.labels.length, ...blocks };
  if (map.probabilities) yield* placeAnchors(net, cubes, map.probabilities, unmoved);
  for (const block of tables) workspace.free(block);
  return net;
}
