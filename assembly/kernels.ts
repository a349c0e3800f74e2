// Written by `npm run bindings` from src/kernels/table.ts.
import * as blur_ from "./blur";
import * as closest_points_ from "./closest_points";
import * as convolve_ from "./convolve";
import * as cubes_ from "./cubes";
import {
  at,
  cellsInBox,
  layers,
  requireLength,
  slabLength,
  slots,
  sumOfSides,
  tilesInBox,
  tilesLength,
} from "./lengths";
import * as level_distance_ from "./level_distance";
import * as lower_envelope_ from "./lower_envelope";
import * as measure_ from "./measure";
import * as min_plus_offsets_ from "./min_plus_offsets";
import * as min_plus_tree_ from "./min_plus_tree";
import * as modes_ from "./modes";
import * as net_crossings_ from "./net/crossings";
import * as net_cubes_ from "./net/cubes";
import * as net_fairing_ from "./net/fairing";
import * as net_junctions_ from "./net/junctions";
import * as net_regions_ from "./net/regions";
import * as net_sites_ from "./net/sites";
import * as net_triangles_ from "./net/triangles";
import * as net_volumes_ from "./net/volumes";
import * as net_weights_ from "./net/weights";
import * as partition_step_ from "./partition/step";
import * as partition_survey_ from "./partition/survey";
import * as partition_window_ from "./partition/window";
import * as phases_ from "./phases";
import { Floats, Integers } from "./pointer";
import * as profile_ from "./profile";
import * as sides_ from "./sides";
import { Mask } from "./tiles";
import * as weighted_curvature_ from "./weighted/curvature";
import * as weighted_medium_ from "./weighted/medium";

export function convolve(
  tiles: Integers,
  from: Floats,
  to: Floats,
  taps: Floats,
  reach: f64,
  axis: f64,
  accumulate: f64,
): f64 {
  requireLength(tiles, tilesLength(tiles), "convolve: tiles is too short");
  requireLength(from, 64 * slots(tiles), "convolve: from is too short");
  requireLength(to, 64 * slots(tiles), "convolve: to is too short");
  requireLength(taps, 2 * reach + 1, "convolve: taps is too short");
  return convolve_.convolve(tiles, from, to, taps, reach, axis, accumulate);
}

export function scaleModes(tiles: Integers, modes: Floats, tables: Floats, scale: f64, resolvent: f64): f64 {
  requireLength(tiles, tilesLength(tiles), "scaleModes: tiles is too short");
  requireLength(modes, cellsInBox(tiles), "scaleModes: modes is too short");
  requireLength(tables, sumOfSides(tiles), "scaleModes: tables is too short");
  return modes_.scaleModes(tiles, modes, tables, scale, resolvent);
}

export function split(tiles: Integers, u: Floats, inside: Integers, outside: Integers, zeroIsInside: f64): f64 {
  requireLength(tiles, tilesLength(tiles), "split: tiles is too short");
  requireLength(u, 64 * slots(tiles), "split: u is too short");
  requireLength(inside, 2 * slots(tiles), "split: inside is too short");
  requireLength(outside, 2 * slots(tiles), "split: outside is too short");
  return sides_.split(tiles, u, changetype<Mask>(inside), changetype<Mask>(outside), zeroIsInside);
}

export function strip(tiles: Integers, side: Integers, other: Integers, to: Integers, radius: f64): f64 {
  requireLength(tiles, tilesLength(tiles), "strip: tiles is too short");
  requireLength(side, 2 * slots(tiles), "strip: side is too short");
  requireLength(other, 2 * slots(tiles), "strip: other is too short");
  requireLength(to, 2 * slots(tiles), "strip: to is too short");
  return sides_.strip(tiles, changetype<Mask>(side), changetype<Mask>(other), changetype<Mask>(to), radius);
}

export function within(tiles: Integers, u: Floats, to: Integers, width: f64): f64 {
  requireLength(tiles, tilesLength(tiles), "within: tiles is too short");
  requireLength(u, 64 * slots(tiles), "within: u is too short");
  requireLength(to, 2 * slots(tiles), "within: to is too short");
  return sides_.within(tiles, u, changetype<Mask>(to), width);
}

export function average(tiles: Integers, plus: Floats, minus: Floats, u: Floats, to: Floats): f64 {
  requireLength(tiles, tilesLength(tiles), "average: tiles is too short");
  requireLength(plus, 64 * slots(tiles), "average: plus is too short");
  requireLength(minus, 64 * slots(tiles), "average: minus is too short");
  requireLength(u, 64 * slots(tiles), "average: u is too short");
  requireLength(to, 64 * slots(tiles), "average: to is too short");
  return sides_.average(tiles, plus, minus, u, to);
}

