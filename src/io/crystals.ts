/** The orientations that maps of grains come with, as Bunge's angles in degrees. */
import { type NumberArray, stridesOf } from "../core/grid.js";

export type Euler = [phi1: number, Phi: number, phi2: number];

export const DEGREES = 180 / Math.PI;

/**
 * The angles of the quaternion (w, x, y, z), of any length, that turns the specimen's axes into the crystal's. It is
 * (cos ½Φ cos σ, sin ½Φ cos δ, sin ½Φ sin δ, cos ½Φ sin σ), where σ and δ are half the sum and difference of φ₁ and φ₂.
 */
export function eulerOfQuaternion([w, x, y, z]: readonly number[]): Euler {
  const [sum, difference] = [Math.atan2(z, w), Math.atan2(y, x)];
  const wrapped = (angle: number): number => (DEGREES * angle + 720) % 360;
  return [
    wrapped(sum + difference),
    2 * DEGREES * Math.atan2(Math.hypot(x, y), Math.hypot(w, z)),
    wrapped(sum - difference),
  ];
}

export function inverseOf([phi1, Phi, phi2]: Euler): Euler {
  return [(540 - phi2) % 360, Phi, (540 - phi1) % 360];
}

/** For each grain, the usable cell nearest its centroid. Its orientation stands for the grain's where a file gives none. */
export function centralCells(
  ids: NumberArray,
  shape: readonly number[],
  isUsable: (cell: number) => boolean,
): Map<number, number> {
  const strides = stridesOf(shape);
  const grains = new Map<number, { sums: number[]; cells: number; nearest: number; distance: number }>();
  const indexOf = (cell: number, axis: number): number => Math.floor(cell / strides[axis]) % shape[axis];
  for (let cell = 0; cell < ids.length; cell++) {
    const grain = grains.get(ids[cell]) ?? { sums: shape.map(() => 0), cells: 0, nearest: -1, distance: Infinity };
    if (grain.cells++ === 0) grains.set(ids[cell], grain);
    for (let axis = 0; axis < shape.length; axis++) grain.sums[axis] += indexOf(cell, axis);
  }
  for (let cell = 0; cell < ids.length; cell++) {
    const grain = grains.get(ids[cell]);
    if (!grain || !isUsable(cell)) continue;
    let distance = 0;
    for (let axis = 0; axis < shape.length; axis++)
      distance += (indexOf(cell, axis) - grain.sums[axis] / grain.cells) ** 2;
    if (distance < grain.distance) Object.assign(grain, { nearest: cell, distance });
  }
  return new Map([...grains].flatMap(([id, { nearest }]) => (id !== 0 && nearest >= 0 ? [[id, nearest]] : [])));
}
