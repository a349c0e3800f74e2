// The distance to the zero set of a piecewise cubic interpolant, in up to three axes (after Saye, 2014).
//
// Only the cells next to the boundary search for their closest point. Every other cell takes that of its argmin in the
// min-plus convolution, and measures to the quadric that osculates there, which is right to third order in the offset.
// Fewer axes are treated as three, the leading ones flat.
import { lanes } from "./distance_table";
import { Floats, Integers, lasting } from "./pointer";
import { INFINITY, LANES, larger, lowestBit, smaller } from "./simd";
import { ensure, FIRST_SLOT, Mask, positionOf, slotOf, tileOf, tiles } from "./tiles";
import { jet, window } from "./window";

const RECORD = 16;
/** The third differences of a distance are about (spacing × curvature)² where it is smooth, and near 1 at a kink. */
const ROUGHEST: f32 = 0.15;

/** Lengths are in the unit of the spacing, and positions count from the cell whose closest point it is. */
@unmanaged
class ClosestPoint {
  trusted: f32 = 0;
  distance: f32 = 0;

  @inline
  get point(): Floats {
    return changetype<Floats>(this).plus(2);
  }

  @inline
  get normal(): Floats {
    return changetype<Floats>(this).plus(5);
  }

  /** The shape operator: zz, yy, xx, zy, zx, yx. */
  @inline
  get shapeOperator(): Floats {
    return changetype<Floats>(this).plus(8);
  }

  /** The sum and the product of the principal curvatures. */
  @inline
  get invariants(): Floats {
    return changetype<Floats>(this).plus(14);
  }

  clear(): void {
    for (let at = 0; at < RECORD; at += LANES) changetype<Floats>(this).store(at, f32x4.splat(0));
  }
}

function recordAt(records: Floats, rank: i32): ClosestPoint {
  return changetype<ClosestPoint>(records.plus(rank * RECORD));
}

/**
 * With t the height of x over the tangent plane and τ its offset in it, the distance is t + ½ τ·S(1 + tS)⁻¹τ.
 * Returns NaN near a focal point, where that has no meaning.
 */
function distanceToQuadric(closest: ClosestPoint, z: f32, y: f32, x: f32): f32 {
  z -= closest.point[0];
  y -= closest.point[1];
  x -= closest.point[2];
  const t = z * closest.normal[0] + y * closest.normal[1] + x * closest.normal[2];
  const s = closest.shapeOperator;
  const sum = closest.invariants[0];
  const product = closest.invariants[1];
  const bent = z * (s[0] * z + (s[3] * y + s[4] * x) * 2) + y * (s[1] * y + s[5] * 2 * x) + s[2] * x * x;
  const focus = t * (sum + t * product) + 1;
  if (focus < 0.01 || t * sum < -2) return f32.NaN;
  return t + ((bent + t * product * (z * z + y * y + x * x - t * t)) * 0.5) / focus;
}

const at = lasting<f32>(LANES);
const slid = lasting<f32>(LANES);
const hn = lasting<f32>(3);
const apart = lasting<f32>(LANES);

/** Down the gradient if that stays in the window, and else the nearest crossing of an edge. */
function start(cell: Floats): void {
  const stride = window.stride;
  let squared: f32 = 0;
  at.store(0, f32x4.splat(0));
  for (let k = window.flat; k < 3; k++) {
    at[k] = (cell[stride[k]] - cell[-stride[k]]) / (window.spacing[k] * 2);
    squared += at[k] * at[k];
  }
  for (let k = window.flat; k < 3; k++) at[k] *= -cell[0] / squared;
  if (window.holds(at)) return;
  at.store(0, f32x4.splat(0));
  let nearest = INFINITY;
  for (let k = window.flat; k < 3; k++) {
    for (let way = -1; way <= 1; way += 2) {
      const other = cell[way * stride[k]];
      const crossing = (cell[0] / (cell[0] - other)) * window.spacing[k];
      if (other < 0 === cell[0] < 0 || !(crossing < nearest)) continue;
      nearest = crossing;
      at.store(0, f32x4.splat(0));
      at[k] = f32(way) * crossing;
    }
  }
}

/** Newton steps onto the zero set, each with a slide along it toward the cell. Returns false if they fail. */
function search(cell: Floats, closest: ClosestPoint): bool {
  const g = jet.gradient;
  start(cell);
  for (let round = 0; round < 6; round++) {
    window.evaluate(cell, at);
    const slope = sqrt(g[0] * g[0] + g[1] * g[1] + g[2] * g[2]);
    if (!(slope > 0)) break;
    let height: f32 = 0;
    let slide: f32 = 0;
    for (let k = 0; k < 3; k++) {
      closest.normal[k] = g[k] / slope;
      closest.point[k] = at[k] - (jet.value / slope) * closest.normal[k];
      height += closest.point[k] * closest.normal[k];
    }
    for (let k = 0; k < 3; k++) {
      slid[k] = height * closest.normal[k];
      slide = larger(slide, abs(slid[k] - closest.point[k]) / window.spacing[k]);
    }
    const slides = slide > 0.1 && round < 3 && window.holds(slid);
    if (!slides && abs(jet.value) < slope * 0.02 * tiles.finest) return finish(closest, slope);
    if (!slides && !window.holds(closest.point)) break;
    for (let k = 0; k < 3; k++) at[k] = slides ? slid[k] : closest.point[k];
  }
  return false;
}

