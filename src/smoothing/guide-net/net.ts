/**
 * The surface net of a map of labels (Gibson, 1998): a face across each line between the centres of two cells of unequal
 * labels, and a vertex in each cube of centres that such lines bound. All labels share one net, so a wall is the same for
 * both of its sides. While each vertex stays in its cube, no face can pass over a cell's centre.
 */

import { Growing } from "../../core/growing.js";
import type { Work } from "../../core/work.js";
import type { Block, Floats, Integers, Workspace } from "../../kernels/contract.js";
import { BACKGROUND, type PhaseMap } from "../../labels/phases.js";
import { cubeCase, endsOf, type NetCase, squareCase } from "./net-cases.js";

/** The phase beyond the box. */
export const OUTSIDE = -1;
/** Fills the corners of a face that has fewer than four. */
export const NO_CORNER = -1;

/** Where two phases meet. `back` is the higher, and the normals point from it to `front`. */
export interface Wall {
  readonly back: number;
  readonly front: number;
}

/**
 * Coordinates are x, y, z, in cells of the box with a frame of one cell around it: the centre of the first cell is at
 * (1, 1, 1). A 2D net lies in the plane z = ½, and its faces are segments, with `back` on their left.
 */
export interface Net {
  readonly axes: number;
  /** The cells along x, y and z, and their spacing. */
  readonly size: readonly number[];
  readonly spacing: readonly number[];
  /** For each vertex: the x, y and z that its cells suggest, and how far from there it may move along each axis. */
  readonly anchors: Floats;
  readonly vertices: number;
  /** Four for each face, anticlockwise from the front. */
  readonly corners: Integers;
  readonly wallOfFace: Int32Array;
  readonly walls: readonly Wall[];
  /** For each face, in ascending order: 3 × the cell below the line that it crosses + its axis, 0 being x. */
  readonly lines: Uint32Array;
}

const cases = [new Map<number, NetCase>(), new Map<number, NetCase>()];

/** With `closed`, each label but the background also gets faces where it meets the walls of the box. */
export function* netOf(map: PhaseMap, closed: boolean, workspace: Workspace): Work<Net> {
  const builder = new NetBuilder(map, closed, workspace);
  const layers = map.runs.box.shape.length === 3 ? map.runs.box.shape[0] + 1 : 1;
  for (let z = 0; z < layers; z++) {
    builder.addLayer(z);
    yield z / layers;
  }
  return builder.finish();
}

/** A layer of cubes: the case and the first vertex of each. */
interface Layer {
  readonly cases: NetCase[];
  readonly firsts: Int32Array;
}

class NetBuilder {
  private readonly axes: number;
  private readonly size: number[];
  private readonly row: number;
  private layer: Layer;
  private previous: Layer;
  private readonly anchors: GrowingBlock<Float32Array>;
  private readonly corners: GrowingBlock<Int32Array>;
  private readonly wallOfFace: Growing<Int32Array>;
  private readonly lines: Growing<Uint32Array>;
  private readonly walls: Wall[] = [];
  private readonly wallOfPair = new Map<number, number>();
  private wall = -1;
  private line = 0;
  /** The phases at the corners of the present cube, and the polygon that is being made. */
  private readonly cube = new Int32Array(8);
  private readonly polygon = new Int32Array(8);
  private sides = 0;
  /** For each of the four rows of cells: its present run, or −1 beyond the box, and its first cell. */
  private readonly cursors = new Int32Array(4);
  private readonly origins = new Int32Array(4);

  constructor(
    private readonly map: PhaseMap,
    private readonly closed: boolean,
    workspace: Workspace,
  ) {
    const [width, height, depth = 1] = map.runs.box.shape.toReversed();
    const area = (width + 2) * (height + 2);
    this.axes = map.runs.box.shape.length;
    this.size = [width, height, depth];
    this.row = width + 2;
    [this.layer, this.previous] = [0, 1].map(() => ({ cases: new Array(area), firsts: new Int32Array(area) }));
    const faces = 1.1 * map.runs.countFaces() + (closed ? 2 * (width * height + depth * (width + height)) : 0);
    this.anchors = new GrowingBlock(workspace, (length) => workspace.floats(length), 4 * faces);
    this.corners = new GrowingBlock(workspace, (length) => workspace.integers(length), 4 * faces);
    this.wallOfFace = new Growing(Int32Array, faces);
    this.lines = new Growing(Uint32Array, faces);
  }

  /** The cubes between the slices z − 1 and z, or in 2D all the squares. */
  addLayer(z: number): void {
    [this.layer, this.previous] = [this.previous, this.layer];
    for (let y = 0; y <= this.size[1]; y++) this.addRow(y, z);
  }

