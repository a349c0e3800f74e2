/** The key to the colours of an inverse pole figure, in stereographic projection. */
import { directionColour, sectorOf } from "../crystals/pole-colours.js";
import { RADIANS } from "../crystals/rotations.js";
import { hasHexagonalAxes, isCubic, type Symmetry } from "../crystals/symmetry.js";
import { PAPER } from "./colours.js";
import { OVERSAMPLING } from "./plane.js";
import { type Drawing, image, moved, text } from "./svg.js";

/** In pixels. */
const KEY_SIZE = 120;

/** The directions of the equator, by their azimuths. */
const HEXAGONAL: Record<number, string> = { 0: "2-1-10", 30: "10-10", 60: "11-20", 90: "01-10", 120: "-12-10" };
const SQUARE: Record<number, string> = { 0: "100", 45: "110", 90: "010", 180: "-100", 270: "0-10" };

interface Key {
  /** The part of the plane that is shown: from left to right, and from bottom to top. */
  window: [left: number, right: number, bottom: number, top: number];
  /** The azimuth that points right. */
  start: number;
  holds(u: number, v: number): boolean;
  corners: [name: string, u: number, v: number][];
}

function keyOf(symmetry: Symmetry): Key {
  if (isCubic(symmetry)) {
    const [side, apex] = [Math.SQRT2 - 1, (Math.sqrt(3) - 1) / 2];
    return {
      window: [0, side, 0, apex],
      start: 0,
      holds: (u, v) => v <= u && 2 * u <= 1 - u * u - v * v,
      corners: [
        ["001", 0, 0],
        ["101", side, 0],
        ["111", apex, apex],
      ],
    };
  }
  const sector = sectorOf(symmetry);
  if (!sector) {
    return {
      window: [-1, 1, -1, 1],
      start: 0,
      holds: (u, v) => Math.hypot(u, v) <= 1,
      corners: [
        ["−x", -1, -1],
        ["+x", 1, -1],
        ["+y", 0, 1],
      ],
    };
  }
  const { start, width } = sector;
  const [cos, sin] = [Math.cos(width * RADIANS), Math.sin(width * RADIANS)];
  const [pole, names] = hasHexagonalAxes(symmetry) ? ["0001", HEXAGONAL] : ["001", SQUARE];
  return {
    window: [Math.min(0, cos), 1, 0, width < 90 ? sin : 1],
    start,
    holds: (u, v) => Math.hypot(u, v) <= 1 && Math.atan2(v, u) <= width * RADIANS,
    corners: [
      [pole, 0, 0],
      [names[start], 1, 0],
      [names[start + width], cos, width < 180 ? 1 : 0],
    ],
  };
}

export function colourKey(symmetry: Symmetry): Drawing {
  const { window, start, holds, corners } = keyOf(symmetry);
  const [left, right, bottom, top] = window;
  const scale = KEY_SIZE / (right - left);
  const height = Math.ceil((top - bottom) * scale);
  const [columns, rows] = [KEY_SIZE * OVERSAMPLING, height * OVERSAMPLING];
  const [cos, sin] = [Math.cos(start * RADIANS), Math.sin(start * RADIANS)];
  const pixels = Uint32Array.from({ length: rows * columns }, (_, pixel) => {
    const u = left + ((pixel % columns) + 0.5) / OVERSAMPLING / scale;
    const v = bottom + (rows - Math.floor(pixel / columns) - 0.5) / OVERSAMPLING / scale;
    const direction = [2 * (cos * u - sin * v), 2 * (sin * u + cos * v), 1 - u * u - v * v];
    return holds(u, v) ? directionColour(direction, symmetry) : PAPER;
  });
  const names = corners.map(([name, u, v]) =>
    text(
      (u - left) * scale,
      v > bottom ? -4 : height + 15,
      name,
      u === left ? "start" : u === right ? "end" : "middle",
    ),
  );
  const body = moved(0, 18, image(pixels, columns, KEY_SIZE, height) + names.join(""));
  return { width: KEY_SIZE + 12, height: height + 38, body };
}