export function combine(
  tiles: Integers,
  a: Floats,
  b: Floats,
  c: Floats,
  d: Floats,
  to: Floats,
  wb: f64,
  wc: f64,
  wd: f64,
  width: f64,
): f64 {
  requireLength(tiles, tilesLength(tiles), "combine: tiles is too short");
  requireLength(a, 64 * slots(tiles), "combine: a is too short");
  requireLength(b, 64 * slots(tiles), "combine: b is too short");
  requireLength(c, 64 * slots(tiles), "combine: c is too short");
  requireLength(d, 64 * slots(tiles), "combine: d is too short");
  requireLength(to, 64 * slots(tiles), "combine: to is too short");
  return sides_.combine(tiles, a, b, c, d, to, wb, wc, wd, width);
}

export function minPlusByTree(
  tiles: Integers,
  from: Floats,
  sources: Integers,
  to: Floats,
  targets: Integers,
  argmins: Integers,
  sign: f64,
  band: f64,
  track: f64,
): f64 {
  requireLength(tiles, tilesLength(tiles), "minPlusByTree: tiles is too short");
  requireLength(from, 64 * slots(tiles), "minPlusByTree: from is too short");
  requireLength(sources, 2 * slots(tiles), "minPlusByTree: sources is too short");
  requireLength(to, 64 * slots(tiles), "minPlusByTree: to is too short");
  requireLength(targets, 2 * slots(tiles), "minPlusByTree: targets is too short");
  requireLength(argmins, 64 * slots(tiles) * track, "minPlusByTree: argmins is too short");
  return min_plus_tree_.minPlusByTree(
    tiles,
    from,
    changetype<Mask>(sources),
    to,
    changetype<Mask>(targets),
    argmins,
    sign,
    band,
    track,
  );
}

export function minPlusByOffsets(
  tiles: Integers,
  table: Integers,
  places: Integers,
  from: Floats,
  sources: Integers,
  to: Floats,
  targets: Integers,
  sign: f64,
  depth: f64,
  band: f64,
): f64 {
  requireLength(tiles, tilesLength(tiles), "minPlusByOffsets: tiles is too short");
  requireLength(table, at(table, 2), "minPlusByOffsets: table is too short");
  requireLength(places, 3 * at(places, 0) + 1, "minPlusByOffsets: places is too short");
  requireLength(from, 64 * slots(tiles), "minPlusByOffsets: from is too short");
  requireLength(sources, 2 * slots(tiles), "minPlusByOffsets: sources is too short");
  requireLength(to, 64 * slots(tiles), "minPlusByOffsets: to is too short");
  requireLength(targets, 2 * slots(tiles), "minPlusByOffsets: targets is too short");
  return min_plus_offsets_.minPlusByOffsets(
    tiles,
    table,
    places,
    from,
    changetype<Mask>(sources),
    to,
    changetype<Mask>(targets),
    sign,
    depth,
    band,
  );
}

export function findClosestPoints(
  tiles: Integers,
  u: Floats,
  boundary: Integers,
  ranks: Integers,
  records: Floats,
): f64 {
  requireLength(tiles, tilesLength(tiles), "findClosestPoints: tiles is too short");
  requireLength(u, 64 * slots(tiles), "findClosestPoints: u is too short");
  requireLength(boundary, 2 * slots(tiles), "findClosestPoints: boundary is too short");
  requireLength(ranks, slots(tiles) + 1, "findClosestPoints: ranks is too short");
  requireLength(records, 16 * at(ranks, slots(tiles)), "findClosestPoints: records is too short");
  return closest_points_.findClosestPoints(tiles, u, changetype<Mask>(boundary), ranks, records);
}

export function measureToQuadrics(
  tiles: Integers,
  u: Floats,
  bounds: Floats,
  argmins: Integers,
  inside: Integers,
  boundary: Integers,
  ranks: Integers,
  records: Floats,
  keep: f64,
  band: f64,
): f64 {
  requireLength(tiles, tilesLength(tiles), "measureToQuadrics: tiles is too short");
  requireLength(u, 64 * slots(tiles), "measureToQuadrics: u is too short");
  requireLength(bounds, 64 * slots(tiles), "measureToQuadrics: bounds is too short");
  requireLength(argmins, 64 * slots(tiles), "measureToQuadrics: argmins is too short");
  requireLength(inside, 2 * slots(tiles), "measureToQuadrics: inside is too short");
  requireLength(boundary, 2 * slots(tiles), "measureToQuadrics: boundary is too short");
  requireLength(ranks, slots(tiles) + 1, "measureToQuadrics: ranks is too short");
  requireLength(records, 16 * at(ranks, slots(tiles)), "measureToQuadrics: records is too short");
  return closest_points_.measureToQuadrics(
    tiles,
    u,
    bounds,
    argmins,
    changetype<Mask>(inside),
    changetype<Mask>(boundary),
    ranks,
    records,
    keep,
    band,
  );
}

