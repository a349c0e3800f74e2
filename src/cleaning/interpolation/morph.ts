/**
 * The passage from the sections of one drawn slice to those of the next.
 *
 * A smooth motion v carries one contour near the other. At the share t of the way, the point y + (t − ½) v(y) has the
 * distance (1 − t) φ₀(y − v/2) + t φ₁(y + v/2): what the motion leaves is blended, as in Raya and Udupa's shape-based
 * interpolation (1990), which is the case v = 0. That surface has a crease at each drawn slice, so the straight paths are
 * then bent into cubics, whose slopes agree with those of the passages before and after.
 */
import { Displacement, type Vector } from "./displacement.js";
import type { ContourPoint, Outline } from "./outline.js";
import { type Plane, type Rectangle, rectangleAround } from "./section.js";
import { MOTION } from "./settings.js";

/** The distance from a label's contour on a slice that is filled in, within a rectangle. */
export interface Filling {
  area: Rectangle;
  at(x: number, y: number): number;
}

/** How a surface leaves a drawn slice at a side of its contour: how far it moves outward, on its way so far along the axis. */
export interface Chord {
  outward: number;
  length: number;
}

/** The chord on the far side of a drawn slice, if the surface goes on there. */
export type ChordsBeyond = (side: number) => Chord | undefined;

/** A point of a contour, and the place half-way of the path that it lies on. */
interface Traveller extends Vector {
  point: ContourPoint;
}

export class Morph {
  /** For the lower and the upper slice: how far each side of the contour moves outward on the way to the other. */
  readonly moves: Map<number, number>[];
  private readonly area: Rectangle;
  private readonly step: number;
  private readonly motion: Displacement;
  private readonly travellers: Traveller[][];

  /** `length` is the distance between the slices of the two outlines. */
  constructor(
    readonly ends: readonly Outline[],
    readonly length: number,
    private readonly plane: Plane,
  ) {
    this.area = rectangleAround([ends[0].area, ends[1].area], plane);
    this.step = Math.max(MOTION.cells * plane.cell, MOTION.step * length);
    const start = this.drift;
    this.motion = new Displacement(this.area, plane, this.step, start);
    this.travellers = ends.map(({ points }, end) =>
      points.map((point) => ({ point, x: point.x + (0.5 - end) * start.x, y: point.y + (0.5 - end) * start.y })),
    );
    const [v, normal] = [
      { x: 0, y: 0 },
      { nx: 0, ny: 0 },
    ];
    this.motion.fit(MOTION.rounds, (demand) => {
      for (const [end, travellers] of this.travellers.entries()) {
        const [other, way] = [ends[1 - end], 1 - 2 * end];
        for (const traveller of travellers) {
          const { point } = traveller;
          this.follow(traveller, way, v);
          const miss = other.at(point.x + v.x, point.y + v.y);
          other.normalAt(point.x + v.x, point.y + v.y, normal);
          // A contour that faces the other way is the far side of a thin part, and one that is far off has no counterpart.
          const agreement = normal.nx * point.nx + normal.ny * point.ny;
          const weight = agreement / (1 + (miss / (MOTION.outlier * length)) ** 2);
          if (weight > 0) demand(traveller.x, traveller.y, normal.nx, normal.ny, -way * miss, weight);
        }
      }
    });
    this.moves = this.travellers.map((travellers, end) => {
      const moves = new Map<number, number>();
      for (const traveller of travellers) {
        const { x, y, nx, ny, side } = traveller.point;
        this.follow(traveller, 1 - 2 * end, v);
        moves.set(side, nx * v.x + ny * v.y - ends[1 - end].at(x + v.x, y + v.y));
      }
      return moves;
    });
  }

  /** From the centre of one section to that of the other. Several have no common motion to start from. */
  private get drift(): Vector {
    const [[from, ...more], [to, ...others]] = this.ends.map(({ sections }) => sections);
    if (more.length + others.length > 0) return { x: 0, y: 0 };
    return { x: (to.column - from.column) * this.plane.dx, y: (to.row - from.row) * this.plane.dy };
  }

