/** A field beyond open walls, where the outside lies. */
import { type FieldInput, spacingOf, stridesOf } from "../../core/grid.js";
import { forEachFaceRange } from "../../core/lines.js";
import { negativeCells } from "../../core/mask.js";
import { type Padding, pad } from "../../core/walls.js";
import type { KernelOptions } from "../../kernels/dense.js";
import { signedDistance } from "./signed-distance.js";

/** A parabola continues a line for so many cells, which is as far as an interpolant reads. Then it goes straight. */
const CURVED = 3;

/** Whether a field is what `signedDistance` makes of a mask: along the finest axis, it passes zero only at cell faces. */
export function isMaskDistance(field: FieldInput): boolean {
  const { data, shape } = field;
  const steps = spacingOf(field).map((step, axis) => (shape[axis] > 1 ? step : Infinity));
  const half = Math.min(...steps) / 2;
  let [onFaces, elsewhere] = [0, 0];
  forEachFaceRange(shape, steps.lastIndexOf(2 * half), false, (from, to, offset) => {
    for (let cell = from; cell < to && elsewhere === 0; cell++) {
      if (data[cell] < 0 === data[cell + offset] < 0) continue;
      const apart = Math.abs(Math.abs(data[cell]) - half) + Math.abs(Math.abs(data[cell + offset]) - half);
      if (apart < 1e-6 * half) onFaces++;
      else elsewhere++;
    }
  });
  return onFaces > 0 && elsewhere === 0;
}

/**
 * The field in a larger box, with the same shape, which ends at the old walls at the latest. The distance of a mask becomes
 * that of the same mask there. Any other field is continued along each axis in turn.
 */
export function extended(field: FieldInput, padding: Padding, { backend, threads }: KernelOptions): FieldInput {
  if (isMaskDistance(field)) {
    return signedDistance(pad({ ...field, data: negativeCells(field.data) }, padding), { backend, threads });
  }
  const wider = pad(field, padding);
  const { data, shape } = wider;
  const { low, high } = padding.inner;
  const spacing = spacingOf(field);
  for (const [axis, stride] of stridesOf(shape).entries()) {
    const line = { known: field.shape[axis], step: spacing[axis] };
    for (let slab = 0; slab < data.length && shape[axis] > line.known; slab += stride * shape[axis]) {
      for (let first = slab; first < slab + stride; first++) {
        continueLine(data, first + low[axis] * stride, -stride, low[axis], line);
        continueLine(data, first + (high[axis] - 1) * stride, stride, shape[axis] - high[axis], line);
      }
    }
  }
  return wider;
}

/** Fills `count` cells after `last`, from the `known` ones that end there. */
function continueLine(
  u: FieldInput["data"],
  last: number,
  stride: number,
  count: number,
  { known, step }: { known: number; step: number },
): void {
  const edge = u[last];
  const [b, c, d] = [1, 2, 3].map((back) => u[last - Math.min(back, known - 1) * stride]);
  const [near, far] = [edge - 2 * b + c, b - 2 * c + d];
  // The gentler of two second differences, or none if they disagree, lets a kink bend nothing.
  const bend = known > 3 && near * far > 0 ? Math.sign(near) * Math.min(Math.abs(near), Math.abs(far)) : 0;
  for (let k = 1, rise = edge - b, value = edge; k <= count; k++) {
    if (k <= CURVED) rise += bend;
    // No shape within the walls is nearer than this. For k = 1 it puts the zero of a line that ends inside on the wall.
    const least = Math.sqrt(edge * edge + k * (k - 1) * step * step);
    value = Math.max(value + rise, least);
    u[last + k * stride] = value;
  }
}
