import { diffuse } from "mcflow";
import { describe, expect, test } from "vitest";
import { seededRandom } from "../../dist/core/random.js";
import { AWKWARD_GRIDS, fieldOf } from "../flows/shapes.js";
import { expectSameBits, on } from "../flows/support.js";
import { everyBackend } from "../support/backends.js";
import { largestDifference, sample } from "../support/shapes.js";
import { convolveByCells, explicitByCells, heatByCells, stencilOf } from "./definitions.js";

const noise = (shape, spacing) => fieldOf(shape, seededRandom(shape.length), spacing);
const explicitLimit = ({ spacing }) => 0.5 / spacing.reduce((sum, step) => sum + step ** -2, 0);

/** Random weights that are symmetric about the centre, but not along each axis. */
function drawnWeights(axes) {
  const { data, shape } = noise([5, 3, 3, 1].slice(0, axes));
  const sum = 2 * data.reduce((total, value) => total + value);
  return { shape, data: Float64Array.from(data, (value, at) => (value + data.at(-1 - at)) / sum) };
}

const examples = AWKWARD_GRIDS.flatMap(([shape, spacing]) =>
  ["neumann", "periodic"].map((boundary) => {
    const field = noise(shape, spacing);
    return { field, boundary, limit: explicitLimit(field), label: `${shape.join("×")}, ${boundary}` };
  }),
);

const DEFINITIONS = {
  explicit: ({ field, limit, boundary }) => [
    { kernel: "explicit", timeStep: 0.8 * limit },
    explicitByCells(field, 0.8 * limit, boundary),
  ],
  heat: ({ field, limit, boundary }) => [
    { kernel: "heat", timeStep: 3 * limit },
    heatByCells(field, 3 * limit, boundary),
  ],
  weights({ field, boundary }) {
    const kernel = drawnWeights(field.shape.length);
    return [{ kernel }, convolveByCells(field, stencilOf(kernel), boundary)];
  },
};

describe.each(Object.keys(DEFINITIONS))("the kernel %s equals its definition", (name) => {
  const defined = examples.map((example) => [example, ...DEFINITIONS[name](example)]);

  test.each(everyBackend)("on $name", (backend) => {
    for (const [{ field, boundary, label }, options, wanted] of defined) {
      const { data } = on(backend, diffuse)(field, { ...options, boundary });
      // The heat kernel's filters are cut short, and the second moment of the tail is put back beside the centre.
      expect(largestDifference(wanted, data), label).toBeLessThan(name === "heat" ? 1e-5 : 2e-6);
    }
  });
});

describe.each(everyBackend)("on $name", (backend) => {
  test("the implicit kernel solves (1 − hΔ) v = u", () => {
    for (const { field, boundary, limit, label } of examples) {
      const solved = on(backend, diffuse)(field, { kernel: "implicit", timeStep: 7 * limit, boundary });
      expect(largestDifference(explicitByCells(solved, -7 * limit, boundary), field.data), label).toBeLessThan(2e-5);
    }
  });

  // The longest step is past the point where the heat kernel leaves its filters for the transform.
  test.each([2, 40, 400])("a step of %d damps a wave by its eigenvalue", (timeStep) => {
    const [shape, spacing] = [
      [61, 97],
      [1.5, 1],
    ];
    const turns = shape.map((length) => (2 * Math.PI) / length);
    const wave = sample(shape, ([y, x]) => Math.cos((turns[0] * y) / spacing[0]) * Math.cos(turns[1] * x), spacing);
    const rate = turns.reduce((sum, turn, k) => sum + timeStep * ((2 * Math.sin(turn / 2)) / spacing[k]) ** 2, 0);
    for (const boundary of ["neumann", "periodic"]) {
      for (const [kernel, factor] of Object.entries({ heat: Math.exp(-rate), implicit: 1 / (1 + rate) })) {
        const { data } = on(backend, diffuse)(wave, { kernel, timeStep, boundary });
        expect(
          largestDifference(
            wave.data.map((value) => factor * value),
            data,
          ),
        ).toBeLessThan(3e-6);
      }
    }
  });
});

test.each(["explicit", "heat", "implicit"])(
  "%s gives the same bits at every vector level and thread count",
  (kernel) => {
    expectSameBits(diffuse, noise([41, 47, 53]), { kernel });
  },
);
