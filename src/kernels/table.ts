/**
 * Every kernel: what it computes, and what it takes. `npm run bindings` writes from this table the interface in
 * kernels.ts, and the entry points with their length checks in native/ and assembly/.
 *
 * Most kernels work on tiles of 64 cells, which a block of `tiles` describes (see band/tiles.ts). A channel holds 64
 * values for each slot of that block, and a mask 64 bits. Flags are passed as 0 or 1.
 */
export interface Parameter {
  readonly type: "tiles" | "floats" | "integers" | "mask" | "number";
  /**
   * The least length of a block, as an expression that C++ and AssemblyScript both understand. It may use the numbers,
   * the blocks before it, and the functions of lengths.h and lengths.ts.
   */
  readonly length?: string;
}

export interface Kernel {
  readonly file: string;
  readonly about: string;
  readonly parameters: Readonly<Record<string, Parameter>>;
}

const number: Parameter = { type: "number" };
const floats = (length: string): Parameter => ({ type: "floats", length });
const integers = (length: string): Parameter => ({ type: "integers", length });
const tiles: Parameter = { type: "tiles", length: "tilesLength(tiles)" };
const mask: Parameter = { type: "mask", length: "2 * slots(tiles)" };
const channel = floats("64 * slots(tiles)");
const integerChannel = integers("64 * slots(tiles)");
const closestPoints = {
  boundary: mask,
  ranks: integers("slots(tiles) + 1"),
  records: floats("16 * at(ranks, slots(tiles))"),
};
const perVertex = floats("4 * count");
const walls = {
  starts: integers("count + 1"),
  rings: integers("at(starts, count)"),
  settings: floats("24"),
  anchors: perVertex,
  points: perVertex,
  normals: perVertex,
  spare: perVertex,
  terms: perVertex,
  count: number,
};

const slab = (name: number): Parameter => integers(`slabLength(layout, ${name})`);
const partition = {
  layout: integers("32 + 8 * at(layout, 0)"),
  before: slab(0),
  here: slab(1),
  after: slab(2),
  boxes: integers("10 * at(layout, 0) * at(layout, 1)"),
};

/** A dense box, which dense.ts describes. Blocks of integers also carry its bytes and its doubles. */
const box = integers("32");
const values = integers("(cellsInBox(box) * at(box, 2)) / 4");
const flags = integers("cellsInBox(box) / 4");

