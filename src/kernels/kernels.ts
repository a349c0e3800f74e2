// Written by `npm run bindings` from src/kernels/table.ts.
import type { Floats, Integers } from "./block.js";

export interface Kernels {
  /**
   * to(i) = Σ taps[reach + t] · from(i + t) along one axis for t = −reach … reach, added to `to` if `accumulate`.
   */
  convolve(
    tiles: Integers,
    from: Floats,
    to: Floats,
    taps: Floats,
    reach: number,
    axis: number,
    accumulate: number,
  ): number;

  /**
   * Multiplies each mode of a dense block by a function of one entry of `tables` for each axis:
   * scale / (1 + their sum) if `resolvent`, and scale × their product otherwise.
   */
  scaleModes(tiles: Integers, modes: Floats, tables: Floats, scale: number, resolvent: number): number;

  /**
   * Sorts the cells by the sign of `u`, and returns how many tiles hold a zero.
   */
  split(tiles: Integers, u: Floats, inside: Integers, outside: Integers, zeroIsInside: number): number;

  /**
   * The cells of `side` within `radius` of a cell of `other`; with radius 0, those that share a face with one.
   */
  strip(tiles: Integers, side: Integers, other: Integers, to: Integers, radius: number): number;

  /**
   * The cells where |u| < width.
   */
  within(tiles: Integers, u: Floats, to: Integers, width: number): number;

  /**
   * to = (plus + minus) / 2, but `u` where the two differ only by rounding and in sign.
   */
  average(tiles: Integers, plus: Floats, minus: Floats, u: Floats, to: Floats): number;

  /**
   * to = a + wb (b − a) + wc (c − a) + wd (d − a), within ±width. Written so, it is exact where the four agree, as they
   * do far from the boundary.
   */
  combine(
    tiles: Integers,
    a: Floats,
    b: Floats,
    c: Floats,
    d: Floats,
    to: Floats,
    wb: number,
    wc: number,
    wd: number,
    width: number,
  ): number;

  /**
   * The min-plus convolution with a cone. At each target i, with sign = ±1 and values clamped to ±band,
   * sign · to(i) = min over the sources j of its layer of sign · from(j) + |i − j|.
   * If `track`, argmins(i) is that j, or −1 where the band is reached.
   */
  minPlusByTree(
    tiles: Integers,
    from: Floats,
    sources: Integers,
    to: Floats,
    targets: Integers,
    argmins: Integers,
    sign: number,
    band: number,
    track: number,
  ): number;

  /**
   * The same convolution, with the sources clamped to −depth, by a `table` of admissible offsets and the `places`
   * of the tiles in its windows (see operators/offsets).
   */
  minPlusByOffsets(
    tiles: Integers,
    table: Integers,
    places: Integers,
    from: Floats,
    sources: Integers,
    to: Floats,
    targets: Integers,
    sign: number,
    depth: number,
    band: number,
  ): number;

  /**
   * For each cell of `boundary`, the closest point of the zero set of the cubic interpolant of `u`, with the normal
   * and the shape operator there. `ranks` says where each slot's `records` start. Returns how many cannot be trusted.
   */
  findClosestPoints(tiles: Integers, u: Floats, boundary: Integers, ranks: Integers, records: Floats): number;

  /**
   * Off the boundary, u = the distance to the quadric at the closest point of the cell's argmin. Where that is not
   * trusted, u stays if |u| < keep, and becomes `bounds` otherwise. Every cell ends on the side that `inside` gives it.
   */
  measureToQuadrics(
    tiles: Integers,
    u: Floats,
    bounds: Floats,
    argmins: Integers,
    inside: Integers,
    boundary: Integers,
    ranks: Integers,
    records: Floats,
    keep: number,
    band: number,
  ): number;

  /**
   * to = erf(scale × u) where |u| < edge, and ±1 elsewhere, far tiles included.
   */
  toProfile(tiles: Integers, u: Floats, to: Floats, terms: Floats, scale: number, edge: number): number;

  /**
   * to = scale × erf⁻¹(profile) where |profile| < edge, and ±width elsewhere, far tiles included.
   */
  fromProfile(
    tiles: Integers,
    profile: Floats,
    to: Floats,
    terms: Floats,
    scale: number,
    edge: number,
    width: number,
  ): number;

  /**
   * Gives each cell μ g, μ (f − ξ · ∇g) and μ at its closest point of the boundary, as means over a step, and no
   * speed above `fastest`. Each of g, μ and f is row-major
   * if its flag is set, and else a number of `law`, which also holds the vertices that ξ is made of.
   */
  sampleMedium(
    tiles: Integers,
    u: Floats,
    hasTension: number,
    tension: Floats,
    hasMobility: number,
    mobility: Floats,
    hasForcing: number,
    forcing: Floats,
    vertices: number,
    law: Floats,
    step: number,
    fastest: number,
    diffusivity: Floats,
    speed: Floats,
    mobilities: Floats,
  ): number;

