/** The colours of an inverse pole figure: a grain is coloured by which direction of its crystal lies along an axis. */
import type { Quaternion, Symmetry } from "../flows/multiphase/misorientation.js";
import { type Colour, PAPER } from "./colours.js";
import { OVERSAMPLING } from "./plane.js";
import { captioned, type Drawing, image, moved, text } from "./svg.js";

type Vector = readonly number[];

/** In pixels. */
const KEY_SIZE = 120;
const SECTOR = Math.PI / 6;

/** An axis of the specimen (0 for x) in the frame of a crystal: a row of its rotation matrix. */
export function crystalDirection([w, ...v]: Quaternion, axis: number): Vector {
  return v.map((part, k) => {
    if (k === axis) return 2 * (w * w + part * part) - 1;
    return 2 * (v[axis] * part + (k === (axis + 1) % 3 ? -w : w) * v[3 - axis - k]);
  });
}

/**
 * Red, green and blue stand at the corners of the standard triangle: [001], [101] and [111] of a cubic crystal, and
 * [0001], [2 −1 −1 0] and [1 0 −1 0] of a hexagonal one, whose x lies along a. With no symmetry they are x, y and z.
 */
export function directionColour(direction: Vector, symmetry: Symmetry): Colour {
  const shares = sharesOf(direction, symmetry);
  const most = Math.max(...shares);
  return shares.reduce((colour, share) => (colour << 8) | Math.round(255 * Math.sqrt(Math.max(0, share) / most)), 0);
}

/** A direction, once its symmetries have taken it into the triangle, as a sum of the unit vectors of the corners. */
function sharesOf([x, y, z]: Vector, symmetry: Symmetry): number[] {
  if (symmetry === "none") return [x, y, z].map((part) => (1 + part) ** 2);
  if (symmetry === "cubic") {
    const [low, middle, high] = [x, y, z].map(Math.abs).sort((a, b) => a - b);
    return [high - middle, Math.SQRT2 * (middle - low), Math.sqrt(3) * low];
  }
  const azimuth = SECTOR - Math.abs((Math.abs(Math.atan2(y, x)) % (2 * SECTOR)) - SECTOR);
  const radius = Math.hypot(x, y) / Math.sin(SECTOR);
  return [Math.abs(z), radius * Math.sin(SECTOR - azimuth), radius * Math.sin(azimuth)];
}

/** For each symmetry: the square of the stereographic plane that its key shows, what lies in it, and its corners. */
const KEYS = {
  cubic: {
    window: [0, Math.SQRT2 - 1],
    holds: ([x, y, z]: Vector) => y <= x && x <= z,
    names: ["001", "101", "111"],
    top: 0.884,
  },
  hexagonal: {
    window: [0, 1],
    holds: ([x, y, z]: Vector) => z >= 0 && Math.atan2(y, x) <= SECTOR,
    names: ["0001", "2-1-10", "10-10"],
    top: 0.5,
  },
  none: { window: [-1, 1], holds: ([, , z]: Vector) => z >= 0, names: ["−x", "+x", "+y"], top: 1 },
};

export function colourKey(symmetry: Symmetry, axisName: string): Drawing {
  const { window, holds, names, top } = KEYS[symmetry];
  const [columns, height] = [KEY_SIZE * OVERSAMPLING, Math.ceil(top * KEY_SIZE)];
  const rows = height * OVERSAMPLING;
  const coordinate = (sample: number): number => window[0] + ((window[1] - window[0]) * (sample + 0.5)) / columns;
  const pixels = Uint32Array.from({ length: rows * columns }, (_, pixel) => {
    const [u, v] = [pixel % columns, rows - 1 - Math.floor(pixel / columns)].map(coordinate);
    const direction = [2 * u, 2 * v, 1 - u * u - v * v].map((part) => part / (1 + u * u + v * v));
    return holds(direction) ? directionColour(direction, symmetry) : PAPER;
  });
  const isDisk = symmetry === "none";
  const corners = [
    text(0, height + 15, names[0]),
    text(KEY_SIZE, height + 15, names[1], "end"),
    text(KEY_SIZE * (isDisk ? 0.5 : 0.87), -4, names[2], "middle"),
  ];
  const body = moved(0, 20, image(pixels, columns, KEY_SIZE, height) + corners.join(""));
  return captioned({ width: KEY_SIZE + 8, height: height + 40, body }, `direction along ${axisName}`);
}
