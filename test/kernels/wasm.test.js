import { diffuse, evolveLabelsSync, evolveSync, redistance, voronoi } from "mcflow";
import { describe, expect, test } from "vitest";
import { Band } from "../../dist/band/band.js";
import { Lattice } from "../../dist/band/lattice.js";
import { seededRandom } from "../../dist/core/random.js";
import { chooseBackend } from "../../dist/kernels/choose.js";
import { ClosestPoint } from "../../dist/operators/closest-point.js";
import { heatStencil } from "../../dist/operators/diffusion/filters.js";
import { LocalKernel } from "../../dist/operators/diffusion/local.js";
import { Redistancer } from "../../dist/operators/redistancing.js";
import { AWKWARD_GRIDS, ballField, fieldOf, roughShapes } from "../flows/shapes.js";

/** The cells in which a call's result on WASM is not that of the addon, to the bit. */
function cellsApart(call, grid, options) {
  const [native, wasm] = ["native", "wasm"].map((backend) => {
    const result = call(grid, { ...options, backend });
    return (result.field ?? result.labels ?? result).data;
  });
  return wasm.filter((value, cell) => !Object.is(value, native[cell])).length;
}

const grids = [
  ...AWKWARD_GRIDS,
  [
    [61, 45],
    [1, 0.7],
  ],
  [
    [17, 22, 19],
    [1.5, 1, 1],
  ],
];

// Only the transforms differ between the two, and none of these calls has one.
describe.each(["neumann", "periodic"])("between %s walls, WASM gives the bits of the addon", (boundary) => {
  test.each(Object.keys(roughShapes))("on %s", (name) => {
    for (const [seed, [shape, spacing]] of grids.entries()) {
      const field = fieldOf(shape, roughShapes[name](seededRandom(seed)), spacing);
      const cell = Math.max(...field.spacing);
      const timeStep = Math.min(...field.spacing) ** 2;
      const calls = [
        [diffuse, { kernel: "heat", timeStep }],
        [redistance, { band: 5 * cell, strip: 2 * cell }],
        [evolveSync, { time: 2 * timeStep, timeStep }],
        ...(shape.length <= 3 ? [[redistance, { band: 5 * cell, redistancing: "closestPoint" }]] : []),
      ];
      for (const [call, options] of calls) {
        const label = `${call.name} on ${shape.join("×")}, ${JSON.stringify(options)}`;
        expect(cellsApart(call, field, { ...options, boundary }), label).toBe(0);
      }
    }
  });

  test.each([[[70, 53]], [[19, 22, 21]]])("on grains in %j", (shape) => {
    const labels = voronoi({ shape, grains: 12, seed: 3, boundary });
    expect(cellsApart(evolveLabelsSync, labels, { time: 8, boundary })).toBe(0);
  });
});

test("the kernels leave no garbage on the heap, which is never collected", () => {
  const workspace = chooseBackend("wasm").open(1);
  const { data, shape } = ballField([40, 40], 12);
  const band = new Band(new Lattice(shape, [1, 1], true), workspace);
  const [closestPoint, redistancer] = [new ClosestPoint(band.tiles), new Redistancer(band.tiles)];
  const kernel = new LocalKernel(band.tiles, heatStencil([1, 1], 1));
  const heapEndAfter = (rounds) => {
    for (let round = 0; round < rounds; round++) {
      band.update(() => {
        const u = kernel.apply(band.load(data, 6));
        for (const strip of [4, Infinity]) redistancer.apply(u, { variant: "average", band: 6, strip });
        return closestPoint.redistance(u, 6);
      });
    }
    // A large block can only lie at the end of the heap.
    const probe = workspace.floats(2 ** 22);
    const end = probe.view.byteOffset;
    workspace.free(probe);
    return end;
  };
  const settled = heapEndAfter(3);
  expect(heapEndAfter(200)).toBe(settled);
  workspace.dispose();
});