/** The shape operator is P H P / |∇u|, with P the projection onto the tangent plane. */
function finish(closest: ClosestPoint, slope: f32): bool {
  for (let k = 0; k < 3; k++) {
    if (!(abs(jet.third[k]) <= ROUGHEST * slope)) return false;
  }
  const h = jet.hessian;
  const n = closest.normal;
  hn[0] = h[0] * n[0] + h[3] * n[1] + h[4] * n[2];
  hn[1] = h[3] * n[0] + h[1] * n[1] + h[5] * n[2];
  hn[2] = h[4] * n[0] + h[5] * n[1] + h[2] * n[2];
  const nhn = n[0] * hn[0] + n[1] * hn[1] + n[2] * hn[2];
  const s = closest.shapeOperator;
  for (let a = 0; a < 3; a++) {
    for (let b = a; b < 3; b++) {
      const entry = a === b ? a : 2 + a + b;
      s[entry] = (h[entry] - n[a] * hn[b] - hn[a] * n[b] + nhn * n[a] * n[b]) / slope;
    }
  }
  closest.invariants[0] = s[0] + s[1] + s[2];
  closest.invariants[1] = s[0] * s[1] + s[0] * s[2] + s[1] * s[2] - s[3] * s[3] - s[4] * s[4] - s[5] * s[5];
  closest.distance = distanceToQuadric(closest, 0, 0, 0);
  closest.trusted = f32(abs(closest.distance) < INFINITY);
  return true;
}

export function findClosestPoints(
  description: Integers,
  u: Floats,
  boundary: Mask,
  ranks: Integers,
  records: Floats,
): f64 {
  tiles.read(description);
  ensure(tiles.axes <= 3, "the interpolant has at most three axes");
  window.read();
  let untrusted = 0;
  for (let slot = FIRST_SLOT; slot < tiles.count; slot++) {
    if (boundary[slot]) window.fill(u, slot);
    for (let cells = boundary[slot], rank = ranks[slot]; cells; cells &= cells - 1, rank++) {
      const closest = recordAt(records, rank);
      if (!search(window.cellOf(lowestBit(cells)), closest)) closest.clear();
      untrusted += i32(closest.trusted === 0);
    }
  }
  return untrusted;
}

/** The distance from a cell to the quadric at the closest point of its argmin, if the upper bound bears that out. */
function measure(slot: i32, lane: i32, argmin: i32, closest: ClosestPoint, bound: f32): f32 {
  const origin = tiles.origin(slot);
  const home = tiles.origin(slotOf(argmin));
  const x = apart.plus(3 - tiles.axes);
  for (let k = 0; k < tiles.axes; k++) {
    let along = f32(origin[k] - home[k]) + (lanes.position(k)[lane] - lanes.position(k)[positionOf(argmin)]);
    const cells = f32(tiles.shape[k]);
    if (tiles.periodic && abs(along) * 2 > cells) along -= copysign(cells, along);
    x[k] = along * tiles.spacing[k];
  }
  // The min-plus convolution bounds the distance from above, to within a fraction of a cell.
  const distance = distanceToQuadric(closest, apart[0], apart[1], apart[2]);
  const gain = abs(bound) - abs(distance);
  return gain >= 0 && gain < tiles.coarsest ? distance : bound;
}

export function measureToQuadrics(
  description: Integers,
  u: Floats,
  bounds: Floats,
  argmins: Integers,
  inside: Mask,
  boundary: Mask,
  ranks: Integers,
  records: Floats,
  keep: f64,
  band: f64,
): f64 {
  tiles.read(description);
  lanes.read();
  apart.store(0, f32x4.splat(0));
  const limit = f32(band);
  const hair = tiles.coarsest * -1e-12;
  for (let slot = FIRST_SLOT; slot < tiles.count; slot++) {
    for (let cells = tiles.valid(slot); cells; cells &= cells - 1) {
      const lane = lowestBit(cells);
      let value = tileOf(u, slot)[lane];
      if (!((boundary[slot] >> lane) & 1)) {
        const argmin = tileOf(argmins, slot)[lane];
        const bound = tileOf(bounds, slot)[lane];
        if (argmin < 0) {
          value = bound;
        } else {
          const before = boundary[slotOf(argmin)] & ((u64(1) << positionOf(argmin)) - 1);
          const closest = recordAt(records, ranks[slotOf(argmin)] + i32(popcnt(before)));
          if (closest.trusted !== 0) value = measure(slot, lane, argmin, closest, bound);
          else if (!(f64(abs(value)) < keep)) value = bound;
        }
      }
      const isInside = (inside[slot] >> lane) & 1;
      tileOf(u, slot)[lane] = isInside ? larger(-limit, smaller(value, hair)) : smaller(limit, larger(value, 0));
    }
  }
  return 0;
}
