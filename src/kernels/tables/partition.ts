/** The kernels of the narrow profile of labels. */
import { floats, integers, type Parameter, type Table } from "./parameters.js";

const slab = (name: number): Parameter => integers(`slabLength(layout, ${name})`);
const partition = {
  layout: integers("32 + 8 * at(layout, 0)"),
  before: slab(0),
  here: slab(1),
  after: slab(2),
  boxes: integers("10 * at(layout, 0) * at(layout, 1)"),
};

export const partitionKernels: Table = {
  boundPhases: {
    file: "partition_window",
    about: `For each chunk of a slab of a partition (see flows/multiphase/profile/slabs.ts), the bounding box of every phase that holds
      a cell within the kernel's reach. Returns the most boxes that a chunk has, which may be more than there is room for.`,
    parameters: partition,
  },
  advancePhases: {
    file: "partition_step",
    about: `One step of the narrow profile on those chunks, into the slab \`to\`: see flows/multiphase/profile/step.ts. It keeps the
      \`counts\` of the phases' cells up to date.`,
    parameters: {
      ...partition,
      settings: floats("23 + 2 * (at(layout, 8) + at(layout, 9) + at(layout, 10))"),
      traits: floats("2 * at(layout, 2)"),
      pairs: floats("4 * at(layout, 3)"),
      to: slab(1),
      counts: integers("at(layout, 2)"),
    },
  },
};