  /** Follows the four rows of cells around a row of cubes, and leaps over what holds no face. */
  private addRow(y: number, z: number): void {
    const { cube, closed, cursors, origins } = this;
    const { starts, phases, rows } = this.map.runs;
    const [width, height, depth] = this.size;
    for (let k = 0; k < 4; k++) {
      const j = y - 1 + (k & 1);
      const slice = this.axes === 3 ? z - 1 + (k >> 1) : 0;
      cursors[k] = j < 0 || j >= height || slice < 0 || slice >= depth ? -1 : rows[slice * height + j];
      origins[k] = (slice * height + j) * width;
      cube[2 * k + 1] = OUTSIDE;
    }
    for (let x = 0; x <= width; ) {
      let highest = OUTSIDE;
      let lowest = 2 ** 30;
      let leap = width;
      for (let k = 0; k < 4; k++) {
        cube[2 * k] = cube[2 * k + 1];
        if (cursors[k] >= 0 && x < width) {
          if (starts[cursors[k] + 1] - origins[k] === x) cursors[k]++;
          cube[2 * k + 1] = phases[cursors[k]];
          leap = Math.min(leap, starts[cursors[k] + 1] - origins[k]);
        } else cube[2 * k + 1] = OUTSIDE;
      }
      for (let corner = 0; corner < 8; corner++) {
        const found = cube[corner];
        if (found > highest) highest = found;
        if (found < lowest && (closed || found !== OUTSIDE)) lowest = found;
      }
      const hasFaces = highest > lowest && highest > BACKGROUND;
      if (hasFaces) this.addCube(x, y, z, highest);
      x = hasFaces || x === width ? x + 1 : leap;
    }
  }

  finish(): Net {
    const { axes, size, walls } = this;
    const [dx, dy, dz = Math.min(dx, dy)] = this.map.runs.box.spacing.toReversed();
    const faces = { corners: this.corners.block, wallOfFace: this.wallOfFace.filled, walls, lines: this.lines.filled };
    return {
      axes,
      size,
      spacing: [dx, dy, dz],
      anchors: this.anchors.block,
      vertices: this.anchors.length / 4,
      ...faces,
    };
  }

  private addCube(x: number, y: number, z: number, highest: number): void {
    const { cube, axes, layer, row, anchors, size } = this;
    const at = y * row + x;
    const found = this.caseOfCube(highest);
    const first = anchors.length / 4;
    const cell = ((axes === 3 ? z - 1 : 0) * size[1] + y - 1) * size[0] + x - 1;
    layer.cases[at] = found;
    layer.firsts[at] = first;
    const { vertices } = found;
    for (let k = 0; k < vertices.length; k += 4) {
      anchors.push(Math.max(0.5, Math.min(size[0] + 0.5, x + 0.5 + vertices[k])));
      anchors.push(Math.max(0.5, Math.min(size[1] + 0.5, y + 0.5 + vertices[k + 1])));
      anchors.push(Math.max(0.5, Math.min(size[2] + 0.5, z + 0.5 + vertices[k + 2])));
      anchors.push(vertices[k + 3]);
    }
    if (this.map.probabilities && vertices.length === 4) this.placeBy(this.map.probabilities, cell);

    // The lines that leave the cube's lowest corner have all their cubes by now.
    for (let axis = 0; axis < axes; axis++) {
      const low = cube[0];
      const high = cube[1 << axis];
      if (!this.hasFace(low, high)) continue;
      if (low !== OUTSIDE) this.line = 3 * cell + axis;
      const u = 1 << ((axis + 1) % axes);
      const v = 1 << ((axis + 2) % 3);
      if (axes === 3) {
        this.pass(at, u | v, axis, 1);
        this.pass(at, v, axis, 0);
      }
      const isBackward = axes === 2 && axis === 0;
      this.pass(at, isBackward ? u : 0, axis, 1);
      this.pass(at, isBackward ? 0 : u, axis, 0);
      this.addPolygon(low, high);
    }
    for (const cap of found.caps) {
      if (!this.hasFace(cube[found.centre], cube[cap.corner])) continue;
      for (const vertex of cap.vertices) this.polygon[this.sides++] = first + vertex;
      this.addPolygon(cube[found.centre], cube[cap.corner]);
    }
  }

  private hasFace(one: number, other: number): boolean {
    return one !== other && (Math.min(one, other) !== OUTSIDE || (this.closed && one + other >= BACKGROUND));
  }

