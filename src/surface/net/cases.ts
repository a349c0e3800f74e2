/**
 * How the surface of one label passes through a cube, for each set of corners that the label may have there. Corner k lies
 * at x = bit 0 of k, y = bit 1 and z = bit 2, and side 2a + e is that at the end e of axis a.
 */

const AXES = [0, 1, 2];
const CORNERS = [0, 1, 2, 3, 4, 5, 6, 7];

/**
 * The sides that the surface leaves by, anticlockwise as seen from outside the label, if it is one disc that passes each
 * side once. Each edge from a corner of the set to another has a face, which leads from one of its sides to the other.
 */
function ringOf(set: number): number[] | undefined {
  const next = new Map<number, number>();
  for (const corner of CORNERS.filter((corner) => (set >> corner) & 1)) {
    const isEven = ((corner ^ (corner >> 1) ^ (corner >> 2)) & 1) === 0;
    for (const axis of AXES.filter((axis) => !((set >> (corner ^ (1 << axis))) & 1))) {
      const sides = [(axis + 1) % 3, (axis + 2) % 3].map((other) => 2 * other + ((corner >> other) & 1));
      const [from, to] = isEven ? sides : sides.reverse();
      if (next.has(from)) return undefined;
      next.set(from, to);
    }
  }
  // Starting just before the top side puts the two sides of a 2D ring in their order.
  const ring = [...next.keys()].filter((side) => next.get(side) === 5);
  if (ring.length === 0) ring.push(...[...next.keys()].slice(0, 1));
  for (let side = next.get(ring[0]); side !== undefined && side !== ring[0]; side = next.get(side)) ring.push(side);
  return ring.length === next.size ? ring : undefined;
}

/** For a set that has no ring: 1 if edges connect it, 2 if that takes the diagonal of a side, 3 if that of the cube. */
function tangleOf(set: number): number {
  const corners = CORNERS.filter((corner) => (set >> corner) & 1);
  const connects = (reach: number): boolean => {
    const reached = new Set(corners.slice(0, 1));
    for (const one of reached) {
      for (const other of corners)
        if (AXES.filter((axis) => ((one ^ other) >> axis) & 1).length <= reach) reached.add(other);
    }
    return reached.size === corners.length;
  };
  return connects(1) ? 1 : connects(2) ? 2 : 3;
}

export const isTangled = (entry: number): boolean => entry >> 21 !== 0;

const tables: Int32Array[] = [];

/** Each entry has the ring's sides in three bits each, their number from bit 18 on, and the tangle from bit 21 on. */
export function casesFor(axes: number): Int32Array {
  tables[axes] ??= Int32Array.from({ length: 256 }, (_, set) => {
    const ring = ringOf(set)?.filter((side) => side < 2 * axes);
    return ring ? ring.reduce((entry, side, k) => entry | (side << (3 * k)), ring.length << 18) : tangleOf(set) << 21;
  });
  return tables[axes];
}