  /**
   * to += gain × (u + step × rate − to), within ±width, where rate = |∇u| (diffusivity × div ξ(∇u) − speed). Unless
   * the medium `varies`, both come from `law`.
   */
  weightedStage(
    tiles: Integers,
    u: Floats,
    to: Floats,
    varies: number,
    diffusivity: Floats,
    speed: Floats,
    vertices: number,
    law: Floats,
    step: number,
    gain: number,
    width: number,
  ): number;

  /**
   * u = −margin where a cell's phase is the slot's layer, and margin elsewhere. Both cover the box, tile by tile.
   */
  selectPhase(tiles: Integers, phase: Integers, margin: Floats, u: Floats): number;

  /**
   * to = from × `inside` where it is negative, and from × `outside` elsewhere, far tiles included.
   */
  leakyRamp(tiles: Integers, from: Floats, to: Floats, inside: number, outside: number): number;

  /**
   * Each layer scores u − multipliers[layer] at its cells, and the lowest score is the best. For each tile of the box,
   * `scores` holds three rows of 64: that of the cell's own phase, of its best challenger, and of the runner-up.
   */
  score(
    tiles: Integers,
    u: Floats,
    multipliers: Floats,
    phase: Integers,
    scores: Floats,
    challengers: Integers,
  ): number;

  /**
   * Four findings for each chunk of a slab of a partition: its faces between phases, its thinnest part, and the largest rate
   * and drift of its boundaries. See flows/multiphase/profile/survey.ts.
   */
  surveyTiles(
    layout: Integers,
    before: Integers,
    here: Integers,
    after: Integers,
    settings: Floats,
    traits: Floats,
    paces: Floats,
    findings: Floats,
  ): number;

  /**
   * For each chunk of a slab of a partition (see flows/multiphase/profile/slabs.ts), the bounding box of every phase that holds
   * a cell within the kernel's reach. Returns the most boxes that a chunk has, which may be more than there is room for.
   */
  boundPhases(layout: Integers, before: Integers, here: Integers, after: Integers, boxes: Integers): number;

  /**
   * One step of the narrow profile on those chunks, into the slab `to`: see flows/multiphase/profile/step.ts. It keeps the
   * `counts` of the phases' cells up to date.
   */
  advancePhases(
    layout: Integers,
    before: Integers,
    here: Integers,
    after: Integers,
    boxes: Integers,
    settings: Floats,
    traits: Floats,
    pairs: Floats,
    paces: Floats,
    to: Integers,
    counts: Integers,
  ): number;

  /**
   * Copies the records of those chunks from one block of their slab to another.
   */
  copyChunks(layout: Integers, from: Integers, to: Integers): number;

  /**
   * Filters a box of `slabs` × `length` × `stride` floats along its middle axis, in place, between mirrors. `taps` has the
   * weights from the centre outward.
   */
  blurAxis(values: Floats, taps: Floats, reach: number, slabs: number, length: number, stride: number): number;

  /**
   * For each cell, the exact distance from its centre to the nearest cell (as a box) with another id, at most `band`. Ids
   * have 1 or 4 bytes. If `hair` is positive they are a mask, whose cells get a distance of at most −hair.
   */
  distanceToEdge(box: Integers, ids: Integers, to: Floats, band: number, hair: number): number;

  /**
   * Gives every cell the number of its nearest site. At first each site is named by its own cell, counting from 1, and
   * the other cells hold 0. `positions` holds the sites' coordinates in cells, as doubles.
   */
  spreadSites(box: Integers, sites: Integers, positions: Integers, count: number): number;

  /**
   * The signed distance to where floats or doubles pass through a level, within ±band and at most −hair below it. No point of a
   * plane is further than `gap` from a crossing of an edge. `flags` and `sites` are room to work in.
   */
  distanceToLevel(
    box: Integers,
    values: Integers,
    flags: Integers,
    sites: Integers,
    to: Floats,
    level: number,
    band: number,
    gap: number,
    hair: number,
  ): number;

  /**
   * Returns the number of bodies where floats or doubles are negative, and uses them up. `sums` gets two doubles: the volume and
   * the surface, each over the volume of a cell.
   */
  measureShape(box: Integers, values: Integers, flags: Integers, sums: Integers): number;

  /**
   * The surface around the negative values. `world` is 12 doubles: an origin, and the steps along x, y and z. `cases` has 16 words
   * for each kind of cube: its triangles' edges, and then −1. `counts` says how many vertices and corners of triangles there is room
   * for, and afterwards how many the surface has.
   */
  marchCubes(
    box: Integers,
    values: Integers,
    world: Integers,
    cases: Integers,
    counts: Integers,
    vertices: Floats,
    triangles: Integers,
  ): number;

  /**
   * Counts the cubes that a wall passes through, row by row, and returns their number.
   */
  countCubes(layout: Integers, runRows: Integers, starts: Integers, phases: Integers, rows: Integers): number;

  /**
   * Lists those cubes, and marks in `hasGaps` the phases that stay apart from another at some site.
   */
  listCubes(
    layout: Integers,
    runRows: Integers,
    starts: Integers,
    phases: Integers,
    rows: Integers,
    cases: Integers,
    cubes: Integers,
    hasGaps: Integers,
  ): number;

