import type { Box } from "../../core/box.js";
import { blockOf, onDense } from "../../kernels/dense.js";

/**
 * Gives every cell the number of its nearest site, exactly, in place and in linear time. At first each site is named
 * by its own cell, counting from 1, and the other cells hold 0. `positions` holds the sites' coordinates in cells.
 */
export function spreadSites(sites: Int32Array, positions: Float64Array, box: Box): void {
  onDense(sites, box, { spare: 0 }, (workspace, description, block) => {
    workspace.kernels.spreadSites(
      description,
      block,
      blockOf(workspace, positions),
      positions.length / box.shape.length,
    );
    sites.set(block.view.subarray(0, sites.length));
  });
}