export function toProfile(tiles: Integers, u: Floats, to: Floats, terms: Floats, scale: f64, edge: f64): f64 {
  requireLength(tiles, tilesLength(tiles), "toProfile: tiles is too short");
  requireLength(u, 64 * slots(tiles), "toProfile: u is too short");
  requireLength(to, 64 * slots(tiles), "toProfile: to is too short");
  requireLength(terms, 8, "toProfile: terms is too short");
  return profile_.toProfile(tiles, u, to, terms, scale, edge);
}

export function fromProfile(
  tiles: Integers,
  profile: Floats,
  to: Floats,
  terms: Floats,
  scale: f64,
  edge: f64,
  width: f64,
): f64 {
  requireLength(tiles, tilesLength(tiles), "fromProfile: tiles is too short");
  requireLength(profile, 64 * slots(tiles), "fromProfile: profile is too short");
  requireLength(to, 64 * slots(tiles), "fromProfile: to is too short");
  requireLength(terms, 8, "fromProfile: terms is too short");
  return profile_.fromProfile(tiles, profile, to, terms, scale, edge, width);
}

export function sampleMedium(
  tiles: Integers,
  u: Floats,
  hasTension: f64,
  tension: Floats,
  hasMobility: f64,
  mobility: Floats,
  hasForcing: f64,
  forcing: Floats,
  vertices: f64,
  law: Floats,
  step: f64,
  fastest: f64,
  diffusivity: Floats,
  speed: Floats,
  mobilities: Floats,
): f64 {
  requireLength(tiles, tilesLength(tiles), "sampleMedium: tiles is too short");
  requireLength(u, 64 * slots(tiles), "sampleMedium: u is too short");
  requireLength(tension, cellsInBox(tiles) * hasTension, "sampleMedium: tension is too short");
  requireLength(mobility, cellsInBox(tiles) * hasMobility, "sampleMedium: mobility is too short");
  requireLength(forcing, cellsInBox(tiles) * hasForcing, "sampleMedium: forcing is too short");
  requireLength(law, 8 + 3 * vertices, "sampleMedium: law is too short");
  requireLength(diffusivity, 64 * slots(tiles), "sampleMedium: diffusivity is too short");
  requireLength(speed, 64 * slots(tiles), "sampleMedium: speed is too short");
  requireLength(mobilities, 64 * slots(tiles), "sampleMedium: mobilities is too short");
  return weighted_medium_.sampleMedium(
    tiles,
    u,
    hasTension,
    tension,
    hasMobility,
    mobility,
    hasForcing,
    forcing,
    vertices,
    law,
    step,
    fastest,
    diffusivity,
    speed,
    mobilities,
  );
}

export function weightedStage(
  tiles: Integers,
  u: Floats,
  to: Floats,
  varies: f64,
  diffusivity: Floats,
  speed: Floats,
  vertices: f64,
  law: Floats,
  step: f64,
  gain: f64,
  width: f64,
): f64 {
  requireLength(tiles, tilesLength(tiles), "weightedStage: tiles is too short");
  requireLength(u, 64 * slots(tiles), "weightedStage: u is too short");
  requireLength(to, 64 * slots(tiles), "weightedStage: to is too short");
  requireLength(diffusivity, 64 * slots(tiles), "weightedStage: diffusivity is too short");
  requireLength(speed, 64 * slots(tiles), "weightedStage: speed is too short");
  requireLength(law, 8 + 3 * vertices, "weightedStage: law is too short");
  return weighted_curvature_.weightedStage(tiles, u, to, varies, diffusivity, speed, vertices, law, step, gain, width);
}

export function selectPhase(tiles: Integers, phase: Integers, margin: Floats, u: Floats): f64 {
  requireLength(tiles, tilesLength(tiles), "selectPhase: tiles is too short");
  requireLength(phase, 64 * tilesInBox(tiles), "selectPhase: phase is too short");
  requireLength(margin, 64 * tilesInBox(tiles), "selectPhase: margin is too short");
  requireLength(u, 64 * slots(tiles), "selectPhase: u is too short");
  return phases_.selectPhase(tiles, phase, margin, u);
}