  /** The filling at each share of the way, given the chords beyond the lower and the upper slice. */
  bent(beyond: readonly ChordsBeyond[]): (t: number) => Filling {
    const { ends, motion, plane, step } = this;
    const [lower, upper] = beyond.map((chords, end) => this.bendAt(end, chords));
    // With nothing beyond one slice, the paths are parabolas.
    const bends = [lower ?? upper, upper ?? lower].filter((bend) => bend !== undefined);
    const area = rectangleAround([this.area], plane, Math.max(0, ...bends.map((bend) => bend.longest)) / 4);
    const v = { x: 0, y: 0 };
    return (t) => {
      // Hermite's cubics for the slopes at the two ends.
      const weights = [t * (1 - t) ** 2, t ** 2 * (1 - t)];
      // For each place on this slice: how far its path has come from the middle.
      const along = new Displacement(area, plane, step).set((x, y) => {
        const sum = { x: 0, y: 0 };
        for (let round = 0; round < 4; round++) {
          const midX = x - sum.x;
          const midY = y - sum.y;
          motion.at(midX, midY, v);
          sum.x = (t - 0.5) * v.x;
          sum.y = (t - 0.5) * v.y;
          for (let end = 0; end < bends.length; end++) {
            bends[end].at(midX, midY, v);
            sum.x += weights[end] * v.x;
            sum.y += weights[end] * v.y;
          }
        }
        return sum;
      });
      const toEnd = (end: number): Displacement =>
        new Displacement(area, plane, step).set((x, y) => {
          const come = along.at(x, y, { x: 0, y: 0 });
          motion.at(x - come.x, y - come.y, v);
          return { x: (end - 0.5) * v.x - come.x, y: (end - 0.5) * v.y - come.y };
        });
      const [back, forth] = [toEnd(0), toEnd(1)];
      const at = (x: number, y: number): number => {
        back.at(x, y, v);
        const before = ends[0].at(x + v.x, y + v.y);
        forth.at(x, y, v);
        return (1 - t) * before + t * ends[1].at(x + v.x, y + v.y);
      };
      return { area, at };
    };
  }

  /** Puts the way from a contour's point to the other slice into `v`, and moves its traveller toward the middle of it. */
  private follow(traveller: Traveller, way: number, v: Vector): void {
    this.motion.at(traveller.x, traveller.y, v);
    traveller.x = traveller.point.x + (way * v.x) / 2;
    traveller.y = traveller.point.y + (way * v.y) / 2;
    this.motion.at(traveller.x, traveller.y, v);
    v.x *= way;
    v.y *= way;
  }

  /**
   * By how much the paths must turn at one slice, over the whole length, to be tangent to a curve through the contours
   * of that slice and of its two neighbours.
   */
  private bendAt(end: number, beyond: ChordsBeyond): Displacement | undefined {
    const { length, moves } = this;
    const turns = this.travellers[end].flatMap((traveller) => {
      const far = beyond(traveller.point.side);
      if (!far) return [];
      const outward = moves[end].get(traveller.point.side) as number;
      // Over its squared length along the axis, each chord would add up to the tangent of the parabola through the three
      // contours, and over its own squared length to that of the circle. The first suits waves and the second round ends.
      const near = 1 / (length * Math.hypot(outward, length));
      const other = 1 / (far.length * Math.hypot(far.outward, far.length));
      const slope = (near * outward - other * far.outward) / (near * length + other * far.length);
      return [{ traveller, turn: slope * length - outward }];
    });
    if (turns.length === 0) return undefined;
    const bend = new Displacement(this.area, this.plane, this.step);
    const v = { x: 0, y: 0 };
    return bend.fit(1, (demand) => {
      for (const { traveller, turn } of turns) {
        const { x, y, point } = traveller;
        bend.at(x, y, v);
        demand(x, y, point.nx, point.ny, turn - point.nx * v.x - point.ny * v.y, 1);
      }
    });
  }
}
