// Distance transforms. A squared distance is a sum over the axes, so one lower envelope of parabolas for each line of
// each axis gives it in linear time (Felzenszwalb and Huttenlocher, "Distance transforms of sampled functions", 2012).
import { Bytes, box, Doubles } from "./box";
import { Floats, Integers, lasting, Scratch } from "./pointer";
import { smaller } from "./simd";
import { ensure, MAX_AXES } from "./tiles";

/** A parabola (x − root)² + height. `start` is where it takes over as a piece of the envelope. */
const ROOT = 0;
const HEIGHT = 1;
const START = 2;
const TAG = 3;
const WORDS = 4;
const BUNDLE = 16;

const room = new Scratch<f64>();
const bundles = new Scratch<i32>();
const place = lasting<i32>(MAX_AXES);
const scales = lasting<f64>(MAX_AXES);
let parabolas = changetype<Doubles>(0);
let pieces = changetype<Doubles>(0);
let count = 0;
// What the pass at hand works on.
let axis = 0;
let length = 0;
let limit: f64 = 0;
let ids = changetype<Integers>(0);
let squares = changetype<Floats>(0);
let positions = changetype<Doubles>(0);
let siteCount = 0;

/** Takes at most one parabola for each cell, in the order of their roots. */
function add(root: f64, height: f64, tag: i32): void {
  const parabola = parabolas.plus(WORDS * count++);
  parabola[ROOT] = root;
  parabola[HEIGHT] = height;
  parabola[TAG] = tag;
}

/** Adds the parabolas, shifted, to an envelope of `found` pieces, and returns how many it has then. */
function extend(found: i32, shift: i32): i32 {
  for (let i = 0; i < count; i++) {
    const root = parabolas[WORDS * i + ROOT] + shift;
    const height = parabolas[WORDS * i + HEIGHT];
    // Of a parabola's copies around a ring, one more than half a turn away is never the nearest.
    if (shift !== 0 && abs(root - f64(length) / 2) > length + 1) continue;
    let start = -Infinity;
    for (; found > 0; found--) {
      const last = pieces.plus(WORDS * (found - 1));
      const gap = root - last[ROOT];
      const rise = height - last[HEIGHT];
      start = gap > 0 ? root + (rise / gap - gap) / 2 : rise < 0 ? -Infinity : Infinity;
      if (start > last[START]) break;
    }
    if (!(start < length)) continue;
    const piece = pieces.plus(WORDS * found++);
    piece[ROOT] = root;
    piece[HEIGHT] = height;
    piece[START] = start;
    piece[TAG] = parabolas[WORDS * i + TAG];
  }
  return found;
}

/** Finds the pieces and forgets the parabolas. Returns false if there were none. */
function solve(): bool {
  if (count === 0) return false;
  const found = box.periodic ? extend(extend(extend(0, -length), 0), length) : extend(0, 0);
  pieces[WORDS * found + START] = Infinity;
  count = 0;
  return true;
}

function pieceAt(piece: Doubles, x: i32): Doubles {
  while (piece[WORDS + START] < x) piece = piece.plus(WORDS);
  return piece;
}

function heightAt(piece: Doubles, x: i32): f64 {
  return (x - piece[ROOT]) * (x - piece[ROOT]) + piece[HEIGHT];
}

/**
 * Lets `rewrite` change each line along the axis, given its first cell; it returns whether it did. Lines are copied out and
 * back in bundles, so that whole cache lines are used.
 */
function rewriteLines(values: Integers, rewrite: (line: Integers, first: i32) => bool): void {
  const stride = box.stride[axis];
  length = box.shape[axis];
  parabolas = room.reserve(WORDS * (4 * length + 1));
  pieces = parabolas.plus(WORDS * length);
  count = 0;
  const lines = bundles.reserve(min(stride, BUNDLE) * length);
  for (let slab = 0; slab < box.cells; slab += stride * length) {
    for (let first = slab; first < slab + stride; first += BUNDLE) {
      const width = min(BUNDLE, slab + stride - first);
      for (let i = 0; i < length; i++)
        for (let k = 0; k < width; k++) lines[k * length + i] = values[first + i * stride + k];
      let changed = false;
      for (let k = 0; k < width; k++) changed = rewrite(lines.plus(k * length), first + k) || changed;
      for (let i = 0; changed && i < length; i++) {
        for (let k = 0; k < width; k++) values[first + i * stride + k] = lines[k * length + i];
      }
    }
  }
}

