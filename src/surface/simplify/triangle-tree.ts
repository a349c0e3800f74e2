import { selectRank } from "../../core/containers/box-tree.js";
import type { Growing } from "../../core/growing.js";
import type { Work } from "../../core/work.js";
import { type Complex, NONE, triangleOf } from "./complex.js";

/** A leaf starts with between half of this many triangles and all of them. */
const LEAF = 6;
/** The axis along which a node is cut is chosen by about this many of its triangles. */
const SAMPLES = 24;

/**
 * A bounding volume hierarchy that follows a complex as it changes. Each triangle stays in its leaf, and the boxes are
 * fitted again. A box is its lowest x, y and z, and then its highest. Node n has the children 2n and 2n + 1.
 */
export class TriangleTree {
  private readonly leaves: number;
  private readonly order: Int32Array;
  private readonly leafOf: Int32Array;
  private readonly boxes: Float32Array;
  private readonly box = new Float32Array(6);

  constructor(private readonly complex: Pick<Complex, "points" | "corners">) {
    const count = complex.corners.length / 3;
    this.leaves = 2 ** Math.ceil(Math.log2(Math.max(1, count / LEAF)));
    this.order = new Int32Array(count);
    for (let triangle = 0; triangle < count; triangle++) this.order[triangle] = triangle;
    this.leafOf = new Int32Array(count);
    this.boxes = new Float32Array(12 * this.leaves);
  }

  *build(): Work<void> {
    const { leaves, order } = this;
    const centres = [0, 1, 2].map((axis) => this.centresAlong(axis));
    for (let width = leaves; width > 1; width /= 2) {
      for (let leaf = 0; leaf < leaves; leaf += width) {
        this.cut(this.startOf(leaf), this.startOf(leaf + width / 2), this.startOf(leaf + width), centres);
      }
      yield 1 - Math.log2(width) / Math.log2(leaves);
    }
    for (let leaf = 0; leaf < leaves; leaf++) {
      for (let at = this.startOf(leaf); at < this.startOf(leaf + 1); at++) this.leafOf[order[at]] = leaf;
    }
    for (let node = 2 * leaves - 1; node > 0; node--) this.fit(node);
  }

  /** To be called for each triangle that has moved or gone. */
  update(triangle: number): void {
    for (let node = this.leaves + this.leafOf[triangle]; node > 0 && this.fit(node); ) node >>= 1;
  }

  /** Lists the triangles of the leaves that meet a box. */
  near(box: Float64Array, found: Growing<Int32Array>): void {
    const { boxes, leaves, order } = this;
    const { corners } = this.complex;
    found.length = 0;
    for (let node = 1; node > 0; ) {
      const at = 6 * node;
      const meets =
        boxes[at] <= box[3] &&
        boxes[at + 3] >= box[0] &&
        boxes[at + 1] <= box[4] &&
        boxes[at + 4] >= box[1] &&
        boxes[at + 2] <= box[5] &&
        boxes[at + 5] >= box[2];
      if (meets && node < leaves) {
        node *= 2;
        continue;
      }
      if (meets) {
        const end = this.startOf(node - leaves + 1);
        for (let k = this.startOf(node - leaves); k < end; k++)
          if (corners[3 * order[k]] !== NONE) found.push(order[k]);
      }
      // On to the next sibling of this node, or of its nearest ancestor that has one.
      while (node & 1) node >>= 1;
      if (node > 0) node++;
    }
  }

  private startOf(leaf: number): number {
    return ((leaf * this.order.length) / this.leaves) | 0;
  }

  /** Parts a stretch of `order` at `middle`, along the axis in which its triangles lie farthest apart. */
  private cut(from: number, middle: number, to: number, centres: readonly Float32Array[]): void {
    const { order } = this;
    const step = Math.ceil((to - from) / SAMPLES);
    let longest = 0;
    let length = -1;
    for (let axis = 0; axis < 3; axis++) {
      let low = Infinity;
      let high = -Infinity;
      for (let at = from; at < to; at += step) {
        const centre = centres[axis][order[at]];
        low = Math.min(low, centre);
        high = Math.max(high, centre);
      }
      if (high - low <= length) continue;
      longest = axis;
      length = high - low;
    }
    selectRank(order, centres[longest], from, to - 1, middle);
  }

  private centresAlong(axis: number): Float32Array {
    const { points, corners } = this.complex;
    const centres = new Float32Array(corners.length / 3);
    for (let corner = 0; corner < corners.length; corner++)
      centres[triangleOf(corner)] += points[3 * corners[corner] + axis] / 3;
    return centres;
  }

  /** Fits a node's box to what it holds, and says whether that changed it. */
  private fit(node: number): boolean {
    const { boxes, box, leaves, order } = this;
    const { points, corners } = this.complex;
    if (node < leaves) {
      for (let k = 0, at = 12 * node; k < 3; k++, at++) {
        box[k] = Math.min(boxes[at], boxes[at + 6]);
        box[k + 3] = Math.max(boxes[at + 3], boxes[at + 9]);
      }
    } else {
      box[0] = box[1] = box[2] = Infinity;
      box[3] = box[4] = box[5] = -Infinity;
      for (let at = this.startOf(node - leaves), end = this.startOf(node - leaves + 1); at < end; at++) {
        for (let corner = 3 * order[at]; corner < 3 * order[at] + 3 && corners[corner] !== NONE; corner++) {
          for (let k = 0; k < 3; k++) {
            const x = points[3 * corners[corner] + k];
            if (x < box[k]) box[k] = x;
            if (x > box[k + 3]) box[k + 3] = x;
          }
        }
      }
    }
    let hasChanged = false;
    for (let k = 0; k < 6; k++) {
      if (boxes[6 * node + k] !== box[k]) hasChanged = true;
      boxes[6 * node + k] = box[k];
    }
    return hasChanged;
  }
}