export function leakyRamp(tiles: Integers, from: Floats, to: Floats, inside: f64, outside: f64): f64 {
  requireLength(tiles, tilesLength(tiles), "leakyRamp: tiles is too short");
  requireLength(from, 64 * slots(tiles), "leakyRamp: from is too short");
  requireLength(to, 64 * slots(tiles), "leakyRamp: to is too short");
  return phases_.leakyRamp(tiles, from, to, inside, outside);
}

export function score(
  tiles: Integers,
  u: Floats,
  multipliers: Floats,
  phase: Integers,
  scores: Floats,
  challengers: Integers,
): f64 {
  requireLength(tiles, tilesLength(tiles), "score: tiles is too short");
  requireLength(u, 64 * slots(tiles), "score: u is too short");
  requireLength(multipliers, layers(tiles), "score: multipliers is too short");
  requireLength(phase, 64 * tilesInBox(tiles), "score: phase is too short");
  requireLength(scores, 192 * tilesInBox(tiles), "score: scores is too short");
  requireLength(challengers, 64 * tilesInBox(tiles), "score: challengers is too short");
  return phases_.score(tiles, u, multipliers, phase, scores, challengers);
}

export function surveyTiles(
  layout: Integers,
  before: Integers,
  here: Integers,
  after: Integers,
  settings: Floats,
  traits: Floats,
  paces: Floats,
  findings: Floats,
): f64 {
  requireLength(layout, 32 + 8 * at(layout, 0), "surveyTiles: layout is too short");
  requireLength(before, slabLength(layout, 0), "surveyTiles: before is too short");
  requireLength(here, slabLength(layout, 1), "surveyTiles: here is too short");
  requireLength(after, slabLength(layout, 2), "surveyTiles: after is too short");
  requireLength(settings, 5, "surveyTiles: settings is too short");
  requireLength(traits, 4 * at(layout, 2), "surveyTiles: traits is too short");
  requireLength(paces, at(layout, 15) * (slabLength(layout, 1) / 6 + 16), "surveyTiles: paces is too short");
  requireLength(findings, 4 * at(layout, 0), "surveyTiles: findings is too short");
  return partition_survey_.surveyTiles(layout, before, here, after, settings, traits, paces, findings);
}

export function boundPhases(layout: Integers, before: Integers, here: Integers, after: Integers, boxes: Integers): f64 {
  requireLength(layout, 32 + 8 * at(layout, 0), "boundPhases: layout is too short");
  requireLength(before, slabLength(layout, 0), "boundPhases: before is too short");
  requireLength(here, slabLength(layout, 1), "boundPhases: here is too short");
  requireLength(after, slabLength(layout, 2), "boundPhases: after is too short");
  requireLength(boxes, 10 * at(layout, 0) * at(layout, 1), "boundPhases: boxes is too short");
  return partition_window_.boundPhases(layout, before, here, after, boxes);
}

export function advancePhases(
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
): f64 {
  requireLength(layout, 32 + 8 * at(layout, 0), "advancePhases: layout is too short");
  requireLength(before, slabLength(layout, 0), "advancePhases: before is too short");
  requireLength(here, slabLength(layout, 1), "advancePhases: here is too short");
  requireLength(after, slabLength(layout, 2), "advancePhases: after is too short");
  requireLength(boxes, 10 * at(layout, 0) * at(layout, 1), "advancePhases: boxes is too short");
  requireLength(
    settings,
    28 + 2 * (at(layout, 8) + at(layout, 9) + at(layout, 10)),
    "advancePhases: settings is too short",
  );
  requireLength(traits, 4 * at(layout, 2), "advancePhases: traits is too short");
  requireLength(pairs, 4 * at(layout, 3), "advancePhases: pairs is too short");
  requireLength(paces, at(layout, 15) * (slabLength(layout, 1) / 6 + 16), "advancePhases: paces is too short");
  requireLength(to, slabLength(layout, 1), "advancePhases: to is too short");
  requireLength(counts, at(layout, 2), "advancePhases: counts is too short");
  return partition_step_.advancePhases(layout, before, here, after, boxes, settings, traits, pairs, paces, to, counts);
}

export function copyChunks(layout: Integers, from: Integers, to: Integers): f64 {
  requireLength(layout, 32 + 8 * at(layout, 0), "copyChunks: layout is too short");
  requireLength(from, slabLength(layout, 1), "copyChunks: from is too short");
  requireLength(to, slabLength(layout, 1), "copyChunks: to is too short");
  return partition_window_.copyChunks(layout, from, to);
}

