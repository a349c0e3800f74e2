import { type Box, wrapOffset } from "../../core/box.js";
import { stridesOf } from "../../core/grid.js";
import { rewriteLines } from "../../core/lines.js";
import { Envelope } from "./envelope.js";

/**
 * Gives every cell the number of its nearest site, exactly, in place and in linear time. At first each site is named
 * by its own cell, counting from 1, and the other cells hold 0; those with no site within `reach` still do so after.
 * `positions` holds the sites' coordinates in cells. Along `firstAxis` a site may lie up to a cell beyond its own.
 */
export function spreadSites(
  sites: Int32Array,
  positions: Float64Array,
  box: Box,
  firstAxis: number,
  reach = Infinity,
): void {
  const { shape, spacing, periodic } = box;
  const axes = shape.length;
  const strides = stridesOf(shape);
  const lengths = Int32Array.from(shape);
  const place = new Float64Array(axes);
  for (let pass = 0; pass < axes; pass++) {
    const axis = (firstAxis + pass) % axes;
    const length = shape[axis];
    if (length === 1) continue;
    const envelope = new Envelope(length, periodic);
    const scales = Float64Array.from(spacing, (step, other) => (other === axis ? 0 : step / spacing[axis]));
    const highest = (reach / spacing[axis]) ** 2;
    rewriteLines(sites, shape, axis, (line, first) => {
      for (let other = 0; other < axes; other++) place[other] = Math.floor(first / strides[other]) % lengths[other];
      for (let i = 0; i < length; i++) {
        if (line[i] === 0) continue;
        const at = (line[i] - 1) * axes;
        let height = 0;
        for (let other = 0; other < axes; other++) {
          const offset = positions[at + other] - place[other];
          height += ((periodic ? wrapOffset(offset, lengths[other]) : offset) * scales[other]) ** 2;
        }
        if (height < highest) envelope.add(positions[at + axis], height, line[i]);
      }
      if (!envelope.solve()) return false;
      const { lowest, winners } = envelope;
      for (let i = 0; i < length; i++) line[i] = lowest[i] < highest ? winners[i] : 0;
      return true;
    });
  }
}