  /**
   * Counts the vertices and faces of the cubes. Returns the faces' corners, or 2³⁰ and more if they are too many.
   */
  countSites(layout: Integers, rows: Integers, cases: Integers, cubes: Integers, hasGaps: Integers): number;

  /**
   * Makes those vertices and faces, and the links between the vertices.
   */
  listSites(
    layout: Integers,
    rows: Integers,
    cases: Integers,
    cubes: Integers,
    hasGaps: Integers,
    vertices: Integers,
    anchors: Floats,
    links: Integers,
    junctions: Integers,
    faces: Integers,
    corners: Integers,
    crowds: Integers,
  ): number;

  /**
   * The normals of a net's walls, and the terms of a round of fairing.
   */
  weighWalls(
    layout: Integers,
    settings: Floats,
    vertices: Integers,
    links: Integers,
    anchors: Floats,
    points: Floats,
    normals: Floats,
    slid: Floats,
    samples: Floats,
    terms: Floats,
  ): number;

  /**
   * Raises the walls by what their labels lack of their volumes. Returns how many were over 2% off.
   */
  restoreVolumes(
    layout: Integers,
    settings: Floats,
    vertices: Integers,
    faces: Integers,
    corners: Integers,
    anchors: Floats,
    points: Floats,
    normals: Floats,
    slid: Floats,
    terms: Floats,
    phaseCount: number,
    cells: Floats,
    sums: Integers,
  ): number;

  /**
   * Some iterations of surface diffusion, on the heights of the vertices along their normals.
   */
  relaxWalls(layout: Integers, settings: Floats, links: Integers, terms: Floats, iterations: number): number;

  /**
   * Moves the vertices to those heights.
   */
  moveWalls(
    layout: Integers,
    settings: Floats,
    vertices: Integers,
    anchors: Floats,
    points: Floats,
    normals: Floats,
    slid: Floats,
    terms: Floats,
  ): number;

  /**
   * Some iterations on the vertices where walls meet.
   */
  fairJunctions(
    layout: Integers,
    settings: Floats,
    vertices: Integers,
    links: Integers,
    junctions: Integers,
    anchors: Floats,
    points: Floats,
    normals: Floats,
    slid: Floats,
    terms: Floats,
    motions: Floats,
    iterations: number,
  ): number;

  /**
   * One pass over the cubes of several vertices. Returns how many had to draw back from a crossing.
   */
  separateCrowds(
    layout: Integers,
    vertices: Integers,
    faces: Integers,
    corners: Integers,
    anchors: Floats,
    points: Floats,
    normals: Floats,
    frame: Floats,
    crowds: Integers,
    changed: Integers,
    pass: number,
  ): number;

  /**
   * Chooses how each face is cut, and counts the points and simplices of the faces that bound some regions.
   */
  cutFaces(
    layout: Integers,
    vertices: Integers,
    faces: Integers,
    corners: Integers,
    anchors: Floats,
    points: Floats,
    normals: Floats,
    frame: Floats,
    regions: Integers,
    cuts: Integers,
    numbers: Integers,
    batches: Integers,
  ): number;

  /**
   * Writes those points, and the triangles or in 2D the segments, with the regions on their sides.
   */
  listSimplices(
    layout: Integers,
    vertices: Integers,
    faces: Integers,
    corners: Integers,
    anchors: Floats,
    points: Floats,
    normals: Floats,
    frame: Floats,
    regions: Integers,
    cuts: Integers,
    numbers: Integers,
    batches: Integers,
    mirrors: number,
    placed: Floats,
    simplices: Integers,
    sides: Integers,
  ): number;

  /**
   * Counts the triangles of each region of a joint surface, and returns the sum.
   */
  countRegions(triangleCount: number, sides: Integers, regionCount: number, starts: Integers): number;

  /**
   * Writes the mesh of each region.
   */
  splitRegions(
    vertexCount: number,
    vertices: Floats,
    triangleCount: number,
    triangles: Integers,
    sides: Integers,
    regionCount: number,
    starts: Integers,
    points: Floats,
    corners: Integers,
  ): number;
}

export const kernelNames = [
  "convolve",
  "scaleModes",
  "split",
  "strip",
  "within",
  "average",
  "combine",
  "minPlusByTree",
  "minPlusByOffsets",
  "findClosestPoints",
  "measureToQuadrics",
  "toProfile",
  "fromProfile",
  "sampleMedium",
  "weightedStage",
  "selectPhase",
  "leakyRamp",
  "score",
  "surveyTiles",
  "boundPhases",
  "advancePhases",
  "copyChunks",
  "blurAxis",
  "distanceToEdge",
  "spreadSites",
  "distanceToLevel",
  "measureShape",
  "marchCubes",
  "countCubes",
  "listCubes",
  "countSites",
  "listSites",
  "weighWalls",
  "restoreVolumes",
  "relaxWalls",
  "moveWalls",
  "fairJunctions",
  "separateCrowds",
  "cutFaces",
  "listSimplices",
  "countRegions",
  "splitRegions",
] as const;