export function blurAxis(values: Floats, taps: Floats, reach: f64, slabs: f64, length: f64, stride: f64): f64 {
  requireLength(values, slabs * length * stride, "blurAxis: values is too short");
  requireLength(taps, reach + 1, "blurAxis: taps is too short");
  return blur_.blurAxis(values, taps, reach, slabs, length, stride);
}

export function distanceToEdge(box: Integers, ids: Integers, to: Floats, band: f64, hair: f64): f64 {
  requireLength(box, 32, "distanceToEdge: box is too short");
  requireLength(ids, (cellsInBox(box) * at(box, 2)) / 4, "distanceToEdge: ids is too short");
  requireLength(to, cellsInBox(box), "distanceToEdge: to is too short");
  return lower_envelope_.distanceToEdge(box, ids, to, band, hair);
}

export function spreadSites(box: Integers, sites: Integers, positions: Integers, count: f64): f64 {
  requireLength(box, 32, "spreadSites: box is too short");
  requireLength(sites, cellsInBox(box), "spreadSites: sites is too short");
  requireLength(positions, 2 * count * at(box, 0), "spreadSites: positions is too short");
  return lower_envelope_.spreadSites(box, sites, positions, count);
}

export function distanceToLevel(
  box: Integers,
  values: Integers,
  flags: Integers,
  sites: Integers,
  to: Floats,
  level: f64,
  band: f64,
  gap: f64,
  hair: f64,
): f64 {
  requireLength(box, 32, "distanceToLevel: box is too short");
  requireLength(values, (cellsInBox(box) * at(box, 2)) / 4, "distanceToLevel: values is too short");
  requireLength(flags, cellsInBox(box) / 4, "distanceToLevel: flags is too short");
  requireLength(sites, cellsInBox(box), "distanceToLevel: sites is too short");
  requireLength(to, cellsInBox(box), "distanceToLevel: to is too short");
  return level_distance_.distanceToLevel(box, values, flags, sites, to, level, band, gap, hair);
}

export function measureShape(box: Integers, values: Integers, flags: Integers, sums: Integers): f64 {
  requireLength(box, 32, "measureShape: box is too short");
  requireLength(values, (cellsInBox(box) * at(box, 2)) / 4, "measureShape: values is too short");
  requireLength(flags, cellsInBox(box) / 4, "measureShape: flags is too short");
  requireLength(sums, 4, "measureShape: sums is too short");
  return measure_.measureShape(box, values, flags, sums);
}

export function marchCubes(
  box: Integers,
  values: Integers,
  world: Integers,
  cases: Integers,
  counts: Integers,
  vertices: Floats,
  triangles: Integers,
): f64 {
  requireLength(box, 32, "marchCubes: box is too short");
  requireLength(values, (cellsInBox(box) * at(box, 2)) / 4, "marchCubes: values is too short");
  requireLength(world, 24, "marchCubes: world is too short");
  requireLength(cases, 4096, "marchCubes: cases is too short");
  requireLength(counts, 2, "marchCubes: counts is too short");
  requireLength(vertices, 3 * at(counts, 0), "marchCubes: vertices is too short");
  requireLength(triangles, at(counts, 1), "marchCubes: triangles is too short");
  return cubes_.marchCubes(box, values, world, cases, counts, vertices, triangles);
}

export function countCubes(
  layout: Integers,
  runRows: Integers,
  starts: Integers,
  phases: Integers,
  rows: Integers,
): f64 {
  requireLength(layout, 13, "countCubes: layout is too short");
  requireLength(runRows, at(layout, 1) * at(layout, 2) + 1, "countCubes: runRows is too short");
  requireLength(starts, at(runRows, at(layout, 1) * at(layout, 2)) + 1, "countCubes: starts is too short");
  requireLength(phases, at(runRows, at(layout, 1) * at(layout, 2)), "countCubes: phases is too short");
  requireLength(rows, 6 * (at(layout, 4) + 1), "countCubes: rows is too short");
  return net_cubes_.countCubes(layout, runRows, starts, phases, rows);
}

