/** The kernels that work on a whole box of cells. */
import { floats, integers, number, type Table } from "./parameters.js";

/** A dense box, which dense.ts describes. Blocks of integers also carry its bytes and its doubles. */
const box = integers("32");
const values = integers("(cellsInBox(box) * at(box, 2)) / 4");
const flags = integers("cellsInBox(box) / 4");

export const denseKernels: Table = {
  blurAxis: {
    file: "blur",
    about: `Filters a box of \`slabs\` × \`length\` × \`stride\` floats along its middle axis, in place, between mirrors. \`taps\` has the
      weights from the centre outward.`,
    parameters: {
      values: floats("slabs * length * stride"),
      taps: floats("reach + 1"),
      reach: number,
      slabs: number,
      length: number,
      stride: number,
    },
  },
  distanceToEdge: {
    file: "lower_envelope",
    about: `For each cell, the exact distance from its centre to the nearest cell (as a box) with another id, at most \`band\`. Ids
      have 1 or 4 bytes. If \`hair\` is positive they are a mask, whose cells get a distance of at most −hair.`,
    parameters: { box, ids: values, to: floats("cellsInBox(box)"), band: number, hair: number },
  },
  spreadSites: {
    file: "lower_envelope",
    about: `Gives every cell the number of its nearest site. At first each site is named by its own cell, counting from 1, and
      the other cells hold 0. \`positions\` holds the sites' coordinates in cells, as doubles.`,
    parameters: {
      box,
      sites: integers("cellsInBox(box)"),
      positions: integers("2 * count * at(box, 0)"),
      count: number,
    },
  },
  distanceToLevel: {
    file: "level_distance",
    about: `The signed distance to where floats or doubles pass through a level, within ±band and at most −hair below it. No point of a
      plane is further than \`gap\` from a crossing of an edge. \`flags\` and \`sites\` are room to work in.`,
    parameters: {
      box,
      values,
      flags,
      sites: integers("cellsInBox(box)"),
      to: floats("cellsInBox(box)"),
      level: number,
      band: number,
      gap: number,
      hair: number,
    },
  },
  measureShape: {
    file: "measure",
    about: `Returns the number of bodies where floats or doubles are negative, and uses them up. \`sums\` gets two doubles: the volume and
      the surface, each over the volume of a cell.`,
    parameters: { box, values, flags, sums: integers("4") },
  },
  marchCubes: {
    file: "cubes",
    about: `The surface around the negative values. \`world\` is 12 doubles: an origin, and the steps along x, y and z. \`cases\` has 16 words
      for each kind of cube: its triangles' edges, and then −1. \`counts\` says how many vertices and corners of triangles there is room
      for, and afterwards how many the surface has.`,
    parameters: {
      box,
      values,
      world: integers("24"),
      cases: integers("4096"),
      counts: integers("2"),
      vertices: floats("3 * at(counts, 0)"),
      triangles: integers("at(counts, 1)"),
    },
  },
};
