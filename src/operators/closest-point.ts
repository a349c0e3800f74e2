import {
  asDistance,
  copyOf,
  type Distance,
  type LevelSet,
  levelSet,
  sidesOf,
  stripOf,
  unionOf,
} from "../band/fields.js";
import type { Mask } from "../band/storage.js";
import { FIRST_SLOT, type Tiles } from "../band/tiles.js";
import type { Floats, Integers } from "../kernels/contract.js";
import { Redistancer } from "./redistancing.js";

/** The interpolant is written for this many axes at most. */
export const CLOSEST_POINT_AXES = 3;

/** A record of `findClosestPoints`: whether the point is trusted, the distance to it, and then its geometry. */
const [TRUSTED, DISTANCE, RECORD] = [0, 1, 16];

/** Distances for the places where the interpolant means nothing. Away from the boundary they hold up to `keep`. */
type Fallback = (boundary: Mask) => { values: Floats; keep: number };

/** The distance to the zero set of a field's cubic interpolant (after Saye, 2014). No cell changes side. */
export class ClosestPoint {
  private readonly redistancer: Redistancer;
  private records: Floats;

  constructor(private readonly tiles: Tiles) {
    this.redistancer = new Redistancer(tiles);
    this.records = tiles.workspace.floats(RECORD);
  }

  /** For a field that is nearly a distance. Near kinks and specks the paper's operator takes over. */
  redistance(u: LevelSet, width: number): Distance {
    const { cell, coarsest, finest } = this.tiles.lattice;
    const near = Math.min(width, Math.max(5 * cell, 2 * coarsest));
    return this.measure(u, width, () => ({
      values: this.redistancer.apply(u, { variant: "average", band: near, strip: Infinity }).values,
      keep: near - finest,
    }));
  }

  /**
   * For any level-set function. Near kinks and specks a cell next to the boundary takes u / |∇u|, or u itself if that is
   * larger and `lipschitz` says that it cannot be too large.
   */
  reinitialise(field: LevelSet, width: number, lipschitz: boolean): Distance {
    const { tiles } = this;
    const { axes, spacing } = tiles.lattice;
    return this.measure(field, width, (boundary) => {
      const { values } = copyOf(field);
      const [u, estimates] = [field.values.view, values.view];
      tiles.eachCell(boundary, (cell) => {
        let squared = 0;
        for (let axis = 0; axis < axes; axis++) {
          const rise = riseAt(u[tiles.neighbour(cell, axis, -1)], u[cell], u[tiles.neighbour(cell, axis, 1)]);
          squared += (rise / spacing[axis]) ** 2;
        }
        const slope = Math.sqrt(squared);
        estimates[cell] = u[cell] / (lipschitz ? Math.min(1, slope) : slope);
      });
      return { values, keep: 0 };
    });
  }

  private measure(field: LevelSet, width: number, fallBack: Fallback): Distance {
    const { tiles } = this;
    const { kernels, block, storage } = tiles;
    return storage.scope(() => {
      const { inside, outside } = sidesOf(field);
      const [inner, outer] = [stripOf(tiles, inside, outside), stripOf(tiles, outside, inside)];
      const boundary = unionOf(tiles, inner, outer);
      const ranks = this.rank(boundary);
      const { records } = this;
      const isTrusted =
        tiles.lattice.axes <= CLOSEST_POINT_AXES
          ? kernels.findClosestPoints(block, field.values, boundary, ranks, records) === 0
          : ranks.view[tiles.count] === 0;
      const { values, keep } = isTrusted ? { values: copyOf(field).values, keep: 0 } : fallBack(boundary);
      const [u, found] = [values.view, records.view];
      let record = 0;
      tiles.eachCell(boundary, (cell) => {
        if (found[record + TRUSTED]) u[cell] = found[record + DISTANCE];
        record += RECORD;
      });

      const [bounds, argmins] = [storage.channel(), storage.integers(64)];
      kernels.minPlusByTree(block, values, inner, bounds, outside, argmins, 1, width, 1);
      kernels.minPlusByTree(block, values, outer, bounds, inside, argmins, -1, width, 1);
      kernels.measureToQuadrics(block, values, bounds, argmins, inside, boundary, ranks, records, keep, width);
      return asDistance(levelSet(tiles, values, width));
    });
  }

  /** For each slot, how many cells of the boundary come before it. Makes room for a record for each. */
  private rank(boundary: Mask): Integers {
    const { tiles } = this;
    const ranks = tiles.storage.integers(1);
    const [words, before] = [boundary.view, ranks.view];
    let count = 0;
    for (let word = 2 * FIRST_SLOT; word < 2 * tiles.count; word++) {
      if (word % 2 === 0) before[word / 2] = count;
      for (let bits = words[word]; bits !== 0; bits &= bits - 1) count++;
    }
    before[tiles.count] = count;
    if (this.records.view.length < count * RECORD) {
      tiles.workspace.free(this.records);
      this.records = tiles.workspace.floats(Math.ceil(1.25 * count) * RECORD);
    }
    return ranks;
  }
}

/** The difference of u over one cell: across the boundary where it passes, so that the crossing stays, else centred. */
function riseAt(before: number, here: number, after: number): number {
  const across = (other: number): number => (other < 0 !== here < 0 ? Math.abs(other - here) : 0);
  return Math.max(across(before), across(after)) || (after - before) / 2;
}