export function listCubes(
  layout: Integers,
  runRows: Integers,
  starts: Integers,
  phases: Integers,
  rows: Integers,
  cases: Integers,
  cubes: Integers,
  hasGaps: Integers,
): f64 {
  requireLength(layout, 13, "listCubes: layout is too short");
  requireLength(runRows, at(layout, 1) * at(layout, 2) + 1, "listCubes: runRows is too short");
  requireLength(starts, at(runRows, at(layout, 1) * at(layout, 2)) + 1, "listCubes: starts is too short");
  requireLength(phases, at(runRows, at(layout, 1) * at(layout, 2)), "listCubes: phases is too short");
  requireLength(rows, 6 * (at(layout, 4) + 1), "listCubes: rows is too short");
  requireLength(cases, 256, "listCubes: cases is too short");
  requireLength(cubes, 20 * at(layout, 5), "listCubes: cubes is too short");
  requireLength(hasGaps, 1, "listCubes: hasGaps is too short");
  return net_cubes_.listCubes(layout, runRows, starts, phases, rows, cases, cubes, hasGaps);
}

export function countSites(layout: Integers, rows: Integers, cases: Integers, cubes: Integers, hasGaps: Integers): f64 {
  requireLength(layout, 13, "countSites: layout is too short");
  requireLength(rows, 6 * (at(layout, 4) + 1), "countSites: rows is too short");
  requireLength(cases, 256, "countSites: cases is too short");
  requireLength(cubes, 20 * at(layout, 5), "countSites: cubes is too short");
  requireLength(hasGaps, 1, "countSites: hasGaps is too short");
  return net_sites_.countSites(layout, rows, cases, cubes, hasGaps);
}

export function listSites(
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
): f64 {
  requireLength(layout, 13, "listSites: layout is too short");
  requireLength(rows, 6 * (at(layout, 4) + 1), "listSites: rows is too short");
  requireLength(cases, 256, "listSites: cases is too short");
  requireLength(cubes, 20 * at(layout, 5), "listSites: cubes is too short");
  requireLength(hasGaps, 1, "listSites: hasGaps is too short");
  requireLength(vertices, 4 * (at(layout, 6) + 4), "listSites: vertices is too short");
  requireLength(anchors, 4 * (at(layout, 6) + 3), "listSites: anchors is too short");
  requireLength(links, 6 * (at(layout, 6) + 3), "listSites: links is too short");
  requireLength(junctions, at(layout, 9), "listSites: junctions is too short");
  requireLength(faces, 4 * (at(layout, 7) + 1), "listSites: faces is too short");
  requireLength(corners, at(layout, 8), "listSites: corners is too short");
  requireLength(crowds, 25 * at(layout, 10), "listSites: crowds is too short");
  return net_sites_.listSites(
    layout,
    rows,
    cases,
    cubes,
    hasGaps,
    vertices,
    anchors,
    links,
    junctions,
    faces,
    corners,
    crowds,
  );
}

export function weighWalls(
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
): f64 {
  requireLength(layout, 13, "weighWalls: layout is too short");
  requireLength(settings, 23, "weighWalls: settings is too short");
  requireLength(vertices, 4 * (at(layout, 6) + 4), "weighWalls: vertices is too short");
  requireLength(links, 6 * (at(layout, 6) + 3), "weighWalls: links is too short");
  requireLength(anchors, 4 * (at(layout, 6) + 3), "weighWalls: anchors is too short");
  requireLength(points, 4 * (at(layout, 6) + 3), "weighWalls: points is too short");
  requireLength(normals, 4 * (at(layout, 6) + 3), "weighWalls: normals is too short");
  requireLength(slid, 4 * (at(layout, 6) + 3), "weighWalls: slid is too short");
  requireLength(samples, 4 * (at(layout, 6) + 3), "weighWalls: samples is too short");
  requireLength(terms, 11 * (at(layout, 6) + 3), "weighWalls: terms is too short");
  return net_weights_.weighWalls(layout, settings, vertices, links, anchors, points, normals, slid, samples, terms);
}

export function restoreVolumes(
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
  phaseCount: f64,
  cells: Floats,
  sums: Integers,
): f64 {
  requireLength(layout, 13, "restoreVolumes: layout is too short");
  requireLength(settings, 23, "restoreVolumes: settings is too short");
  requireLength(vertices, 4 * (at(layout, 6) + 4), "restoreVolumes: vertices is too short");
  requireLength(faces, 4 * (at(layout, 7) + 1), "restoreVolumes: faces is too short");
  requireLength(corners, at(layout, 8), "restoreVolumes: corners is too short");
  requireLength(anchors, 4 * (at(layout, 6) + 3), "restoreVolumes: anchors is too short");
  requireLength(points, 4 * (at(layout, 6) + 3), "restoreVolumes: points is too short");
  requireLength(normals, 4 * (at(layout, 6) + 3), "restoreVolumes: normals is too short");
  requireLength(slid, 4 * (at(layout, 6) + 3), "restoreVolumes: slid is too short");
  requireLength(terms, 11 * (at(layout, 6) + 3), "restoreVolumes: terms is too short");
  requireLength(cells, phaseCount, "restoreVolumes: cells is too short");
  requireLength(sums, 48 * phaseCount, "restoreVolumes: sums is too short");
  return net_volumes_.restoreVolumes(
    layout,
    settings,
    vertices,
    faces,
    corners,
    anchors,
    points,
    normals,
    slid,
    terms,
    phaseCount,
    cells,
    sums,
  );
}

