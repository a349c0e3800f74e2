const LEAF = 8;

/**
 * A bounding volume hierarchy: items in nested boxes, for the distance from a point to the nearest of them.
 * A box is its lowest coordinate along each axis, and then its highest.
 */
export class BoxTree {
  private readonly order: Int32Array;
  /** Node n holds a stretch of `order`, and its children 2n and 2n + 1 the two halves of that. */
  private readonly nodes: Float64Array;

  constructor(
    private readonly boxes: Float64Array,
    private readonly axes: number,
  ) {
    const count = boxes.length / (2 * axes);
    this.order = new Int32Array(count).map((_, item) => item);
    this.nodes = new Float64Array(2 * axes * 2 ** Math.ceil(Math.log2(Math.max(1, count / LEAF)) + 1));
    this.build(1, 0, count, new Float32Array(count));
  }

  /**
   * The least squared distance from a point to an item, or any one of at most `enough`, where the search ends.
   * An item is its box, unless `squareTo` measures to what the box holds. With no items it is Infinity.
   */
  leastSquare(point: ArrayLike<number>, enough: number, squareTo?: (item: number) => number): number {
    const { order, nodes, boxes } = this;
    let least = Infinity;
    const search = (node: number, from: number, to: number): void => {
      if (to - from <= LEAF) {
        for (let at = from; at < to && least > enough; at++) {
          const toBox = this.squareToBox(boxes, order[at], point);
          if (toBox < least) least = squareTo ? Math.min(least, squareTo(order[at])) : toBox;
        }
        return;
      }
      const middle = (from + to) >>> 1;
      const toLower = this.squareToBox(nodes, 2 * node, point);
      const toUpper = this.squareToBox(nodes, 2 * node + 1, point);
      if (toLower <= toUpper && toLower < least) search(2 * node, from, middle);
      if (toUpper < least && least > enough) search(2 * node + 1, middle, to);
      if (toLower > toUpper && toLower < least && least > enough) search(2 * node, from, middle);
    };
    search(1, 0, order.length);
    return least;
  }

  private squareToBox(boxes: Float64Array, index: number, point: ArrayLike<number>): number {
    const { axes } = this;
    let square = 0;
    for (let axis = 0, at = 2 * axes * index; axis < axes; axis++, at++) {
      const gap = Math.max(0, boxes[at] - point[axis], point[axis] - boxes[at + axes]);
      square += gap * gap;
    }
    return square;
  }

  private build(node: number, from: number, to: number, keys: Float32Array): void {
    const { axes, boxes, nodes, order } = this;
    let [longest, length] = [0, -1];
    for (let axis = 0; axis < axes; axis++) {
      let [low, high] = [Infinity, -Infinity];
      for (let at = from; at < to; at++) {
        low = Math.min(low, boxes[2 * axes * order[at] + axis]);
        high = Math.max(high, boxes[2 * axes * order[at] + axes + axis]);
      }
      nodes[2 * axes * node + axis] = low;
      nodes[2 * axes * node + axes + axis] = high;
      // Long items, such as rows of cells, cannot be parted along their length.
      const spread = high - low - (boxes[2 * axes * order[from] + axes + axis] - boxes[2 * axes * order[from] + axis]);
      if (spread > length) [longest, length] = [axis, spread];
    }
    if (to - from <= LEAF) return;
    const middle = (from + to) >>> 1;
    for (let at = from; at < to; at++) {
      const low = 2 * axes * order[at] + longest;
      keys[order[at]] = boxes[low] + boxes[low + axes];
    }
    selectRank(order, keys, from, to - 1, middle);
    this.build(2 * node, from, middle, keys);
    this.build(2 * node + 1, middle, to, keys);
  }
}

/** Hoare's selection: puts the items of `order` before `rank` below those after it, by their keys. */
export function selectRank(order: Int32Array, keys: Float32Array, first: number, last: number, rank: number): void {
  for (let left = first, right = last; left < right; ) {
    const pivot = keys[order[rank]];
    let i = left;
    let j = right;
    while (i <= j) {
      while (keys[order[i]] < pivot) i++;
      while (keys[order[j]] > pivot) j--;
      if (i > j) break;
      const item = order[i];
      order[i++] = order[j];
      order[j--] = item;
    }
    if (j < rank) left = i;
    if (rank < i) right = j;
  }
}
