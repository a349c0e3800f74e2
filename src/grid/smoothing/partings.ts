import type { Box } from "../box.js";
import { labelComponents } from "../components.js";
import { forEachFaceRange, neighboursIn } from "../lines.js";

/**
 * Closes the leaks that a flow has worn in a thin ring or shell: rooms of the phase `empty` that were apart stay so, if
 * each has at least `smallest` cells. The rooms spread, breadth first, through the cells that `empty` took, and where two
 * meet, the cell goes back to its initial phase. Returns those cells.
 */
export function restorePartings(
  phases: Int32Array,
  initial: Int32Array,
  box: Box,
  empty: number,
  smallest: number,
): number[] {
  const wasEmpty = new Uint8Array(initial.length);
  for (let cell = 0; cell < initial.length; cell++) if (initial[cell] === empty) wasEmpty[cell] = 1;
  const { labels: rooms, count } = labelComponents(wasEmpty, box.shape, box.periodic);
  const sizes = new Int32Array(count + 1);
  for (let cell = 0; cell < rooms.length; cell++) if (phases[cell] === empty) sizes[rooms[cell]]++;
  if (sizes.subarray(1).filter((size) => size >= smallest).length < 2) return [];
  for (let cell = 0; cell < rooms.length; cell++) {
    if (phases[cell] !== empty || sizes[rooms[cell]] < smallest) rooms[cell] = 0;
  }
  const isOpen = (cell: number): boolean => phases[cell] === empty && !wasEmpty[cell] && rooms[cell] === 0;

  const queue: number[] = [];
  for (const axis of box.shape.keys()) {
    forEachFaceRange(box.shape, axis, box.periodic, (from, to, offset) => {
      for (let cell = from; cell < to; cell++) {
        if (rooms[cell] && isOpen(cell + offset)) queue.push(cell + offset);
        if (rooms[cell + offset] && isOpen(cell)) queue.push(cell);
      }
    });
  }
  const neighboursOf = neighboursIn(box);
  const partings: number[] = [];
  for (const cell of queue) {
    if (!isOpen(cell)) continue;
    const around = neighboursOf(cell);
    const [room, ...others] = around.map((next) => rooms[next]).filter(Boolean);
    if (others.every((other) => other === room)) {
      rooms[cell] = room;
      queue.push(...around.filter(isOpen));
    } else {
      phases[cell] = initial[cell];
      partings.push(cell);
    }
  }
  return partings;
}
