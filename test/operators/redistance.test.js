import fc from "fast-check";
import { redistance } from "mcflow";
import { describe, expect, test } from "vitest";
import { seededRandom } from "../../dist/core/random.js";
import { AWKWARD_GRIDS, ballField, fieldOf, roughShapes } from "../flows/shapes.js";
import { bothBackends, expectSameBits, on } from "../flows/support.js";
import { everyBackend } from "../support/backends.js";
import { largestDifference, seeded, smallGrids } from "../support/shapes.js";
import { metric, redistanceByPairs } from "./definitions.js";

const VARIANTS = ["average", "plus", "minus"];
const BOUNDARIES = ["neumann", "periodic"];

/** A rough shape with drawn options. The definition is slow, so it is computed once for all the backends. */
function drawn(name, shape, spacing, seed, bands = [undefined, 2.5, 4, 7, 11]) {
  const random = seededRandom(seed);
  const pick = (choices) => choices[Math.floor(random() * choices.length)];
  const field = fieldOf(shape, roughShapes[name](random), spacing);
  const hasBoundary = field.data.some((value) => value < 0) && field.data.some((value) => value > 0);
  const options = {
    redistancing: pick(["average", ...VARIANTS]),
    boundary: pick(BOUNDARIES),
    band: pick(bands) ?? (hasBoundary ? undefined : 9),
    // No two cells are exactly a strip apart, so rounding decides nothing.
    strip: pick([undefined, undefined, 1.013, 2.017]) * Math.max(...field.spacing) || undefined,
  };
  let wanted;
  return {
    field,
    options,
    label: `${name} on ${shape.join("×")}, spacing ${field.spacing}, ${JSON.stringify(options)}`,
    wanted: () => (wanted ??= redistanceByPairs(field, options)),
  };
}

const names = Object.keys(roughShapes);
const awkward = AWKWARD_GRIDS.flatMap(([shape, spacing], i) =>
  names.map((name, j) => drawn(name, shape, spacing, 50 * i + j)),
);

/** Many tiles across, so that whole tiles and groups of them are pruned. */
const ROOMY = [
  [[53, 47]],
  [
    [35, 67],
    [1.6, 0.7],
  ],
  [[13, 14, 17]],
  [
    [9, 15, 18],
    [2.2, 1, 0.8],
  ],
];
const roomy = ROOMY.flatMap(([shape, spacing], i) => names.map((name, j) => drawn(name, shape, spacing, 999 * i + j)));

describe.each(everyBackend)("on $name, redistancing equals its definition", (backend) => {
  const sd = on(backend, redistance);
  const expectDefinition = ({ field, options, label, wanted }) =>
    expect(largestDifference(sd(field, options).data, wanted()), label).toBeLessThan(2e-5);

  test("on awkward grids", () => {
    for (const example of awkward) expectDefinition(example);
  });

  test.each(names)("where pruning could lose a source: %s", (name) => {
    for (const example of roomy.filter(({ label }) => label.startsWith(name))) expectDefinition(example);
  });
});

describe.each(bothBackends)("on $name", (backend) => {
  const sd = on(backend, redistance);

  test("drawn shapes, grids and options agree with the definition", () => {
    const cases = fc.tuple(fc.constantFrom(...names), smallGrids(fc.constant(0)), fc.nat());
    const agrees = ([name, { shape, spacing }, seed]) => {
      const { field, options, wanted } = drawn(name, shape, spacing, seed);
      expect(largestDifference(sd(field, options).data, wanted())).toBeLessThan(2e-5);
    };
    fc.assert(fc.property(cases, agrees), seeded);
  });

  // On a large box the definition is too slow, but a pass is a minimum, which a sample of the cells can check.
  test.each([
    [[150, 170], 55],
    [[44, 40, 46], 14],
  ])("d⁺ of a large wavy ball in %j is the least height of all the sources", (shape, radius) => {
    const field = fieldOf(shape, (...x) => 0.7 * (Math.hypot(...x) - radius + 2 * Math.sin(x[0] / 3 + x[1] / 5)));
    const distance = metric(field);
    const inside = [...field.data.keys()].filter((cell) => field.data[cell] < 0);
    const targets = [...field.data.keys()].filter((cell) => field.data[cell] >= 0 && cell % 211 === 0);
    for (const band of [6, Infinity]) {
      const { data } = sd(field, { redistancing: "plus", band });
      const candidate = (i, j) => Math.max(field.data[j], -band) + distance(i, j);
      const wanted = targets.map((i) => inside.reduce((least, j) => Math.min(least, candidate(i, j)), band));
      expect(
        largestDifference(
          wanted,
          targets.map((cell) => data[cell]),
        ),
      ).toBeLessThan(2e-5);
    }
  });
});

