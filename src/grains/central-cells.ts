import { type NumberArray, stridesOf } from "../core/grid.js";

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
