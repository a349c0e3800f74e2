import { complete } from "../../dist/core/work.js";
import { chooseBackend } from "../../dist/kernels/choose.js";
import { Segmentation } from "../../dist/segmentation/input.js";
import { meshesOf } from "../../dist/segmentation/plan-surfaces.js";
import { fair } from "../../dist/surface/net/fairing.js";
import { netOf } from "../../dist/surface/net/net.js";
import { separate } from "../../dist/surface/net/triangles.js";

/** Returns a function that makes what `surfaces` makes of a grid, with other constants, under the labels' phases. */
export function mesherOf(grid) {
  const { runs, labels, world, isSoft } = new Segmentation(grid);
  const map = { runs, labels, probabilities: isSoft ? grid.data : undefined };
  const cells = isSoft ? undefined : runs.countCells(labels.length);
  return (how) => {
    const workspace = chooseBackend().open(1);
    try {
      const net = complete(separate(complete(fair(complete(netOf(map, workspace)), how, cells)), world));
      return complete(meshesOf(net, [...labels.keys()].slice(1)));
    } finally {
      workspace.dispose();
    }
  };
}