test.each([...VARIANTS, "closestPoint"])("%s gives the same bits at every vector level and thread count", (variant) => {
  const rough = fieldOf([301, 283], roughShapes.sheets(seededRandom(1)), [1, 0.8]);
  expectSameBits(redistance, rough, { redistancing: variant, band: 6, boundary: "periodic" });
  expectSameBits(redistance, ballField([45, 46, 47], 16), { redistancing: variant, band: 5 });
});

describe.each(bothBackends)("the paper's lemmas for 1-Lipschitz fields, on $name", (backend) => {
  const ROUNDING = 3e-5;
  const sd = ({ field, boundary }, redistancing, data = field.data) =>
    on(backend, redistance)({ ...field, data }, { redistancing, boundary }).data;

  /** The largest 1-Lipschitz function below some values. */
  const below = (values, distance) =>
    Float32Array.from(values, (_, i) => values.reduce((least, value, j) => Math.min(least, value + distance(i, j)), 9));
  const hasBothSides = (u) => u.some((value) => value < 0) && u.some((value) => value > 0);
  const lipschitz = fc
    .tuple(smallGrids(fc.integer({ min: -8, max: 60 })), fc.constantFrom(...BOUNDARIES), fc.constantFrom(...VARIANTS))
    .map(([grid, boundary, variant]) => {
      const distance = metric(grid, boundary);
      const data = below(
        grid.data.map((value) => value / 8),
        distance,
      );
      return { field: { ...grid, data }, u: data, boundary, variant, distance };
    })
    .filter(({ u }) => hasBothSides(u));
  const holds = (check, ...more) => fc.assert(fc.property(lipschitz, ...more, check), { ...seeded, numRuns: 40 });

  test("the result is 1-Lipschitz", () =>
    holds((given) => {
      const v = sd(given, given.variant);
      return v.every((a, i) => v.every((b, j) => a - b <= given.distance(i, j) + ROUNDING));
    }));

  test("signs are kept, and sd⁺ lies farther from zero than u", () =>
    holds((given) => {
      const [plus, v] = [sd(given, "plus"), sd(given, given.variant)];
      const farther = (u, i) => (u >= 0 ? plus[i] >= Math.max(0, u - ROUNDING) : plus[i] < Math.min(0, u + ROUNDING));
      return given.u.every((u, i) => farther(u, i) && (u === 0 || v[i] < 0 === u < 0));
    }));

  test("sd⁻ ≤ sd⁺", () =>
    holds((given) => {
      const plus = sd(given, "plus");
      return sd(given, "minus").every((value, i) => value <= plus[i] + ROUNDING);
    }));

  test("u ≤ v − s gives sd[u] ≤ sd[v] − s", () =>
    holds(
      (given, eighths, seed) => {
        const [s, random] = [eighths / 8, seededRandom(seed)];
        const u = below(
          given.u.map((v) => v - s - (random() < 0.1 ? random() : 0)),
          given.distance,
        );
        fc.pre(hasBothSides(u));
        const upper = sd(given, given.variant);
        return sd(given, given.variant, u).every((value, i) => value <= upper[i] - s + ROUNDING);
      },
      fc.nat(6),
      fc.nat(),
    ));

  test("the result is within 4√N + 1 cells of the distance to the other side", () =>
    holds((given) => {
      const { u, distance, field } = given;
      const bound = (4 * Math.sqrt(field.shape.length) + 1) * Math.max(...field.spacing);
      const across = (i) => u.reduce((d, v, j) => (v < 0 === u[i] < 0 ? d : Math.min(d, distance(i, j))), Infinity);
      return sd(given, "plus").every((value, i) => Math.abs(Math.abs(value) - across(i)) <= bound);
    }));
});
