// Written by `npm run bindings` from src/kernels/table.ts.
import * as blur_ from "./blur";
import * as closest_points_ from "./closest_points";
import * as convolve_ from "./convolve";
import * as cubes_ from "./cubes";
import * as fairing_ from "./fairing";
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
  requireLength(settings, 4, "surveyTiles: settings is too short");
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
    27 + 2 * (at(layout, 8) + at(layout, 9) + at(layout, 10)),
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

export function weighWalls(
  starts: Integers,
  rings: Integers,
  settings: Floats,
  anchors: Floats,
  points: Floats,
  normals: Floats,
  spare: Floats,
  terms: Floats,
  count: f64,
): f64 {
  requireLength(starts, count + 1, "weighWalls: starts is too short");
  requireLength(rings, at(starts, count), "weighWalls: rings is too short");
  requireLength(settings, 24, "weighWalls: settings is too short");
  requireLength(anchors, 4 * count, "weighWalls: anchors is too short");
  requireLength(points, 4 * count, "weighWalls: points is too short");
  requireLength(normals, 4 * count, "weighWalls: normals is too short");
  requireLength(spare, 4 * count, "weighWalls: spare is too short");
  requireLength(terms, 4 * count, "weighWalls: terms is too short");
  return fairing_.weighWalls(starts, rings, settings, anchors, points, normals, spare, terms, count);
}

export function fairWalls(
  starts: Integers,
  rings: Integers,
  settings: Floats,
  anchors: Floats,
  points: Floats,
  normals: Floats,
  spare: Floats,
  terms: Floats,
  count: f64,
): f64 {
  requireLength(starts, count + 1, "fairWalls: starts is too short");
  requireLength(rings, at(starts, count), "fairWalls: rings is too short");
  requireLength(settings, 24, "fairWalls: settings is too short");
  requireLength(anchors, 4 * count, "fairWalls: anchors is too short");
  requireLength(points, 4 * count, "fairWalls: points is too short");
  requireLength(normals, 4 * count, "fairWalls: normals is too short");
  requireLength(spare, 4 * count, "fairWalls: spare is too short");
  requireLength(terms, 4 * count, "fairWalls: terms is too short");
  return fairing_.fairWalls(starts, rings, settings, anchors, points, normals, spare, terms, count);
}