/** The sign of a square tells the pass that the id changes at the cell's upper face. */
function markChanges(from: i32, to: i32, offset: i32): void {
  const mask = changetype<Bytes>(ids);
  for (let cell = from; cell < to; cell++) {
    if (box.bytes === 1 ? mask[cell] !== mask[cell + offset] : ids[cell] !== ids[cell + offset])
      squares[cell] = -squares[cell];
  }
}

/**
 * Along one axis, a cell's box is as far as its nearer face. So the parabolas are rooted at the faces: of height 0 where
 * the id changes, which hides all that lies behind, and elsewhere as high as the smaller square on either side.
 */
function spreadSquares(words: Integers, _first: i32): bool {
  const line = changetype<Floats>(words);
  const unit = box.spacing[axis] * box.spacing[axis];
  const perUnit = 1 / unit;
  for (let face = 0, faces = box.periodic ? length : length - 1; face < faces; face++) {
    const above = abs(line[face + 1 < length ? face + 1 : 0]);
    const lower = f64(smaller(line[face], above));
    if (words[face] < 0) add(face + 0.5, 0, 0);
    else if (lower < limit) add(face + 0.5, lower * perUnit, 0);
  }
  if (!solve()) return false;
  for (let x = 0, piece = pieces; x < length; x++) {
    piece = pieceAt(piece, x);
    const square = f32(heightAt(piece, x) * unit);
    line[x] = smaller(abs(line[x]), square);
  }
  return true;
}

export function distanceToEdge(description: Integers, labels: Integers, to: Floats, band: f64, hair: f64): f64 {
  box.read(description);
  ids = labels;
  squares = to;
  limit = band * band;
  for (let cell = 0; cell < box.cells; cell++) to[cell] = f32.POSITIVE_INFINITY;
  for (axis = 0; axis < box.axes; axis++) {
    box.eachFaceRange(axis, box.periodic, markChanges);
    if (box.shape[axis] > 1) rewriteLines(changetype<Integers>(to), spreadSquares);
  }
  for (let cell = 0; cell < box.cells; cell++) {
    const distance = min(sqrt(to[cell]), f32(band));
    to[cell] = hair > 0 && changetype<Bytes>(labels)[cell] ? -max(distance, f32(hair)) : distance;
  }
  return 0;
}

function spreadAlong(line: Integers, first: i32): bool {
  box.locate(first, place);
  for (let i = 0; i < length; i++) {
    if (line[i] === 0) continue;
    ensure(u32(line[i]) <= u32(siteCount), "a cell names no site");
    const site = positions.plus((line[i] - 1) * box.axes);
    let height: f64 = 0;
    for (let k = 0; k < box.axes; k++) {
      const offset = k === axis ? 0 : box.wrapped(site[k] - place[k], k) * scales[k];
      height += offset * offset;
    }
    if (height < limit) add(site[axis], height, line[i]);
  }
  if (!solve()) return false;
  for (let x = 0, piece = pieces; x < length; x++) {
    piece = pieceAt(piece, x);
    line[x] = heightAt(piece, x) < limit ? i32(piece[TAG]) : 0;
  }
  return true;
}

export function spreadSitesIn(sites: Integers, places: Doubles, total: i32, firstAxis: i32, reach: f64): void {
  positions = places;
  siteCount = total;
  for (let pass = 0; pass < box.axes; pass++) {
    axis = (firstAxis + pass) % box.axes;
    limit = (reach / box.spacing[axis]) * (reach / box.spacing[axis]);
    for (let k = 0; k < box.axes; k++) scales[k] = box.spacing[k] / box.spacing[axis];
    if (box.shape[axis] > 1) rewriteLines(sites, spreadAlong);
  }
}

export function spreadSites(description: Integers, sites: Integers, places: Integers, total: f64): f64 {
  box.read(description);
  spreadSitesIn(sites, changetype<Doubles>(places), i32(total), 0, Infinity);
  return 0;
}
