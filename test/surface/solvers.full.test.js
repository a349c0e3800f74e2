// From labels to tetrahedra, by other people's meshers.
import fc from "fast-check";
import { jointSurface, surfaces } from "mcflow";
import { writeGrid } from "mcflow/io";
import { expect, test } from "vitest";
import { meshFile } from "../commands/support.js";
import { corpus, findPython, scratch } from "../io/support.js";
import { labelMaps } from "../segmentation/definitions.js";
import { labelsOf, volumeOf } from "../segmentation/support.js";
import { examine } from "./geometry.js";
import { gmsh, tetgen } from "./solvers.js";

const at = scratch();
const sum = (values) => values.reduce((total, value) => total + value, 0);
const near = (value) => expect.closeTo(value, 3 - Math.log10(2 * value));

/** Two lobes, one cut by the box. The other has a cavity, with an island of itself and one of a third label. */
function labelAt([z, y, x]) {
  const inner = Math.hypot(x + 4, y, z);
  if (inner < 5.2) return Math.hypot(x + 4, y - 2.5, z) < 1.3 ? 2 : Math.hypot(x + 4, y + 2, z) < 1.8 ? 9 : 0;
  return inner < 7.5 ? 2 : Math.hypot(x - 7, y, z) < 6.5 ? 5 : 0;
}
const keyValues = { Segment0_Name: 'left "lobe"', Segment0_LabelValue: "2" };
const organs = { ...labelsOf([12, 18, 25], labelAt, [1.5, 1, 1]), metadata: { keyValues } };

async function expectFilledByGmsh(input, settings) {
  const { labels } = await meshFile({ input, output: at("joint.msh"), settings });
  const filled = gmsh(at("joint.msh"));
  expect(filled.doubles).toBe(0);
  expect(filled.volumes).toEqual(new Map(Object.entries(labels).map(([id, { volume }]) => [Number(id), near(volume)])));
  return filled;
}

function expectFilledByTetgen(shape) {
  const filled = tetgen(shape, at("shape"));
  expect(examine(filled.walls).area / examine(shape).area).toBeCloseTo(1, 6);
  return filled.volumes;
}

test.each([{}, { simplify: 1 }])("Gmsh and TetGen fill nested labels with %j", async (options) => {
  await writeGrid(at("organs.seg.nrrd"), organs);
  const { names } = await expectFilledByGmsh(at("organs.seg.nrrd"), options);
  expect(Object.fromEntries(names)).toEqual({ 2: "left _lobe_", 5: "label_5", 9: "label_9" });
  const [meshes, volumes] = [
    await surfaces(organs, options),
    expectFilledByTetgen(await jointSurface(organs, options)),
  ];
  // The spaces are the two lobes, the two islands and the cavity.
  expect(volumes).toHaveLength(5);
  for (const label of [5, 9]) expect(volumes).toContainEqual(near(volumeOf(meshes.get(label))));
});

test("Gmsh and TetGen fill any map", async () => {
  const goals = fc.constantFrom({}, { simplify: 0.3 }, { simplify: 2 });
  const property = fc.asyncProperty(labelMaps(3, 7, [1, 0, 2, 3]), goals, async (grid, goal) => {
    fc.pre(grid.data.includes(1) && grid.shape.every((length) => length > 1));
    await writeGrid(at("any.nrrd"), grid);
    await expectFilledByGmsh(at("any.nrrd"), { ...goal, as: "labels" });
    const meshes = [...(await surfaces(grid, goal)).values()];
    expect(sum(expectFilledByTetgen(await jointSurface(grid, goal)))).toBeGreaterThan(
      0.999 * sum(meshes.map(volumeOf)),
    );
    for (const shape of meshes) expectFilledByTetgen(shape);
  });
  await fc.assert(property, { seed: 1, numRuns: Number(process.env.MCFLOW_RUNS ?? 4), endOnFailure: true });
});

test.skipIf(!corpus)("Gmsh fills the 41 organs of a real scan", async () => {
  const { volumes } = await expectFilledByGmsh(`${corpus}/volumes/example_seg.nii.gz`, { simplify: 1 });
  expect(volumes.size).toBe(41);
});

const python = findPython("vtk");

test.skipIf(!python)("VTK finds each label in a .vtp, and its walls as vtkSurfaceNets3D names them", async () => {
  const inside = labelsOf([12, 18, 31], labelAt, [1.5, 1, 1]);
  await writeGrid(at("inside.vti"), inside);
  const { labels } = await meshFile({ input: at("inside.vti"), output: at("inside.vtp") });
  const found = python("read_joint.py", at("inside"));
  expect(found.pairs).toEqual(found.theirs);
  const expected = Object.entries(labels).map(([id, { volume }]) => [
    id,
    { name: `label_${id}`, volume: near(volume) },
  ]);
  expect(found.labels).toEqual(Object.fromEntries(expected));
});
