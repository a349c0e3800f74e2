/** The kernels of the surfaces of labels. native/kernels/net/records.h has the records that their blocks hold. */
import { floats, integers, number, type Table } from "./parameters.js";

/** The counts in a net's layout, from its fifth number on. */
export const NET_COUNTS = [
  "rows",
  "cubes",
  "vertices",
  "faces",
  "corners",
  "junctions",
  "crowds",
  "points",
  "simplices",
] as const;

/** The 32-bit words of each record. */
export const WORDS = { row: 6, cube: 20, vertex: 4, links: 6, face: 4, crowd: 25, terms: 11, volumeSums: 48 };

const count = (name: (typeof NET_COUNTS)[number]): string => `at(layout, ${4 + NET_COUNTS.indexOf(name)})`;
const layout = integers(`${4 + NET_COUNTS.length}`);
const cellRows = "at(layout, 1) * at(layout, 2)";
const runs = {
  runRows: integers(`${cellRows} + 1`),
  starts: integers(`at(runRows, ${cellRows}) + 1`),
  phases: integers(`at(runRows, ${cellRows})`),
};
const rows = integers(`${WORDS.row} * (${count("rows")} + 1)`);
const cubes = {
  rows,
  cases: integers("256"),
  cubes: integers(`${WORDS.cube} * ${count("cubes")}`),
  hasGaps: integers("1"),
};
const vertices = integers(`${WORDS.vertex} * (${count("vertices")} + 4)`);
const links = integers(`${WORDS.links} * (${count("vertices")} + 3)`);
const junctions = integers(count("junctions"));
const faces = { faces: integers(`${WORDS.face} * (${count("faces")} + 1)`), corners: integers(count("corners")) };
const crowds = integers(`${WORDS.crowd} * ${count("crowds")}`);
const quads = floats(`4 * (${count("vertices")} + 3)`);
const places = { anchors: quads, points: quads };
const frames = { normals: quads, slid: quads };
const settings = floats("23");
const terms = floats(`${WORDS.terms} * (${count("vertices")} + 3)`);
const net = { layout, vertices, ...faces, ...places, normals: quads, frame: floats("28") };
const cuts = {
  regions: integers("1"),
  cuts: integers(count("faces")),
  numbers: integers(`${count("vertices")} + 1`),
  batches: integers(`${count("faces")} / 512 + 4`),
};
const sides = integers("2 * triangleCount");
const starts = integers("2 * regionCount + 2");
const ofRegions = "3 * at(starts, 2 * regionCount)";

export const netKernels: Table = {
  countCubes: {
    file: "net/cubes",
    about: "Counts the cubes that a wall passes through, row by row, and returns their number.",
    parameters: { layout, ...runs, rows },
  },
  listCubes: {
    file: "net/cubes",
    about: "Lists those cubes, and marks in `hasGaps` the phases that stay apart from another at some site.",
    parameters: { layout, ...runs, ...cubes },
  },
  countSites: {
    file: "net/sites",
    about:
      "Counts the vertices and faces of the cubes. Returns the faces' corners, or 2³⁰ and more if they are too many.",
    parameters: { layout, ...cubes },
  },
  listSites: {
    file: "net/sites",
    about: "Makes those vertices and faces, and the links between the vertices.",
    parameters: { layout, ...cubes, vertices, anchors: quads, links, junctions, ...faces, crowds },
  },
  weighWalls: {
    file: "net/weights",
    about: "The normals of a net's walls, and the terms of a round of fairing.",
    parameters: { layout, settings, vertices, links, ...places, ...frames, samples: quads, terms },
  },
  restoreVolumes: {
    file: "net/volumes",
    about: "Raises the walls by what their labels lack of their volumes. Returns how many were over 2% off.",
    parameters: {
      layout,
      settings,
      vertices,
      ...faces,
      ...places,
      ...frames,
      terms,
      phaseCount: number,
      cells: floats("phaseCount"),
      sums: integers(`${WORDS.volumeSums} * phaseCount`),
    },
  },
  relaxWalls: {
    file: "net/fairing",
    about: "Some iterations of surface diffusion, on the heights of the vertices along their normals.",
    parameters: { layout, settings, links, terms, iterations: number },
  },
  moveWalls: {
    file: "net/fairing",
    about: "Moves the vertices to those heights.",
    parameters: { layout, settings, vertices, ...places, ...frames, terms },
  },
  fairJunctions: {
    file: "net/junctions",
    about: "Some iterations on the vertices where walls meet.",
    parameters: {
      layout,
      settings,
      vertices,
      links,
      junctions,
      ...places,
      ...frames,
      terms,
      motions: floats(`8 * ${count("junctions")}`),
      iterations: number,
    },
  },
  separateCrowds: {
    file: "net/crossings",
    about: "One pass over the cubes of several vertices. Returns how many had to draw back from a crossing.",
    parameters: { ...net, crowds, changed: integers(count("vertices")), pass: number },
  },
  cutFaces: {
    file: "net/triangles",
    about: "Chooses how each face is cut, and counts the points and simplices of the faces that bound some regions.",
    parameters: { ...net, ...cuts },
  },
  listSimplices: {
    file: "net/triangles",
    about: "Writes those points, and the triangles or in 2D the segments, with the regions on their sides.",
    parameters: {
      ...net,
      ...cuts,
      mirrors: number,
      placed: floats(`3 * ${count("points")}`),
      simplices: integers(`at(layout, 3) * ${count("simplices")}`),
      sides: integers(`2 * ${count("simplices")}`),
    },
  },
  countRegions: {
    file: "net/regions",
    about: "Counts the triangles of each region of a joint surface, and returns the sum.",
    parameters: { triangleCount: number, sides, regionCount: number, starts },
  },
  splitRegions: {
    file: "net/regions",
    about: "Writes the mesh of each region.",
    parameters: {
      vertexCount: number,
      vertices: floats("3 * vertexCount"),
      triangleCount: number,
      triangles: integers("3 * triangleCount"),
      sides,
      regionCount: number,
      starts,
      points: floats(ofRegions),
      corners: integers(ofRegions),
    },
  },
};
