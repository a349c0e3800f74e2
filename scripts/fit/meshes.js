import { complete } from "../../dist/core/work.js";
import { chooseBackend } from "../../dist/kernels/choose.js";
import { Segmentation } from "../../dist/segmentation/input.js";
import { meshesOf } from "../../dist/segmentation/plan-surfaces.js";
import { smoothed } from "../../dist/smoothing/whole.js";
import { fair } from "../../dist/surface/net/fairing.js";
import { netOf } from "../../dist/surface/net/net.js";
import { separate } from "../../dist/surface/net/triangles.js";

function inWorkspace(work) {
  const workspace = chooseBackend().open(1);
  try {
    return complete(work(workspace));
  } finally {
    workspace.dispose();
  }
}

/** Returns a function that makes what `surfaces` makes of some labels, with other constants of fairing. */
export function mesherOf(grid, radius = 0) {
  const { runs, labels, world } = new Segmentation(grid);
  const rules = { radius, maxShift: radius, keeps: "phases", locked: new Uint8Array(labels.length) };
  const { map } = inWorkspace((workspace) => smoothed({ runs, labels }, rules, workspace, true));
  const volumes = map.runs.countCells(labels.length);
  return (how) =>
    inWorkspace(function* (workspace) {
      const net = yield* separate(yield* fair(yield* netOf(map, workspace), how, volumes), world);
      const meshes = yield* meshesOf(net, [...labels.keys()].slice(1));
      return new Map(Array.from(meshes, ([phase, mesh]) => [labels[phase], mesh]));
    });
}
