/** How much a forcing can lengthen a band, as when it grows a seed into a large ball. */
import type { Lattice } from "../../band/lattice.js";
import type { Survey } from "../../band/survey.js";
import { FAR_INSIDE } from "../../band/tiles.js";
import { distanceToEdge } from "../../operators/distance/signed-distance.js";
import { fastestOf } from "../forces/forcing.js";
import type { FlowOptions } from "../types.js";

/**
 * How many more tiles lie within `reach` of a parallel surface that the forcing can get to, than of the boundary itself.
 * Curvature only shortens a boundary, and is left out.
 */
export function bandGrowth(lattice: Lattice, survey: Survey, reach: number, options: FlowOptions): number {
  const { forcing = 0, time, maxShift = Infinity, backend, threads } = options;
  const travel = Math.min(fastestOf(forcing) * time, maxShift, lattice.diagonal);
  if (travel === 0 || survey.crossed.length === 0) return 0;
  const crossed = new Uint8Array(lattice.tiles);
  for (const tile of survey.crossed) crossed[tile] = 1;
  const spacing = lattice.spacing.map((step, axis) => step * lattice.extent[axis]);
  const box = { shape: lattice.across, spacing, periodic: lattice.periodic };
  const distances = distanceToEdge(crossed, box, { band: 2 * lattice.diagonal, backend, threads });

  // Tiles by their signed distance from those that the boundary crosses, in bins that are as wide as a tile.
  const side = Math.max(...spacing.filter((_, axis) => lattice.shape[axis] > 1));
  // A band is whole tiles around whole tiles, which makes it about one thicker on each side.
  const [half, far] = [reach + side, travel].map((length) => Math.ceil(length / side));
  const middle = far + half;
  const bins = new Float64Array(2 * middle + 1);
  for (let tile = 0; tile < lattice.tiles; tile++) {
    const bin = crossed[tile] ? 0 : Math.ceil(distances[tile] / side);
    if (bin <= middle) bins[middle + (survey.far[tile] === FAR_INSIDE ? -bin : bin)]++;
  }
  const tilesAt = (bin: number): number =>
    bins.subarray(middle + bin - half, middle + bin + half + 1).reduce((sum, tiles) => sum + tiles);
  const [low, high] = typeof forcing === "object" ? [-far, far] : forcing > 0 ? [0, far] : [-far, 0];
  let most = 0;
  for (let bin = low; bin <= high; bin++) most = Math.max(most, tilesAt(bin));
  return most - tilesAt(0);
}
