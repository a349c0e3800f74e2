/** A map on finer cells, where thin grains are wide beside the flow's kernel, and the way back. */
import { checkShape } from "../core/check.js";
import { type Grid, positionOf, product, spacingOf, stridesOf, withData } from "../core/grid.js";
import { scramble } from "../core/random.js";
import { arrayLike, type Label } from "../core/region.js";

export class Subdivision {
  /** The box of the finer cells. An axis of one cell is left as it is. */
  readonly box: { shape: number[]; spacing: number[] };
  private readonly factors: number[];
  private readonly strides: number[];
  /** Of the parts of a cell from its first. */
  private readonly offsets: number[];

  constructor(
    private readonly coarse: Grid,
    factor: number,
  ) {
    const factors = coarse.shape.map((length) => (length > 1 ? factor : 1));
    const shape = coarse.shape.map((length, axis) => length * factors[axis]);
    checkShape(shape, `the shape that \`refine: ${factor}\` asks for`);
    const strides = stridesOf(shape);
    this.box = { shape, spacing: spacingOf(coarse).map((step, axis) => step / factors[axis]) };
    this.offsets = Array.from({ length: product(factors) }, (_, part) =>
      positionOf(part, factors).reduce((sum, index, axis) => sum + index * strides[axis], 0),
    );
    [this.factors, this.strides] = [factors, strides];
  }

  /** Each part has the value of its cell. */
  fine(data = this.coarse.data): Grid {
    const parts = arrayLike(data, product(this.box.shape));
    this.forEachCell((cell, first) => {
      for (const offset of this.offsets) parts[first + offset] = data[cell];
    });
    return { ...this.box, data: parts };
  }

  /**
   * Each cell gets the commonest label of its parts. An even factor makes a tie of every boundary that passes near a centre.
   * That goes to the label that lies deeper in its parts, by their `leads`, and without them to either at random: to keep the
   * first label would hold every boundary back.
   */
  merged({ data: parts }: Grid, leads?: Float32Array): Grid {
    const { coarse, offsets } = this;
    const data = arrayLike(parts, coarse.data.length);
    this.forEachCell((cell, first) => {
      if (offsets.every((offset) => parts[first + offset] === parts[first])) {
        data[cell] = parts[first];
        return;
      }
      const votes = new Map<Label, number>();
      for (const offset of offsets) {
        const part = first + offset;
        const depth = leads ? Math.min(1, leads[part] / offsets.length) : (scramble(part) >>> 0) / 2 ** 32;
        votes.set(parts[part], (votes.get(parts[part]) ?? 0) + 1 + depth / offsets.length);
      }
      [data[cell]] = [...votes].reduce((best, other) => (other[1] > best[1] ? other : best));
    });
    return withData(coarse, data);
  }

  private forEachCell(visit: (cell: number, firstPart: number) => void): void {
    const { coarse, factors, strides } = this;
    const [width, step] = [coarse.shape[factors.length - 1], factors[factors.length - 1]];
    for (let row = 0; row < coarse.data.length; row += width) {
      const first = positionOf(row, coarse.shape).reduce(
        (sum, index, axis) => sum + index * factors[axis] * strides[axis],
        0,
      );
      for (let x = 0; x < width; x++) visit(row + x, first + x * step);
    }
  }
}
