/** The colours of an inverse pole figure: a grain is coloured by which direction of its crystal lies along an axis. */
import { DEGREES, type Quaternion, RADIANS } from "./rotations.js";
import { isCubic, type LaueClass, laueClassOf, type Symmetry } from "./symmetry.js";

type Vector = readonly number[];

/** A wedge of the upper hemisphere into which the symmetries take every direction. Azimuths are in degrees, from x. */
export interface Sector {
  start: number;
  width: number;
  /** Its sides are mirrors. Otherwise they are one, and the colours jump there. */
  isMirrored: boolean;
}

const SECTORS: Partial<Record<LaueClass, Sector>> = {
  "6/mmm": { start: 0, width: 30, isMirrored: true },
  "6/m": { start: 0, width: 60, isMirrored: false },
  "-3m": { start: 30, width: 60, isMirrored: true },
  "-31m": { start: 0, width: 60, isMirrored: true },
  "-3": { start: 0, width: 120, isMirrored: false },
  "4/mmm": { start: 0, width: 45, isMirrored: true },
  "4/m": { start: 0, width: 90, isMirrored: false },
  mmm: { start: 0, width: 90, isMirrored: true },
  "2/m": { start: 0, width: 180, isMirrored: true },
  "2/m11": { start: 90, width: 180, isMirrored: true },
  "112/m": { start: 0, width: 180, isMirrored: false },
};

/** The cubic classes have a triangle instead, and the triclinic one has the whole sphere. */
export function sectorOf(symmetry: Symmetry): Sector | undefined {
  return SECTORS[laueClassOf(symmetry)];
}

/** An axis of the specimen (0 for x) in the frame of a crystal: a row of its rotation matrix. */
export function crystalDirection([w, ...v]: Quaternion, axis: number): Vector {
  return v.map((part, k) => {
    if (k === axis) return 2 * (w * w + part * part) - 1;
    return 2 * (v[axis] * part + (k === (axis + 1) % 3 ? -w : w) * v[3 - axis - k]);
  });
}

/**
 * As 0xRRGGBB. Red, green and blue stand at [001], [101] and [111] of a cubic crystal, at c and the two ends of the
 * equator in a sector, and with no symmetry at x, y and z.
 */
export function directionColour(direction: Vector, symmetry: Symmetry): number {
  const shares = sharesOf(direction, symmetry);
  const most = Math.max(...shares);
  return shares.reduce((colour, share) => (colour << 8) | Math.round(255 * Math.sqrt(Math.max(0, share) / most)), 0);
}

/** A direction, once its symmetries have taken it into the triangle, as a sum of the unit vectors of the corners. */
function sharesOf([x, y, z]: Vector, symmetry: Symmetry): number[] {
  if (isCubic(symmetry)) {
    const [low, middle, high] = [x, y, z].map(Math.abs).sort((a, b) => a - b);
    return [high - middle, Math.SQRT2 * (middle - low), Math.sqrt(3) * low];
  }
  const sector = sectorOf(symmetry);
  if (!sector) return [x, y, z].map((part) => (1 + part) ** 2);
  const { start, width, isMirrored } = sector;
  const turned = DEGREES * Math.atan2(y, x) + (z < 0 ? 180 : 0) - start + 720;
  const azimuth = isMirrored ? width - Math.abs((turned % (2 * width)) - width) : turned % width;
  // A wider wedge is coloured as if it were folded to a right angle.
  const angle = RADIANS * Math.min(1, 90 / width);
  const radius = Math.hypot(x, y) / Math.sin(angle * width);
  return [Math.abs(z), radius * Math.sin(angle * (width - azimuth)), radius * Math.sin(angle * azimuth)];
}
