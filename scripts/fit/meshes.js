import { complete } from "../../dist/core/work.js";
import { chooseBackend } from "../../dist/kernels/choose.js";
import { Segmentation } from "../../dist/segmentation/input.js";
import { meshesOf } from "../../dist/segmentation/plan-surfaces.js";
import { volumesOf } from "../../dist/surface/net/anchors.js";
import { fair } from "../../dist/surface/net/fairing.js";
import { netOf } from "../../dist/surface/net/net.js";
import { separate } from "../../dist/surface/net/triangles.js";

/** Returns a function that makes what `surfaces` makes of a grid, with other constants of fairing. */
export function mesherOf(grid) {
  const { runs, labels, world, isSoft } = new Segmentation(grid);
  const map = { runs, labels, probabilities: isSoft ? grid.data : undefined };
  function* mesh(how, workspace) {
    const net = yield* fair(yield* netOf(map, workspace), how, volumesOf(map));
    const meshes = yield* meshesOf(yield* separate(net, world), [...labels.keys()].slice(1));
    return new Map(Array.from(meshes, ([phase, mesh]) => [labels[phase], mesh]));
  }
  return (how) => {
    const workspace = chooseBackend().open(1);
    try {
      return complete(mesh(how, workspace));
    } finally {
      workspace.dispose();
    }
  };
}
