/** The kernels of the narrow profile of labels. */
import { floats, integers, type Parameter, type Table } from "./parameters.js";

const slab = (name: number): Parameter => integers(`slabLength(layout, ${name})`);
const partition = {
  layout: integers("32 + 8 * at(layout, 0)"),
  before: slab(0),
  here: slab(1),
  after: slab(2),
};
const boxes = integers("10 * at(layout, 0) * at(layout, 1)");
const traits = floats("4 * at(layout, 2)");
const paces = floats("at(layout, 15) * (slabLength(layout, 1) / 6 + 16)");

export const partitionKernels: Table = {
  surveyTiles: {
    file: "partition/survey",
    about: `Four findings for each chunk of a slab of a partition: its faces between phases, its thinnest part, and the largest rate
      and drift of its boundaries. See flows/multiphase/profile/survey.ts.`,
    parameters: { ...partition, settings: floats("5"), traits, paces, findings: floats("4 * at(layout, 0)") },
  },
  boundPhases: {
    file: "partition/window",
    about: `For each chunk of a slab of a partition (see flows/multiphase/profile/slabs.ts), the bounding box of every phase that holds
      a cell within the kernel's reach. Returns the most boxes that a chunk has, which may be more than there is room for.`,
    parameters: { ...partition, boxes },
  },
  advancePhases: {
    file: "partition/step",
    about: `One step of the narrow profile on those chunks, into the slab \`to\`: see flows/multiphase/profile/step.ts. It keeps the
      \`counts\` of the phases' cells up to date.`,
    parameters: {
      ...partition,
      boxes,
      settings: floats("28 + 2 * (at(layout, 8) + at(layout, 9) + at(layout, 10))"),
      traits,
      pairs: floats("4 * at(layout, 3)"),
      paces,
      to: slab(1),
      counts: integers("at(layout, 2)"),
    },
  },
  copyChunks: {
    file: "partition/window",
    about: "Copies the records of those chunks from one block of their slab to another.",
    parameters: { layout: partition.layout, from: slab(1), to: slab(1) },
  },
};
