import { writeFileSync } from "node:fs";
import { beforeAll, describe, expect, test } from "vitest";
import { seededRandom } from "../../../dist/core/random.js";
import { randomOrientation } from "../../../dist/crystals/rotations.js";
import { encodeDamask, readGrid, writeGrid } from "../../../dist/io/index.js";
import { runFile } from "../../commands/support.js";
import { expectClose, findPython, gridOf, scratch } from "../support.js";
import { angleBetween, ctfOf, scanOf } from "./support.js";

const at = scratch();
const python = findPython("damask");
const random = seededRandom(5);
const angles = Array.from({ length: 200 }, () => [randomOrientation(random), randomOrientation(random)]);

const ODD_NAME = 'γ: "yes" # \n- {a}';
const IDS = [70, -3, 5, 1000, 12, 41];

/** Ids with gaps and in no order, of which the last is a pore. */
const volume = gridOf(Int16Array, [3, 4, 6], (x, y, z) => IDS[(x + 2 * y + 3 * z) % 6], {
  spacing: [30, 20, 10],
  metadata: {
    unit: "nm",
    orientations: {
      euler: new Map(IDS.slice(0, 5).map((id, k) => [id, angles[k][0]])),
      phases: new Map(IDS.map((id) => [id, { name: ODD_NAME, symmetry: "cubic", spaceGroup: 229 }])),
    },
  },
});

const stack = gridOf(Int32Array, [3, 4, 5], (_, __, z) => IDS[z], { spacing: [30, 20, 10], metadata: volume.metadata });

describe.skipIf(!python)("DAMASK", () => {
  const maps = { volume };
  let loaded;
  beforeAll(async () => {
    const { grid, material } = await encodeDamask(volume);
    writeFileSync(at("volume.vti"), grid);
    writeFileSync(at("volume.yaml"), material);
    writeFileSync(at("plane.ctf"), ctfOf(scanOf()));
    await writeGrid(at("stack.ctf"), stack);
    for (const name of ["plane", "stack"]) {
      const [input, output, material] = ["ctf", "vti", "yaml"].map((ending) => at(`${name}.${ending}`));
      await runFile({ input, output, material, settings: { time: 0 } });
      maps[name] = await readGrid(input);
    }
    writeFileSync(at("angles.json"), JSON.stringify(angles));
    loaded = python("load_damask.py", at());
  }, 120_000);

  test.each([
    ["plane", [9, 7, 1], [2250, 1750, 250]],
    ["stack", [5, 4, 3], [50, 80, 90]],
    ["volume", [6, 4, 3], [60, 80, 90]],
  ])("loads a %s, and finds our crystal in each cell", async (name, cells, nanometres) => {
    const { data, metadata } = maps[name];
    const found = loaded.pairs[name];
    expect(found).toMatchObject({ isSound: true, cells });
    expectClose(
      found.size.map((metres) => 1e9 * metres),
      nanometres,
    );
    expect(new Set(found.material)).toEqual(new Set(found.euler.keys()));
    for (const [cell, material] of found.material.entries()) {
      const [euler, phase] = [metadata.orientations.euler, metadata.orientations.phases].map((of) =>
        of.get(data[cell]),
      );
      expect(found.phases[material]).toBe(euler ? phase.name : `Label ${data[cell]}`);
      expect(angleBetween(found.euler[material], euler ?? [0, 0, 0])).toBeLessThan(1e-5);
      if (euler && phase.symmetry === "cubic") {
        // Both colour by the shares of the triangle's corners: we by their square roots, and DAMASK by their cube roots.
        const shares = (channels, power) => channels.map((channel) => (channel / 255) ** power);
        expectClose(shares(found.colours[cell], 2), shares(found.ownColours[material], 3), 2);
      }
    }
    const again = await readGrid(at(`${name}.vti`));
    expect([again.data, again.metadata.unit]).toEqual([data, "m"]);
  });

  test("is told the lattices", () => {
    expect(loaded.pairs.plane.lattices).toEqual({
      Nickel: { lattice: "cF" },
      "Ti alpha": { lattice: "hP", "c/a": expect.closeTo(4.68 / 2.95, 5) },
    });
    expect(loaded.pairs.volume.lattices).toEqual({ [ODD_NAME]: { lattice: "cI" }, "Label 41": {} });
  });

  test.each([
    ["agrees on the misorientations of its six crystal families", "disorientations", 6],
    ["has SciPy beside it, which agrees on those of the eleven Laue classes", "byClass", 11],
  ])("%s", (_, name, count) => {
    expect(Object.keys(loaded[name])).toHaveLength(count);
    for (const [symmetry, theirs] of Object.entries(loaded[name]))
      expectClose(
        angles.map(([a, b]) => angleBetween(a, b, symmetry)),
        theirs,
        6,
      );
  });
});
