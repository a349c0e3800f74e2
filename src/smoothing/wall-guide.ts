import type { Box } from "../core/box.js";
import { type Grid, product, stridesOf } from "../core/grid.js";
import { lastAtMost } from "../core/growing.js";
import { part, type Work } from "../core/work.js";
import type { Workspace } from "../kernels/contract.js";
import { type PhaseMap, phaseArray, phasesOf } from "../labels/phases.js";
import { Runs } from "../labels/runs.js";
import { WallDistance } from "./guide-net/distance.js";
import { type FairNet, fair, keepPoints } from "./guide-net/fairing.js";
import type { Links } from "./guide-net/links.js";
import { type Net, NO_CORNER, netOf } from "./guide-net/net.js";
import { noiseFairing } from "./guide-net/settings.js";
import { type Guide, UNKNOWN } from "./recut.js";

/** The normals around the nearest vertex must agree so well. */
const TRUSTED = 0.6;

/** Guides toward the walls of a net that was faired without regard to the cells. A hint is a vertex of the wall. */
export class WallGuide implements Guide {
  hint = -1;
  private readonly distance: WallDistance;
  private readonly strides: readonly number[];

  /** `margin` is the cells along x, y and z that the net has beyond each periodic wall. */
  private constructor(
    private readonly net: FairNet,
    private readonly size: readonly number[],
    private readonly margin: readonly number[],
  ) {
    const periods = margin.some(Boolean) ? size.map((cells, axis) => cells * net.scale[axis]) : undefined;
    this.distance = new WallDistance(net, periods);
    this.strides = [1, size[0], size[0] * size[1]];
  }

  static *of(map: PhaseMap, radius: number, workspace: Workspace): Work<WallGuide> {
    const { shape, spacing, periodic } = map.runs.box;
    const margins = marginsOf(map.runs.box, radius);
    const net = yield* part(0, 0.15, netOf(periodic ? wrapped(map, margins) : map, false, workspace));
    const faired = yield* part(0.15, 1, fair(net, noiseFairing(radius / Math.min(...spacing)), workspace));
    return new WallGuide(faired, [...shape.toReversed(), 1].slice(0, 3), [...margins.toReversed(), 0].slice(0, 3));
  }

  hintAt(cell: number, axis: number): number {
    const { net, margin } = this;
    const { lines, links } = net;
    const corners = net.corners.view;
    let inNet = 0;
    for (let k = 2; k >= 0; k--) inNet = inNet * net.size[k] + this.place(cell, k) + margin[k];
    const line = 3 * inNet + net.axes - 1 - axis;
    const face = lastAtMost(lines, line - 1) + 1;
    for (let at = 4 * face; lines[face] === line && at < 4 * face + 4 && corners[at] !== NO_CORNER; at++) {
      if (links.wallOfVertex[corners[at]] >= 0) return corners[at];
    }
    return -1;
  }

  gain(cell: number, from: number, to: number, hint: number): number {
    this.hint = hint;
    if (!this.parts(hint, from, to)) return UNKNOWN;
    const depth = this.depthAt(this.place(cell, 0) + 1, this.place(cell, 1) + 1, this.place(cell, 2) + 1, hint);
    this.hint = this.distance.nearest;
    if (this.distance.trust < TRUSTED) return UNKNOWN;
    return from > to ? depth : -depth;
  }

