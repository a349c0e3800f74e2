/** A map on finer cells, where thin grains are wide beside the flow's kernel, and the way back. */
import { checkShape } from "../core/check.js";
import { type Grid, positionOf, product, spacingOf, stridesOf, type TypedArray, withData } from "../core/grid.js";
import type { Label } from "../core/region.js";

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

  /** Each part has the label of its cell. */
  fine(): Grid {
    const { data } = this.coarse;
    const parts = new (data.constructor as new (length: number) => TypedArray)(product(this.box.shape));
    this.forEachCell((cell, first) => {
      for (const offset of this.offsets) parts[first + offset] = data[cell];
    });
    return { ...this.box, data: parts };
  }

  /** Each cell gets the commonest label of its parts. In a tie it keeps the label that it had at first. */
  merged({ data: parts }: Grid): Grid {
    const { coarse, offsets } = this;
    const data = coarse.data.slice();
    this.forEachCell((cell, first) => {
      if (offsets.every((offset) => parts[first + offset] === parts[first])) {
        data[cell] = parts[first];
        return;
      }
      const votes = new Map<Label, number>([[data[cell], 0]]);
      for (const offset of offsets) votes.set(parts[first + offset], (votes.get(parts[first + offset]) ?? 0) + 1);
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
