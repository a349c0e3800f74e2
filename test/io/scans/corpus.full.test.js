// Measured scans. Each needs other people's files.
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { areTwins } from "../../../dist/crystals/misorientation.js";
import { crystalDirection } from "../../../dist/crystals/pole-colours.js";
import { quaternionOf } from "../../../dist/crystals/rotations.js";
import { describeLabels, labelFrames } from "../../../dist/index.js";
import { readGrid } from "../../../dist/io/index.js";
import { corpus, NO_CORPUS, refusalOf } from "../support.js";

if (!corpus) console.warn(NO_CORPUS);
const read = (name, options) => readGrid(join(corpus, name), options);

describe.skipIf(!corpus)("measured scans", () => {
  test("give the grains that DefDAP finds, cell for cell", async () => {
    const { data } = await read("scans/testDataEBSD.cpr", { minCells: 1 });
    const theirs = await read("labels2d/ebsd_grains_5deg_0.npy");
    expect(data.filter((label, cell) => label !== Number(theirs.data[cell]))).toHaveLength(0);
  });

  test.each([
    ["DC06_2uniax.ang", [101, 51], "square", "cubic"],
    ["testdata_hex.ctf", [30, 30], "hexagonal", "2/m"],
  ])("%s is read", async (name, shape, grid, symmetry) => {
    expect(await read(`scans/${name}`)).toMatchObject({
      shape,
      metadata: { scan: { grid }, orientations: { symmetry } },
    });
  });

  test("a list of points is refused", async () => {
    expect(await refusalOf(read("scans/eclogite.ctf"))).toMatch(/617 single points/);
  });
});

function groupBy(items, keyOf) {
  const groups = new Map();
  for (const item of items) (groups.get(keyOf(item)) ?? groups.set(keyOf(item), []).get(keyOf(item))).push(item);
  return groups;
}

/** The length and the width of the rectangle that has the moments of some points, and the direction of its length. */
function rectangleOf(points) {
  const mean = (of) => points.reduce((sum, point) => sum + of(point), 0) / points.length;
  const [x0, y0] = [mean(([x]) => x), mean(([, y]) => y)];
  const [xx, xy, yy] = [
    mean(([x]) => (x - x0) ** 2),
    mean(([x, y]) => (x - x0) * (y - y0)),
    mean(([, y]) => (y - y0) ** 2),
  ];
  const [length, width] = [1, -1].map((sign) =>
    Math.sqrt(Math.abs(6 * (xx + yy + sign * Math.hypot(xx - yy, 2 * xy)))),
  );
  return { length, width, angle: Math.atan2(2 * xy, xx - yy) / 2 };
}

describe.skipIf(!corpus)("the twins of the scan of nickel", () => {
  async function nickel(options) {
    const map = await read("scans/testDataEBSD.cpr", options);
    const crystalOf = (label) => quaternionOf(map.metadata.orientations.euler.get(Number(label)));
    const placeOf = (cell) => [cell % map.shape[1], Math.floor(cell / map.shape[1])];
    return { map, crystalOf, placeOf };
  }

  test("outlast an anneal that removes a third of its other grains, if they are set apart", async () => {
    const { map, crystalOf, placeOf } = await nickel();
    const cellsOf = groupBy(map.data.keys(), (cell) => map.data[cell]);
    const kinds = groupBy(describeLabels(map), ([label, { neighbours, surface }]) => {
      const twinned = [...neighbours].filter(([other]) => areTwins(crystalOf(label), crystalOf(other)));
      const { length, width } = rectangleOf(cellsOf.get(label).map(placeOf));
      return length > 3 * width && twinned.reduce((sum, [, area]) => sum + area, 0) > 0.6 * surface
        ? "lamellae"
        : "others";
    });
    const [lamellae, others] = [kinds.get("lamellae"), kinds.get("others")];
    async function lamellaeLeft(twins, every) {
      for await (const { volumes } of labelFrames(map, {
        orientations: map.metadata.orientations,
        twins,
        time: 40,
        every,
      })) {
        const left = (grains) => grains.filter(([label]) => volumes.has(label)).length;
        if (left(others) <= (2 / 3) * others.length) return left(lamellae);
      }
    }
    expect(lamellae).toHaveLength(18);
    expect(await lamellaeLeft(true, 0.5)).toBe(18);
    expect(await lamellaeLeft(false, 0.1)).toBeLessThan(16);
  }, 120_000);

  /** A straight twin boundary lies in the {111} plane that its two crystals share. This is the median angle to it. */
  async function misfitOfTraces(frame) {
    const { map, crystalOf, placeOf } = await nickel({ frame });
    const faces = [1, map.shape[1]].flatMap((step) =>
      [...map.data.keys()]
        .filter((cell) => map.data[cell] !== (map.data[cell + step] ?? map.data[cell]) && (cell + 1) % map.shape[1] > 0)
        .map((cell) => ({ cell, pair: String([map.data[cell], map.data[cell + step]].sort()) })),
    );
    const dot = (a, b) => a.reduce((sum, part, k) => sum + part * b[k], 0);
    const polesOf = (q) =>
      [0, 1, 2, 3].map((k) => [0, 1, 2].map((axis) => dot(crystalDirection(q, axis), [1, 1, 1, 1].with(k, -1))));
    const misfits = [...groupBy(faces, ({ pair }) => pair)].flatMap(([pair, own]) => {
      const [a, b] = pair.split(",").map(crystalOf);
      const { length, width, angle } = rectangleOf(own.map(({ cell }) => placeOf(cell)));
      if (!areTwins(a, b) || length < 25 || width > 3) return [];
      const [x, y] = polesOf(a).find((pole) => polesOf(b).some((other) => Math.abs(dot(pole, other)) > 2.9));
      return (Math.asin(Math.abs(x * Math.cos(angle) + y * Math.sin(angle)) / Math.hypot(x, y)) * 180) / Math.PI;
    });
    expect(misfits.length).toBeGreaterThan(30);
    return misfits.sort((one, other) => one - other)[misfits.length >> 1];
  }

  test("lie in their {111} planes once its angles are turned from Oxford's axes", async () => {
    expect(await misfitOfTraces("oxford")).toBeLessThan(3);
    expect(await misfitOfTraces(undefined)).toBeGreaterThan(30);
  });
});
