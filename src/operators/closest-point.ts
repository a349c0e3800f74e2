import type { Band } from "../band/band.js";
import { FIRST_SLOT } from "../band/tiles.js";
import type { Floats } from "../kernels/contract.js";

/** The interpolant is written for this many axes at most. */
export const CLOSEST_POINT_AXES = 3;

/** A record of `findFeet`: whether the foot is trusted, the distance to it, and then its geometry. */
const [TRUSTED, DISTANCE, FOOT] = [0, 1, 16];

/** The distance to the zero set of the cubic interpolant of a band's field. No cell changes side. */
export class ClosestPoint {
  private feet: Floats;

  constructor(private readonly band: Band) {
    this.feet = band.tiles.workspace.floats(FOOT);
  }

  /** For a field that is nearly a distance. Near kinks and specks the paper's operator takes over. */
  redistance(width: number): void {
    const { band } = this;
    const near = Math.min(width, Math.max(5 * band.lattice.cell, 2 * band.lattice.coarsest));
    this.measure(width, () => {
      band.redistancer.apply({ variant: "average", band: near, strip: Infinity });
      return near - band.lattice.finest;
    });
  }

  /**
   * For any level-set function. Near kinks and specks a cell next to the boundary takes u / |∇u|, or u itself if that is
   * larger and `lipschitz` says that it cannot be too large.
   */
  reinitialise(width: number, lipschitz: boolean): void {
    const { band } = this;
    const { tiles, lattice } = band;
    this.measure(width, () => {
      const boundary = tiles.mask("boundary");
      const estimates = tiles.channel("plus").view;
      const u = band.u.view;
      tiles.eachCell(boundary, (cell) => {
        let squared = 0;
        for (let axis = 0; axis < lattice.axes; axis++) {
          const rise = riseAt(u[tiles.neighbour(cell, axis, -1)], u[cell], u[tiles.neighbour(cell, axis, 1)]);
          squared += (rise / lattice.spacing[axis]) ** 2;
        }
        const slope = Math.sqrt(squared);
        estimates[cell] = u[cell] / (lipschitz ? Math.min(1, slope) : slope);
      });
      tiles.eachCell(boundary, (cell) => {
        u[cell] = estimates[cell];
      });
      return 0;
    });
  }

  /** `fallBack` puts its own distances in "u", and says up to which size those away from the boundary hold. */
  private measure(width: number, fallBack: () => number): void {
    const { band } = this;
    const { tiles } = band;
    const { kernels, block } = tiles;
    band.split();
    const [inner, outer] = [band.edgeOf("inside"), band.edgeOf("outside")];
    const [inside, boundary] = [tiles.mask("kept inside"), tiles.mask("boundary")];
    const ranks = tiles.table("ranks", 1);
    inside.view.set(tiles.mask("inside").view);
    const count = this.rankBoundary();

    const smooth = band.lattice.axes <= CLOSEST_POINT_AXES;
    const untrusted = smooth ? kernels.findFeet(block, band.u, boundary, ranks, this.feet) : count;
    const keep = untrusted > 0 ? fallBack() : 0;
    const [u, feet] = [band.u.view, this.feet.view];
    let foot = 0;
    tiles.eachCell(boundary, (cell) => {
      if (feet[foot + TRUSTED]) u[cell] = feet[foot + DISTANCE];
      foot += FOOT;
    });

    const cones = tiles.channel("plus");
    const winners = tiles.table("winners", 64);
    kernels.cone(block, band.u, inner, cones, tiles.mask("outside"), winners, 1, width, 1);
    kernels.cone(block, band.u, outer, cones, tiles.mask("inside"), winners, -1, width, 1);
    kernels.measureToFeet(block, band.u, cones, winners, inside, boundary, ranks, this.feet, keep, width);
    band.width = width;
  }

  /** Joins the two edges into the mask "boundary", and makes room for a foot for each of its cells. */
  private rankBoundary(): number {
    const { tiles } = this.band;
    const [inner, outer, boundary] = ["inside edge", "outside edge", "boundary"].map((name) => tiles.mask(name).view);
    const ranks = tiles.table("ranks", 1).view;
    let count = 0;
    for (let word = 2 * FIRST_SLOT; word < 2 * tiles.count; word++) {
      if (word % 2 === 0) ranks[word / 2] = count;
      boundary[word] = inner[word] | outer[word];
      for (let bits = boundary[word]; bits !== 0; bits &= bits - 1) count++;
    }
    ranks[tiles.count] = count;
    if (this.feet.view.length < count * FOOT) {
      tiles.workspace.free(this.feet);
      this.feet = tiles.workspace.floats(Math.ceil(1.25 * count) * FOOT);
    }
    return count;
  }
}

/** The difference of u over one cell: across the boundary where it passes, so that the crossing stays, else centred. */
function riseAt(before: number, here: number, after: number): number {
  const across = (other: number): number => (other < 0 !== here < 0 ? Math.abs(other - here) : 0);
  return Math.max(across(before), across(after)) || (after - before) / 2;
}