export function relaxWalls(layout: Integers, settings: Floats, links: Integers, terms: Floats, iterations: f64): f64 {
  requireLength(layout, 13, "relaxWalls: layout is too short");
  requireLength(settings, 23, "relaxWalls: settings is too short");
  requireLength(links, 6 * (at(layout, 6) + 3), "relaxWalls: links is too short");
  requireLength(terms, 11 * (at(layout, 6) + 3), "relaxWalls: terms is too short");
  return net_fairing_.relaxWalls(layout, settings, links, terms, iterations);
}

export function moveWalls(
  layout: Integers,
  settings: Floats,
  vertices: Integers,
  anchors: Floats,
  points: Floats,
  normals: Floats,
  slid: Floats,
  terms: Floats,
): f64 {
  requireLength(layout, 13, "moveWalls: layout is too short");
  requireLength(settings, 23, "moveWalls: settings is too short");
  requireLength(vertices, 4 * (at(layout, 6) + 4), "moveWalls: vertices is too short");
  requireLength(anchors, 4 * (at(layout, 6) + 3), "moveWalls: anchors is too short");
  requireLength(points, 4 * (at(layout, 6) + 3), "moveWalls: points is too short");
  requireLength(normals, 4 * (at(layout, 6) + 3), "moveWalls: normals is too short");
  requireLength(slid, 4 * (at(layout, 6) + 3), "moveWalls: slid is too short");
  requireLength(terms, 11 * (at(layout, 6) + 3), "moveWalls: terms is too short");
  return net_fairing_.moveWalls(layout, settings, vertices, anchors, points, normals, slid, terms);
}

export function fairJunctions(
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
  iterations: f64,
): f64 {
  requireLength(layout, 13, "fairJunctions: layout is too short");
  requireLength(settings, 23, "fairJunctions: settings is too short");
  requireLength(vertices, 4 * (at(layout, 6) + 4), "fairJunctions: vertices is too short");
  requireLength(links, 6 * (at(layout, 6) + 3), "fairJunctions: links is too short");
  requireLength(junctions, at(layout, 9), "fairJunctions: junctions is too short");
  requireLength(anchors, 4 * (at(layout, 6) + 3), "fairJunctions: anchors is too short");
  requireLength(points, 4 * (at(layout, 6) + 3), "fairJunctions: points is too short");
  requireLength(normals, 4 * (at(layout, 6) + 3), "fairJunctions: normals is too short");
  requireLength(slid, 4 * (at(layout, 6) + 3), "fairJunctions: slid is too short");
  requireLength(terms, 11 * (at(layout, 6) + 3), "fairJunctions: terms is too short");
  requireLength(motions, 8 * at(layout, 9), "fairJunctions: motions is too short");
  return net_junctions_.fairJunctions(
    layout,
    settings,
    vertices,
    links,
    junctions,
    anchors,
    points,
    normals,
    slid,
    terms,
    motions,
    iterations,
  );
}

export function separateCrowds(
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
  pass: f64,
): f64 {
  requireLength(layout, 13, "separateCrowds: layout is too short");
  requireLength(vertices, 4 * (at(layout, 6) + 4), "separateCrowds: vertices is too short");
  requireLength(faces, 4 * (at(layout, 7) + 1), "separateCrowds: faces is too short");
  requireLength(corners, at(layout, 8), "separateCrowds: corners is too short");
  requireLength(anchors, 4 * (at(layout, 6) + 3), "separateCrowds: anchors is too short");
  requireLength(points, 4 * (at(layout, 6) + 3), "separateCrowds: points is too short");
  requireLength(normals, 4 * (at(layout, 6) + 3), "separateCrowds: normals is too short");
  requireLength(frame, 28, "separateCrowds: frame is too short");
  requireLength(crowds, 25 * at(layout, 10), "separateCrowds: crowds is too short");
  requireLength(changed, at(layout, 6), "separateCrowds: changed is too short");
  return net_crossings_.separateCrowds(
    layout,
    vertices,
    faces,
    corners,
    anchors,
    points,
    normals,
    frame,
    crowds,
    changed,
    pass,
  );
}

