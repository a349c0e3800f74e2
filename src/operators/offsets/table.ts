import { product } from "../../core/grid.js";

/** Slopes from −1 to 1, and lengths from 0 to the reach, are rounded to this many levels. */
export const LEVELS = 256;
/** The offsets of one word of a bit set. */
const WORD = 64;

/** Offsets shorter than this many cells are admissible for many sources, so they get words of their own. */
const CORE = 2.5;

/**
 * The offsets p = i − j at which a source j can be the argmin, as bit sets.
 *
 * A source is the argmin at a target only if no adjacent source k gives less: value(k) − value(j) ≥ |p| − |p − (k − j)|.
 * So each of the 2N slopes around j admits a set of offsets, and a bound on |p| admits one more. What all admit are the
 * source's admissible offsets. Where the values are a distance, they form the ray along their gradient, about one cell wide.
 */
export class OffsetTable {
  /**
   * The offsets come in words of 64, and each word has a block: a set of 64 bits for each rule and level, then the
   * shifts of its offsets in a window, then their lengths. Rules 2k and 2k + 1 are the slopes down and up axis k.
   * Before every 64 such blocks stands a summary: a block whose sets say which of those words admit any offset.
   */
  private readonly blocks: Int32Array;
  private readonly rules: number;
  private readonly block: number;
  /** In cells, one after the other. */
  private readonly offsets: Int32Array;

  /** For the offsets no longer than `reach`, and of at most `radius` cells along each axis. */
  constructor(spacing: readonly number[], radius: readonly number[], reach: number) {
    const axes = spacing.length;
    const ball = ballOf(spacing, radius, reach);
    const order = byDirection(ball, spacing);
    this.rules = 2 * axes + 1;
    this.block = 2 * this.rules * LEVELS + 2 * WORD;
    this.blocks = new Int32Array(this.blockOf(Math.max(0, order.length - 1)) + this.block);
    this.offsets = new Int32Array(order.length * axes);
    const floats = new Float32Array(this.blocks.buffer);

    for (let entry = 0; entry < order.length; entry++) {
      const length = ball.lengths[order[entry]];
      floats[this.shiftOf(entry) + WORD] = length;
      this.admit(entry, 2 * axes, length / reach);
      for (let axis = 0; axis < axes; axis++) {
        const [step, cells] = [spacing[axis], ball.offsets[order[entry] * axes + axis]];
        this.offsets[entry * axes + axis] = cells;
        for (let side = 0; side < 2; side++) {
          const fromNeighbour = Math.sqrt(Math.max(0, length ** 2 + step ** 2 * (1 - 2 * (2 * side - 1) * cells)));
          this.admit(entry, 2 * axis + side, ((length - fromNeighbour) / step + 1) / 2);
        }
      }
    }
    this.accumulate();
  }

  get length(): number {
    return this.blocks.length;
  }

  /** Writes the blocks, for a window of these strides. */
  write(to: Int32Array, strides: Int32Array): void {
    const { offsets } = this;
    to.set(this.blocks);
    for (let at = 0, entry = 0; at < offsets.length; entry++) {
      for (const stride of strides) to[this.shiftOf(entry)] += offsets[at++] * stride;
    }
  }

  private blockOf(entry: number): number {
    return ((entry >> 6) + (entry >> 12) + 1) * this.block;
  }

  private shiftOf(entry: number): number {
    return this.blockOf(entry) + 2 * this.rules * LEVELS + (entry % WORD);
  }

  /** Enters an offset at the level of `share`, which is from 0 to 1. The margin covers the kernel's rounding. */
  private admit(entry: number, rule: number, share: number): void {
    const set = 2 * (rule * LEVELS + Math.max(0, Math.floor(share * (LEVELS - 1) - 1e-3)));
    const summary = (entry >> 12) * (WORD + 1) * this.block;
    this.blocks[this.blockOf(entry) + set + ((entry >> 5) & 1)] |= 1 << entry;
    this.blocks[summary + set + ((entry >> 11) & 1)] |= 1 << (entry >> 6);
  }

  /** Makes each level admit what the lower ones do. */
  private accumulate(): void {
    const { blocks } = this;
    for (let block = 0; block < blocks.length; block += this.block) {
      for (let rule = block; rule < block + 2 * this.rules * LEVELS; rule += 2 * LEVELS) {
        for (let at = rule + 2; at < rule + 2 * LEVELS; at++) blocks[at] |= blocks[at - 2];
      }
    }
  }
}

interface Ball {
  readonly offsets: number[];
  readonly lengths: number[];
}

function ballOf(spacing: readonly number[], radius: readonly number[], reach: number): Ball {
  const ball: Ball = { offsets: [], lengths: [] };
  const offset = radius.map((cells) => -cells);
  for (let left = product(radius.map((cells) => 2 * cells + 1)); left > 0; left--) {
    let squared = 0;
    for (let axis = 0; axis < offset.length; axis++) squared += (offset[axis] * spacing[axis]) ** 2;
    if (squared > 0 && squared <= reach ** 2) {
      for (const cells of offset) ball.offsets.push(cells);
      ball.lengths.push(Math.sqrt(squared));
    }
    for (let axis = 0; axis < offset.length && ++offset[axis] > radius[axis]; axis++) offset[axis] = -radius[axis];
  }
  return ball;
}

/** An order in which each word holds offsets of like direction, so that a ray meets few words: a k-d tree's leaves. */
function byDirection({ offsets, lengths }: Ball, spacing: readonly number[]): Int32Array {
  const axes = spacing.length;
  const core = CORE * Math.min(...spacing);
  const directions = spacing.map((step, axis) =>
    Float32Array.from(lengths, (length, at) => (offsets[at * axes + axis] * step) / length),
  );
  const order = Int32Array.from(lengths.keys());
  const keys = new Float64Array(order.length);
  const sortBy = (part: Int32Array, values: Float32Array): void => {
    const sorted = keys.subarray(0, part.length);
    for (let i = 0; i < part.length; i++) sorted[i] = Math.round((values[part[i]] + 1) * 1e6) * order.length + part[i];
    sorted.sort();
    for (let i = 0; i < part.length; i++) part[i] = sorted[i] % order.length;
  };
  const split = (part: Int32Array): void => {
    if (part.length <= WORD) return;
    const spreads = directions.map((values) => spreadOf(part, values));
    sortBy(part, directions[spreads.indexOf(Math.max(...spreads))]);
    const middle = WORD * Math.ceil(part.length / WORD / 2);
    split(part.subarray(0, middle));
    split(part.subarray(middle));
  };
  sortBy(
    order,
    Float32Array.from(lengths, (length) => Math.min(4, length / core)),
  );
  const inCore = WORD * Math.round(lengths.filter((length) => length < core).length / WORD);
  split(order.subarray(0, inCore));
  split(order.subarray(inCore));
  return order;
}

function spreadOf(part: Int32Array, values: Float32Array): number {
  let [least, most] = [1, -1];
  for (let i = 0; i < part.length; i++) {
    least = Math.min(least, values[part[i]]);
    most = Math.max(most, values[part[i]]);
  }
  return most - least;
}
