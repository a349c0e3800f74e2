import type { Workspace } from "../../kernels/contract.js";
import { blockOf, descriptionOf } from "../../kernels/dense.js";
import { type Plane, type Rectangle, rectangleAround, type Section } from "./section.js";

/** The middle of a cell's side between inside and outside. */
export interface ContourPoint {
  x: number;
  y: number;
  /** The outward normal. */
  nx: number;
  ny: number;
  /** Names the side within the slice. */
  side: number;
}

/** Some sections of a slice, as the signed distance from their contour, negative inside. A wall of the box is no contour. */
export class Outline {
  readonly area: Rectangle;
  readonly points: ContourPoint[] = [];
  private readonly width: number;
  private readonly height: number;
  private readonly values: Float32Array;

  constructor(
    readonly sections: readonly Section[],
    private readonly plane: Plane,
    workspace: Workspace,
  ) {
    const { dx, dy } = plane;
    this.area = rectangleAround(sections, plane, 4 * plane.cell);
    const { top, bottom, left, right } = this.area;
    const [height, width] = [bottom - top, right - left];
    [this.height, this.width] = [height, width];
    const mask = new Uint8Array(height * width);
    for (const { runs } of sections) {
      for (let at = 0; at < runs.length; at += 3) {
        const start = (runs[at] - top) * width - left;
        mask.fill(1, start + runs[at + 1], start + runs[at + 2]);
      }
    }
    const box = blockOf(workspace, descriptionOf({ shape: [height, width], spacing: [dy, dx], periodic: false }, 1));
    const [ids, distances] = [blockOf(workspace, mask), workspace.floats(mask.length)];
    workspace.kernels.distanceToEdge(box, ids, distances, Math.hypot(height * dy, width * dx), 1e-9 * plane.cell);
    this.values = distances.view.slice(0, mask.length);
    for (const block of [box, ids, distances]) workspace.free(block);

    for (let row = 0, cell = 0; row < height; row++) {
      for (let column = 0; column < width; column++, cell++) {
        if (column > 0 && mask[cell] !== mask[cell - 1]) this.addPoint(top + row, left + column, 0, mask[cell]);
        if (row > 0 && mask[cell] !== mask[cell - width]) this.addPoint(top + row, left + column, 1, mask[cell]);
      }
    }
  }

  /** The distance at a point, bilinear between cells. Past the rectangle it grows as the way from there, but not past a wall. */
  at(x: number, y: number): number {
    const { values, width, height, plane, area } = this;
    const column = Math.max(0, Math.min(plane.columns - 1, x / plane.dx)) - area.left;
    const row = Math.max(0, Math.min(plane.rows - 1, y / plane.dy)) - area.top;
    const u = Math.max(0, Math.min(width - 1, column));
    const v = Math.max(0, Math.min(height - 1, row));
    const cell = (v | 0) * width + (u | 0);
    const s = u - (u | 0);
    const t = v - (v | 0);
    const across = s > 0 ? 1 : 0;
    const down = t > 0 ? width : 0;
    const upper = values[cell] + s * (values[cell + across] - values[cell]);
    const lower = values[cell + down] + s * (values[cell + down + across] - values[cell + down]);
    const value = upper + t * (lower - upper);
    if (u === column && v === row) return value;
    return value + Math.sqrt(((column - u) * plane.dx) ** 2 + ((row - v) * plane.dy) ** 2);
  }

  /** Puts the direction in which the distance grows into `normal`, or 0 on a ridge. The stencil spans a step of the contour. */
  normalAt(x: number, y: number, normal: { nx: number; ny: number }): void {
    const step = 0.75 * this.plane.cell;
    const rising = this.at(x + step, y + step) - this.at(x - step, y - step);
    const falling = this.at(x + step, y - step) - this.at(x - step, y + step);
    const length = Math.sqrt(2 * (rising ** 2 + falling ** 2)) || 1;
    normal.nx = (rising + falling) / length;
    normal.ny = (rising - falling) / length;
  }

  /** How far outside another outline this contour lies in the mean, once it is moved. */
  distanceFrom(other: Outline, by = { x: 0, y: 0 }): number {
    const sum = this.points.reduce((total, { x, y }) => total + Math.max(0, other.at(x + by.x, y + by.y)), 0);
    return sum / Math.max(1, this.points.length);
  }

  /** The distances of the cells inside, the deepest first. */
  depths(): Float32Array {
    return this.values.filter((value) => value < 0).sort();
  }

  /** The cell nearest a point among those that lie at least so deep inside, or else among the deepest. */
  nearestWithin(row: number, column: number, depth: number): { row: number; column: number } {
    const { values, width, area, plane } = this;
    const level = Math.max(
      -depth,
      values.reduce((least, value) => Math.min(least, value)),
    );
    let [nearest, least] = [{ row, column }, Infinity];
    for (let cell = 0; cell < values.length; cell++) {
      if (values[cell] > level) continue;
      const place = { row: area.top + Math.floor(cell / width), column: area.left + (cell % width) };
      const square = ((place.row - row) * plane.dy) ** 2 + ((place.column - column) * plane.dx) ** 2;
      if (square < least) [nearest, least] = [place, square];
    }
    return nearest;
  }

  /** The side before a cell, along a row (0) or a column (1). */
  private addPoint(row: number, column: number, axis: number, isInside: number): void {
    const { dx, dy, columns } = this.plane;
    const side = 2 * (row * columns + column) + axis;
    const point = { x: (column - (1 - axis) / 2) * dx, y: (row - axis / 2) * dy, nx: 0, ny: 0, side };
    this.normalAt(point.x, point.y, point);
    // Across a line of single cells the stencil sees both sides, and the side itself knows better.
    const outward = isInside ? -1 : 1;
    if (outward * (axis ? point.ny : point.nx) <= 0) [point.nx, point.ny] = [outward * (1 - axis), outward * axis];
    this.points.push(point);
  }
}