export function cutFaces(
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
): f64 {
  requireLength(layout, 13, "cutFaces: layout is too short");
  requireLength(vertices, 4 * (at(layout, 6) + 4), "cutFaces: vertices is too short");
  requireLength(faces, 4 * (at(layout, 7) + 1), "cutFaces: faces is too short");
  requireLength(corners, at(layout, 8), "cutFaces: corners is too short");
  requireLength(anchors, 4 * (at(layout, 6) + 3), "cutFaces: anchors is too short");
  requireLength(points, 4 * (at(layout, 6) + 3), "cutFaces: points is too short");
  requireLength(normals, 4 * (at(layout, 6) + 3), "cutFaces: normals is too short");
  requireLength(frame, 28, "cutFaces: frame is too short");
  requireLength(regions, 1, "cutFaces: regions is too short");
  requireLength(cuts, at(layout, 7), "cutFaces: cuts is too short");
  requireLength(numbers, at(layout, 6) + 1, "cutFaces: numbers is too short");
  requireLength(batches, at(layout, 7) / 512 + 4, "cutFaces: batches is too short");
  return net_triangles_.cutFaces(
    layout,
    vertices,
    faces,
    corners,
    anchors,
    points,
    normals,
    frame,
    regions,
    cuts,
    numbers,
    batches,
  );
}

export function listSimplices(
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
  mirrors: f64,
  placed: Floats,
  simplices: Integers,
  sides: Integers,
): f64 {
  requireLength(layout, 13, "listSimplices: layout is too short");
  requireLength(vertices, 4 * (at(layout, 6) + 4), "listSimplices: vertices is too short");
  requireLength(faces, 4 * (at(layout, 7) + 1), "listSimplices: faces is too short");
  requireLength(corners, at(layout, 8), "listSimplices: corners is too short");
  requireLength(anchors, 4 * (at(layout, 6) + 3), "listSimplices: anchors is too short");
  requireLength(points, 4 * (at(layout, 6) + 3), "listSimplices: points is too short");
  requireLength(normals, 4 * (at(layout, 6) + 3), "listSimplices: normals is too short");
  requireLength(frame, 28, "listSimplices: frame is too short");
  requireLength(regions, 1, "listSimplices: regions is too short");
  requireLength(cuts, at(layout, 7), "listSimplices: cuts is too short");
  requireLength(numbers, at(layout, 6) + 1, "listSimplices: numbers is too short");
  requireLength(batches, at(layout, 7) / 512 + 4, "listSimplices: batches is too short");
  requireLength(placed, 3 * at(layout, 11), "listSimplices: placed is too short");
  requireLength(simplices, at(layout, 3) * at(layout, 12), "listSimplices: simplices is too short");
  requireLength(sides, 2 * at(layout, 12), "listSimplices: sides is too short");
  return net_triangles_.listSimplices(
    layout,
    vertices,
    faces,
    corners,
    anchors,
    points,
    normals,
    frame,
    regions,
    cuts,
    numbers,
    batches,
    mirrors,
    placed,
    simplices,
    sides,
  );
}

export function countRegions(triangleCount: f64, sides: Integers, regionCount: f64, starts: Integers): f64 {
  requireLength(sides, 2 * triangleCount, "countRegions: sides is too short");
  requireLength(starts, 2 * regionCount + 2, "countRegions: starts is too short");
  return net_regions_.countRegions(triangleCount, sides, regionCount, starts);
}

export function splitRegions(
  vertexCount: f64,
  vertices: Floats,
  triangleCount: f64,
  triangles: Integers,
  sides: Integers,
  regionCount: f64,
  starts: Integers,
  points: Floats,
  corners: Integers,
): f64 {
  requireLength(vertices, 3 * vertexCount, "splitRegions: vertices is too short");
  requireLength(triangles, 3 * triangleCount, "splitRegions: triangles is too short");
  requireLength(sides, 2 * triangleCount, "splitRegions: sides is too short");
  requireLength(starts, 2 * regionCount + 2, "splitRegions: starts is too short");
  requireLength(points, 3 * at(starts, 2 * regionCount), "splitRegions: points is too short");
  requireLength(corners, 3 * at(starts, 2 * regionCount), "splitRegions: corners is too short");
  return net_regions_.splitRegions(
    vertexCount,
    vertices,
    triangleCount,
    triangles,
    sides,
    regionCount,
    starts,
    points,
    corners,
  );
}