export const table: Readonly<Record<string, Kernel>> = {
  convolve: {
    file: "convolve",
    about:
      "to(i) = Σ taps[reach + t] · from(i + t) along one axis for t = −reach … reach, added to `to` if `accumulate`.",
    parameters: {
      tiles,
      from: channel,
      to: channel,
      taps: floats("2 * reach + 1"),
      reach: number,
      axis: number,
      accumulate: number,
    },
  },
  scaleModes: {
    file: "modes",
    about: `Multiplies each mode of a dense block by a function of one entry of \`tables\` for each axis:
      scale / (1 + their sum) if \`resolvent\`, and scale × their product otherwise.`,
    parameters: {
      tiles,
      modes: floats("cellsInBox(tiles)"),
      tables: floats("sumOfSides(tiles)"),
      scale: number,
      resolvent: number,
    },
  },
  split: {
    file: "sides",
    about: "Sorts the cells by the sign of `u`, and returns how many tiles hold a zero.",
    parameters: { tiles, u: channel, inside: mask, outside: mask, zeroIsInside: number },
  },
  strip: {
    file: "sides",
    about: "The cells of `side` within `radius` of a cell of `other`; with radius 0, those that share a face with one.",
    parameters: { tiles, side: mask, other: mask, to: mask, radius: number },
  },
  within: {
    file: "sides",
    about: "The cells where |u| < width.",
    parameters: { tiles, u: channel, to: mask, width: number },
  },
  average: {
    file: "sides",
    about: "to = (plus + minus) / 2, but `u` where the two differ only by rounding and in sign.",
    parameters: { tiles, plus: channel, minus: channel, u: channel, to: channel },
  },
  combine: {
    file: "sides",
    about: `to = a + wb (b − a) + wc (c − a) + wd (d − a), within ±width. Written so, it is exact where the four agree, as they
      do far from the boundary.`,
    parameters: {
      tiles,
      a: channel,
      b: channel,
      c: channel,
      d: channel,
      to: channel,
      wb: number,
      wc: number,
      wd: number,
      width: number,
    },
  },
  minPlusByTree: {
    file: "min_plus_tree",
    about: `The min-plus convolution with a cone. At each target i, with sign = ±1 and values clamped to ±band,
      sign · to(i) = min over the sources j of its layer of sign · from(j) + |i − j|.
      If \`track\`, argmins(i) is that j, or −1 where the band is reached.`,
    parameters: {
      tiles,
      from: channel,
      sources: mask,
      to: channel,
      targets: mask,
      argmins: integers("64 * slots(tiles) * track"),
      sign: number,
      band: number,
      track: number,
    },
  },
  minPlusByOffsets: {
    file: "min_plus_offsets",
    about: `The same convolution, with the sources clamped to −depth, by a \`table\` of admissible offsets and the \`places\`
      of the tiles in its windows (see operators/offsets).`,
    parameters: {
      tiles,
      table: integers("at(table, 2)"),
      places: integers("3 * at(places, 0) + 1"),
      from: channel,
      sources: mask,
      to: channel,
      targets: mask,
      sign: number,
      depth: number,
      band: number,
    },
  },
  findClosestPoints: {
    file: "closest_points",
    about: `For each cell of \`boundary\`, the closest point of the zero set of the cubic interpolant of \`u\`, with the normal
      and the shape operator there. \`ranks\` says where each slot's \`records\` start. Returns how many cannot be trusted.`,
    parameters: { tiles, u: channel, ...closestPoints },
  },
  measureToQuadrics: {
    file: "closest_points",
    about: `Off the boundary, u = the distance to the quadric at the closest point of the cell's argmin. Where that is not
      trusted, u stays if |u| < keep, and becomes \`bounds\` otherwise. Every cell ends on the side that \`inside\` gives it.`,
    parameters: {
      tiles,
      u: channel,
      bounds: channel,
      argmins: integerChannel,
      inside: mask,
      ...closestPoints,
      keep: number,
      band: number,
    },
  },
  toProfile: {
    file: "profile",
    about: "to = erf(scale × u) where |u| < edge, and ±1 elsewhere, far tiles included.",
    parameters: { tiles, u: channel, to: channel, terms: floats("8"), scale: number, edge: number },
  },
  fromProfile: {
    file: "profile",
    about: "to = scale × erf⁻¹(profile) where |profile| < edge, and ±width elsewhere, far tiles included.",
    parameters: {
      tiles,
      profile: channel,
      to: channel,
      terms: floats("8"),
      scale: number,
      edge: number,
      width: number,
    },
  },
  selectPhase: {
    file: "phases",
    about:
      "u = −margin where a cell's phase is the slot's layer, and margin elsewhere. Both cover the box, tile by tile.",
    parameters: {
      tiles,
      phase: integers("64 * tilesInBox(tiles)"),
      margin: floats("64 * tilesInBox(tiles)"),
      u: channel,
    },
  },
  leakyRamp: {
    file: "phases",
    about: "to = from × `inside` where it is negative, and from × `outside` elsewhere, far tiles included.",
    parameters: { tiles, from: channel, to: channel, inside: number, outside: number },
  },
  score: {
    file: "phases",
    about: `Each layer scores u − multipliers[layer] at its cells, and the lowest score is the best. For each tile of the box,
      \`scores\` holds three rows of 64: that of the cell's own phase, of its best challenger, and of the runner-up.`,
    parameters: {
      tiles,
      u: channel,
      multipliers: floats("layers(tiles)"),
      phase: integers("64 * tilesInBox(tiles)"),
      scores: floats("192 * tilesInBox(tiles)"),
      challengers: integers("64 * tilesInBox(tiles)"),
    },
  },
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
  weighWalls: {
    file: "fairing",
    about: "The normals of a net's walls, and the terms of their fairing: see surface/fairing.ts.",
    parameters: walls,
  },
  fairWalls: { file: "fairing", about: "One iteration of that fairing.", parameters: walls },
};
