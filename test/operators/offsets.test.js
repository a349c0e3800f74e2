import { redistance } from "mcflow";
import { describe, expect, test } from "vitest";
import { Band } from "../../dist/band/band.js";
import { clamp } from "../../dist/band/fields.js";
import { Lattice } from "../../dist/band/lattice.js";
import { seededRandom } from "../../dist/core/random.js";
import { chooseBackend } from "../../dist/kernels/choose.js";
import { Redistancer } from "../../dist/operators/redistancing.js";
import { fieldOf, roughShapes } from "../flows/shapes.js";
import { bothBackends, on } from "../flows/support.js";
import { largestDifference } from "../support/shapes.js";
import { redistanceByPairs } from "./definitions.js";

const names = Object.keys(roughShapes);

/** The redistancing of a long step, whose sources are clamped at a depth. `redistance` has no option for that. */
function withShallowSources({ data, shape, spacing }, { backend, boundary, band: width, depth }) {
  const workspace = chooseBackend(backend).open(1);
  try {
    const band = new Band(new Lattice(shape, spacing, boundary === "periodic"), workspace);
    const u = clamp(band.load(data, width), width);
    return band.store(
      new Redistancer(band.tiles).apply(u, { variant: "average", band: width, strip: Infinity, depth }),
    );
  } finally {
    workspace.dispose();
  }
}

describe.each(names)("on %s", (name) => {
  const boundary = names.indexOf(name) % 2 ? "periodic" : "neumann";

  test.each([
    { shape: [37, 43], spacing: [1, 1], band: 8, depth: 2 },
    { shape: [9, 13, 14], spacing: [1.5, 1, 0.8], band: 7, depth: 4 },
  ])("sources clamped at a depth of $depth give their definition", ({ shape, spacing, band, depth }) => {
    const field = fieldOf(shape, roughShapes[name](seededRandom(depth)), spacing);
    const options = { band, depth, boundary };
    const wanted = redistanceByPairs(field, options);
    for (const backend of bothBackends) {
      expect(largestDifference(on(backend, withShallowSources)(field, options), wanted)).toBeLessThan(2e-5);
    }
  });

  // These boxes take many windows, and are too large for the definition. A strip as wide as the reach leaves out no
  // source that matters, and has the tree do the work.
  test.each([
    { shape: [301, 283], spacing: [1, 0.8], band: 6 },
    { shape: [41, 70, 45], spacing: [1.2, 1, 1], band: 3 },
  ])("admissible offsets agree with the tree across the windows of $shape", ({ shape, spacing, band }) => {
    const rough = fieldOf(shape, roughShapes[name](seededRandom(band)), spacing);
    // The shape is moved off the middle, so that it crosses the walls.
    const turn = Math.floor(0.45 * rough.data.length);
    const field = { ...rough, data: rough.data.map((_, cell) => rough.data[(cell + turn) % rough.data.length]) };
    const byTree = redistance(field, { band, boundary, strip: 2 * band + 1 });
    for (const backend of bothBackends) {
      expect(largestDifference(on(backend, redistance)(field, { band, boundary }).data, byTree.data)).toBeLessThan(
        2e-5,
      );
    }
  });
});
