import type { Plane, Rectangle } from "./section.js";
import { MOTION } from "./settings.js";

export interface Vector {
  x: number;
  y: number;
}

/** Asks that the displacement at (x, y) grow by `by` in the direction (nx, ny). */
export type Demand = (x: number, y: number, nx: number, ny: number, by: number, weight: number) => void;

/** A smooth field of displacements in a slice: bilinear on a square lattice, and constant beyond it. */
export class Displacement {
  private readonly lattice: Lattice;

  constructor(
    private readonly area: Rectangle,
    private readonly plane: Plane,
    private readonly step: number,
    start: Vector = { x: 0, y: 0 },
  ) {
    this.lattice = new Lattice(area, plane, step, 2);
    const { values } = this.lattice;
    for (let at = 0; at < values.length; at++) values[at] = at & 1 ? start.y : start.x;
  }

  at(x: number, y: number, into: Vector): Vector {
    return this.lattice.vectorAt(x, y, into);
  }

  /** Gives each node the value of a function of its place. */
  set(valueAt: (x: number, y: number) => Vector): this {
    this.lattice.forEachNode((x, y, at, values) => {
      const value = valueAt(x, y);
      values[at] = value.x;
      values[at + 1] = value.y;
    });
    return this;
  }

  get longest(): number {
    return this.lattice.values.reduce((most, value) => Math.max(most, Math.abs(value)), 0);
  }

  /**
   * Meets what `ask` demands, by least squares in a window around each node (Lucas and Kanade, 1981). The windows halve
   * from the whole area down to the lattice's step, and `ask` is called `rounds` times for each, so it says what is left.
   */
  fit(rounds: number, ask: (demand: Demand) => void): this {
    const { area, plane, step } = this;
    const extent = Math.max((area.right - area.left) * plane.dx, (area.bottom - area.top) * plane.dy);
    let window = step;
    while (window < extent / 3) window *= 2;
    const change = { x: 0, y: 0 };
    for (; window >= step; window /= 2) {
      for (let round = 0; round < rounds; round++) {
        const solution = solved(new Lattice(area, plane, window, 5), plane.cell, ask);
        this.lattice.forEachNode((x, y, at, values) => {
          solution.vectorAt(x, y, change);
          values[at] += change.x;
          values[at + 1] += change.y;
        });
      }
    }
    return this;
  }
}

/** Gathers the normal equations of each node, and leaves their solution in its first two values. */
function solved(sums: Lattice, cell: number, ask: (demand: Demand) => void): Lattice {
  const terms = new Float64Array(5);
  ask((x, y, nx, ny, by, weight) => {
    terms[0] = weight * nx * by;
    terms[1] = weight * ny * by;
    terms[2] = weight * nx * nx;
    terms[3] = weight * nx * ny;
    terms[4] = weight * ny * ny;
    sums.spread(x, y, terms);
  });
  sums.blur();
  // A contour through a node has about step / cell points near it. Where there are far fewer, the change fades.
  const floor = (MOTION.floor * sums.step) / cell;
  sums.forEachNode((_x, _y, at, values) => {
    const damping = floor + MOTION.damping * (values[at + 2] + values[at + 4]);
    const [bx, by] = [values[at], values[at + 1]];
    const [xx, xy, yy] = [values[at + 2] + damping, values[at + 3], values[at + 4] + damping];
    values[at] = (yy * bx - xy * by) / (xx * yy - xy * xy);
    values[at + 1] = (xx * by - xy * bx) / (xx * yy - xy * xy);
  });
  return sums;
}

/** Some values at each node of a square lattice, which is centred on a rectangle and covers it. */
class Lattice {
  readonly values: Float64Array;
  private readonly width: number;
  private readonly height: number;
  private readonly x: number;
  private readonly y: number;
  /** Of the point that was located last, within its square. */
  private s = 0;
  private t = 0;

  constructor(
    { top, bottom, left, right }: Rectangle,
    { dx, dy }: Plane,
    readonly step: number,
    private readonly channels: number,
  ) {
    this.width = Math.ceil(((right - left) * dx) / step) + 1;
    this.height = Math.ceil(((bottom - top) * dy) / step) + 1;
    this.x = ((left + right - 1) * dx - (this.width - 1) * step) / 2;
    this.y = ((top + bottom - 1) * dy - (this.height - 1) * step) / 2;
    this.values = new Float64Array(channels * this.width * this.height);
  }

  forEachNode(visit: (x: number, y: number, at: number, values: Float64Array) => void): void {
    for (let row = 0, at = 0; row < this.height; row++) {
      for (let column = 0; column < this.width; column++, at += this.channels) {
        visit(this.x + column * this.step, this.y + row * this.step, at, this.values);
      }
    }
  }

  /** The first two values. */
  vectorAt(x: number, y: number, into: Vector): Vector {
    const at = this.locate(x, y);
    into.x = this.blend(at);
    into.y = this.blend(at + 1);
    return into;
  }

  spread(x: number, y: number, terms: Float64Array): void {
    const at = this.locate(x, y);
    const { values, channels, s, t } = this;
    const down = channels * this.width;
    for (let k = 0; k < channels; k++) {
      values[at + k] += (1 - s) * (1 - t) * terms[k];
      values[at + k + channels] += s * (1 - t) * terms[k];
      values[at + k + down] += (1 - s) * t * terms[k];
      values[at + k + down + channels] += s * t * terms[k];
    }
  }

  /** By ¼ (1, 2, 1) along both axes. */
  blur(): void {
    const { values, channels } = this;
    const row = channels * this.width;
    const before = values.slice();
    for (let start = 0; start < values.length; start += row) {
      for (let at = start; at < start + row; at++) {
        const left = at - channels >= start ? values[at - channels] : 0;
        const right = at + channels < start + row ? values[at + channels] : 0;
        before[at] = (left + 2 * values[at] + right) / 4;
      }
    }
    for (let at = 0; at < values.length; at++) {
      const above = at >= row ? before[at - row] : 0;
      const below = at + row < values.length ? before[at + row] : 0;
      values[at] = (above + 2 * before[at] + below) / 4;
    }
  }

  private locate(x: number, y: number): number {
    const u = Math.max(0, Math.min(this.width - 1, (x - this.x) / this.step));
    const v = Math.max(0, Math.min(this.height - 1, (y - this.y) / this.step));
    const column = Math.min(this.width - 2, u | 0);
    const row = Math.min(this.height - 2, v | 0);
    this.s = u - column;
    this.t = v - row;
    return this.channels * (row * this.width + column);
  }

  private blend(at: number): number {
    const { values, channels, s, t } = this;
    const below = at + channels * this.width;
    const upper = values[at] + s * (values[at + channels] - values[at]);
    return upper + t * (values[below] + s * (values[below + channels] - values[below]) - upper);
  }
}