  private caseOfCube(highest: number): NetCase {
    const { cube } = this;
    let key = 0;
    for (let corner = 0; corner < 8; corner++) {
      // Only the order of the ranks matters, so that of a label is 2 + the number of corners with a lower one.
      let rank = Math.min(cube[corner], 1) + 1;
      if (cube[corner] === highest) rank = 10;
      else if (rank === 2) for (let k = 0; k < 8; k++) if (cube[k] > BACKGROUND && cube[k] < cube[corner]) rank++;
      key |= rank << (4 * corner);
    }
    const known = cases[this.axes - 2];
    let found = known.get(key);
    if (!found) {
      found = (this.axes === 3 ? cubeCase : squareCase)(Array.from(cube, (_, corner) => (key >> (4 * corner)) & 15));
      known.set(key, found);
    }
    return found;
  }

  /**
   * Moves the last vertex toward the mean of the points where the probability is ½. Cells that jump from 0 to 1 say no
   * more than a mask, for which the cube's centre is the better place, since it keeps the volume.
   */
  private placeBy(probabilities: Float32Array | Float64Array, cell: number): void {
    const { cube, axes, size } = this;
    const marginAt = (c: number): number =>
      Math.abs(probabilities[cell + (c & 1) + ((c >> 1) & 1) * size[0] + (c >> 2) * size[0] * size[1]] - 0.5);
    const sum = [0, 0, 0];
    let [crossings, leastJump] = [0, 1];
    for (let edge = 0; edge < 3 << axes; edge++) {
      const [one, other] = endsOf(edge);
      if (edge % 3 >= axes || cube[one] === cube[other] || Math.min(cube[one], cube[other]) === OUTSIDE) continue;
      const jump = marginAt(one) + marginAt(other);
      for (let axis = 0; axis < axes; axis++) sum[axis] += ((one >> axis) & 1) - 0.5;
      sum[edge % 3] += jump > 0 ? marginAt(one) / jump : 0.5;
      leastJump = Math.min(leastJump, jump);
      crossings++;
    }
    const trust = Math.min(1, 4 * (1 - leastJump));
    const { length } = this.anchors;
    const values = this.anchors.block.view;
    for (let axis = 0; axis < axes && crossings > 0; axis++) {
      const at = length - 4 + axis;
      const isOnWall = values[at] === 0.5 || values[at] === size[axis] + 0.5;
      if (!isOnWall) values[at] += Math.max(-0.49, Math.min(0.49, (trust * sum[axis]) / crossings));
    }
  }

  /** Adds the vertices by which a polygon passes through the cube that has its line at `corner`. */
  private pass(at: number, corner: number, axis: number, entry: number): void {
    const layer = corner & 4 ? this.previous : this.layer;
    const cube = at - (corner & 1) - (corner & 2 ? this.row : 0);
    const { ofEdge } = layer.cases[cube];
    const edge = 2 * (3 * corner + axis);
    this.polygon[this.sides++] = layer.firsts[cube] + ofEdge[edge + entry];
    if (ofEdge[edge] !== ofEdge[edge + 1]) this.polygon[this.sides++] = layer.firsts[cube] + ofEdge[edge + 1 - entry];
  }

  /** Cuts the polygon, whose normal points from one phase to the other, into faces of up to four corners. */
  private addPolygon(from: number, to: number): void {
    const { polygon, sides, corners } = this;
    const wall = this.wallOf(Math.max(from, to), Math.min(from, to));
    for (let first = 1; first < Math.max(2, sides - 1); first += 2) {
      for (let corner = 0; corner < 4; corner++) {
        const k = corner === 0 ? 0 : first + corner - 1;
        corners.push(k < sides ? polygon[from > to ? k : sides - 1 - k] : NO_CORNER);
      }
      this.wallOfFace.push(wall);
      this.lines.push(this.line);
    }
    this.sides = 0;
  }

  private wallOf(back: number, front: number): number {
    const last = this.wall >= 0 ? this.walls[this.wall] : undefined;
    if (last?.back === back && last.front === front) return this.wall;
    const pair = back * (this.map.labels.length + 1) + front;
    this.wall = this.wallOfPair.get(pair) ?? this.walls.push({ back, front }) - 1;
    this.wallOfPair.set(pair, this.wall);
    return this.wall;
  }
}

/** As `Growing`, in a workspace, which can give the memory back at once. */
class GrowingBlock<T extends Float32Array | Int32Array> {
  length = 0;
  block: Block<T>;

  constructor(
    private readonly workspace: Workspace,
    private readonly allocate: (length: number) => Block<T>,
    capacity: number,
  ) {
    this.block = allocate(Math.ceil(capacity) + 16);
  }

  push(value: number): void {
    if (this.length === this.block.view.length) {
      const larger = this.allocate(2 * this.length);
      larger.view.set(this.block.view);
      this.workspace.free(this.block as Floats | Integers);
      this.block = larger;
    }
    this.block.view[this.length++] = value;
  }
}
