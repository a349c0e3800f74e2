/** The kernels that work on the tiles near a boundary. */
import { channel, floats, integerChannel, integers, mask, number, type Table, tiles } from "./parameters.js";

const closestPoints = {
  boundary: mask,
  ranks: integers("slots(tiles) + 1"),
  records: floats("16 * at(ranks, slots(tiles))"),
};

export const bandKernels: Table = {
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
  sampleMedium: {
    file: "weighted/medium",
    about: `Gives each cell μ g, μ (f − ξ · ∇g) and μ at its closest point of the boundary, as means over a step, and no
      speed above \`fastest\`. Each of g, μ and f is row-major
      if its flag is set, and else a number of \`law\`, which also holds the vertices that ξ is made of.`,
    parameters: {
      tiles,
      u: channel,
      hasTension: number,
      tension: floats("cellsInBox(tiles) * hasTension"),
      hasMobility: number,
      mobility: floats("cellsInBox(tiles) * hasMobility"),
      hasForcing: number,
      forcing: floats("cellsInBox(tiles) * hasForcing"),
      vertices: number,
      law: floats("8 + 3 * vertices"),
      step: number,
      fastest: number,
      diffusivity: channel,
      speed: channel,
      mobilities: channel,
    },
  },
  weightedStage: {
    file: "weighted/curvature",
    about: `to += gain × (u + step × rate − to), within ±width, where rate = |∇u| (diffusivity × div ξ(∇u) − speed). Unless
      the medium \`varies\`, both come from \`law\`.`,
    parameters: {
      tiles,
      u: channel,
      to: channel,
      varies: number,
      diffusivity: channel,
      speed: channel,
      vertices: number,
      law: floats("8 + 3 * vertices"),
      step: number,
      gain: number,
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
};