  /**
   * Moves the anchors of the net of the recut cells onto these walls, as far as their cubes allow. `hints` has one for
   * each cell that has moved.
   */
  anchor(net: Net, { wallOfVertex }: Links, hints: ReadonlyMap<number, number>): void {
    const { lines, walls, wallOfFace, axes } = net;
    const [anchors, corners] = [net.anchors.view, net.corners.view];
    const isPlaced = new Uint8Array(wallOfVertex.length);
    for (let face = 0; face < lines.length; face++) {
      const [cell, axis] = [Math.floor(lines[face] / 3), lines[face] % 3];
      const { back, front } = walls[wallOfFace[face]];
      let hint: number | undefined;
      for (let at = 4 * face; at < 4 * face + 4 && corners[at] !== NO_CORNER; at++) {
        const vertex = corners[at];
        if (isPlaced[vertex] || wallOfVertex[vertex] !== wallOfFace[face] || anchors[4 * vertex + 3] < 0.5) continue;
        hint ??= hints.get(cell) ?? hints.get(cell + this.strides[axis]) ?? this.hintAt(cell, axes - 1 - axis);
        if (!this.parts(hint, back, front)) break;
        this.project(anchors, 4 * vertex, hint);
        isPlaced[vertex] = 1;
      }
    }
  }

  dispose(workspace: Workspace): void {
    keepPoints(this.net, workspace);
    workspace.free(this.net.points);
    workspace.free(this.net.corners);
  }

  /** Moves a point from the centre of its cube to the wall, in cells by the shortest way. */
  private project(anchors: Float32Array, at: number, hint: number): void {
    const { scale, axes } = this.net;
    const { normal } = this.distance;
    for (let round = 0, start = hint; round < 2; round++, start = this.distance.nearest) {
      const depth = this.depthAt(anchors[at], anchors[at + 1], anchors[at + 2], start);
      let square = 1e-3;
      for (let k = 0; k < axes; k++) square += (normal[k] * scale[k]) ** 2;
      for (let k = 0; k < axes; k++) {
        const cube = Math.floor(anchors[at + k]);
        const moved = anchors[at + k] - (depth * normal[k] * scale[k]) / square;
        anchors[at + k] = Math.max(cube + 0.01, Math.min(cube + 0.99, moved));
      }
    }
  }

  private place(cell: number, axis: number): number {
    return Math.floor(cell / this.strides[axis]) % this.size[axis];
  }

  /** Whether a hint lies on the wall between two phases. */
  private parts(hint: number, one: number, other: number): boolean {
    if (hint < 0) return false;
    const { back, front } = this.net.walls[this.net.links.wallOfVertex[hint]];
    return back === Math.max(one, other) && front === Math.min(one, other);
  }

  /** At a point in the coordinates of a net without margins. */
  private depthAt(x: number, y: number, z: number, hint: number): number {
    const { margin, net } = this;
    const { scale } = net;
    const depth = net.axes === 3 ? z + margin[2] : 0.5;
    return this.distance.at((x + margin[0]) * scale[0], (y + margin[1]) * scale[1], depth * scale[2], hint);
  }
}

/** Beyond a periodic wall, as many cells as the fairing feels. */
export function marginsOf({ shape, spacing, periodic }: Box, radius: number): number[] {
  return spacing.map((step, axis) => (periodic ? Math.min(shape[axis], Math.ceil((3 * radius) / step) + 4) : 0));
}

function wrapped(map: PhaseMap, cells: readonly number[]): PhaseMap {
  const {
    runs: { box },
    labels,
    probabilities,
  } = map;
  const shape = box.shape.map((length, axis) => length + 2 * cells[axis]);
  const [inner, outer] = [stridesOf(box.shape), stridesOf(shape)];
  const widen = <T extends Grid["data"]>(from: T, to: T): T => {
    for (let cell = 0; cell < to.length; cell++) {
      let source = 0;
      for (let axis = 0; axis < shape.length; axis++) {
        const index = (Math.floor(cell / outer[axis]) % shape[axis]) - cells[axis] + box.shape[axis];
        source += (index % box.shape[axis]) * inner[axis];
      }
      to[cell] = from[source];
    }
    return to;
  };
  return {
    runs: new Runs(widen(phasesOf(map), phaseArray(labels.length, product(shape))), { ...box, shape, periodic: false }),
    labels,
    probabilities: probabilities && widen(probabilities, new Float32Array(product(shape))),
  };
}
