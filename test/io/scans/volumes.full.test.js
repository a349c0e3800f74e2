// The files of DREAM.3D and Neper, which may have grains, orientations of cells, or both.
import { readFileSync, writeFileSync } from "node:fs";
import h5wasm from "h5wasm/node";
import { expect, test } from "vitest";
import { readGrid } from "../../../dist/io/index.js";
import { grainsFile, runFile } from "../../commands/support.js";
import { fuzz } from "../fuzz.js";
import { expectClose, gridOf, scratch } from "../support.js";
import { ANGLES } from "./support.js";

const at = scratch();
await h5wasm.ready;
const inRadians = (angles) => Float32Array.from(angles.flat(), (angle) => (angle * Math.PI) / 180);

/** Version 7, with a cubic phase and a hexagonal one. `groups` has arrays as `[values, shape]`. */
function dream3d(name, shape, groups) {
  const file = new h5wasm.File(at(name), "w");
  const volume = file.create_group("DataContainers").create_group("Volume");
  const geometry = { DIMENSIONS: Int32Array.from(shape.toReversed()), SPACING: [1, 1, 1], ORIGIN: [0, 0, 0] };
  const all = {
    _SIMPL_GEOMETRY: Object.fromEntries(Object.entries(geometry).map(([key, values]) => [key, [values, [3]]])),
    Ensemble: { CrystalStructures: [Uint32Array.of(999, 1, 0), [3, 1]] },
    ...groups,
  };
  for (const [heading, arrays] of Object.entries(all)) {
    const group = volume.create_group(heading);
    for (const [name, [data, shape]] of Object.entries(arrays)) group.create_dataset({ name, data, shape });
  }
  file.close();
  return at(name);
}

const slabs = gridOf(Int32Array, [3, 4, 5], (_, __, z) => z + 1);
const anglesOfCells = Array.from(slabs.data, (grain) => ANGLES[grain - 1]);
const UNINDEXED = 0;

test("the cells of DREAM.3D give grains of two phases, whatever grains the file has", async () => {
  const ofCells = (values, width = 1) => [values, [...slabs.shape, width]];
  const input = dream3d("cells.dream3d", slabs.shape, {
    CellData: {
      EulerAngles: ofCells(inRadians(anglesOfCells), 3),
      Phases: ofCells(slabs.data.map((grain) => (grain === 3 ? 2 : 1)).with(UNINDEXED, 0)),
      FeatureIds: ofCells(slabs.data.map(() => 1)),
    },
  });
  expect(await grainsFile({ input, output: at("cells.ctf") })).toMatchObject({
    phases: [
      { symmetry: "cubic", grains: 2 },
      { symmetry: "hexagonal", grains: 1 },
    ],
    cells: { unindexed: 1 },
  });
  const { data, metadata } = await readGrid(at("cells.ctf"));
  expect(data).toEqual(slabs.data);
  expectClose([...metadata.orientations.euler.values()], ANGLES, 3);
});

test("the cells of Neper give grains", async () => {
  const isDefined = anglesOfCells.map((_, cell) => Number(cell !== UNINDEXED));
  const text = `***tesr\n**format\n2.2\n**general\n3\n5 4 3\n1 1 1\n**cell\n*crysym\ncubic
**oridata\neuler-bunge:passive\nascii\n${anglesOfCells.flat().join(" ")}\n**oridef\nascii\n${isDefined.join(" ")}\n***end\n`;
  writeFileSync(at("cells.tesr"), text);
  const { data, metadata } = await readGrid(at("cells.tesr"));
  expect([data, metadata.scan.unindexed, metadata.orientations.symmetry]).toEqual([slabs.data, 1, "cubic"]);
  expectClose([...metadata.orientations.euler.values()], ANGLES, 3);
  await fuzz(Buffer.from(text));
});

test("each phase of DREAM.3D keeps its symmetry in a run, and the table has the crystals of split ids", async () => {
  const { data: ids } = gridOf(Int32Array, [64, 96], (x, y) => (x >= 80 ? 3 : Math.hypot(x - 32, y - 32) < 20 ? 2 : 1));
  const input = dream3d("two-phase.dream3d", [1, 64, 96], {
    CellData: { FeatureIds: [ids, [1, 64, 96, 1]], Phases: [ids.map((id) => (id === 3 ? 2 : 1)), [1, 64, 96, 1]] },
    Grains: {
      EulerAngles: [
        inRadians([
          [0, 0, 0],
          [0, 0, 0],
          [92, 0, 0],
          [40, 40, 40],
        ]),
        [4, 3],
      ],
    },
  });
  const table = at("two-phase.csv");
  await runFile({ input, table, settings: { orientations: input, frozen: [3], splitIds: true, time: 100 } });
  const [label, source, , phi1, , , volume, symmetry] = readFileSync(table, "utf8").split("\n")[2].split(",");
  expect([label, source, Number(phi1), symmetry]).toEqual(["2", "2", expect.closeTo(92, 4), "cubic"]);
  // The boundary is one of 2°, by the symmetry of the cube.
  const lost = 2 * Math.PI * 100 * (2 / 15) * (1 - Math.log(2 / 15));
  expect((ids.filter((id) => id === 2).length - volume) / lost).toBeCloseTo(1, 1);
});
