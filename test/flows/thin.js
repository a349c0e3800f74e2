// Shapes with thin parts, and how far a flow of them is off. The tests and `npm run calibrate` share them.
import { evolveSync, measure } from "mcflow";
import { fieldOf } from "./shapes.js";

const { abs, atan2, ceil, hypot, min, PI } = Math;

/** In the plane both sides of a ring lose area at the same rate, so its own stays. */
export function ringOf(radius, halfWidth, spacing = [1, 1]) {
  const shape = spacing.map((step) => ceil((2 * (radius + halfWidth) + 40 * min(...spacing)) / step));
  return fieldOf(shape, (...point) => abs(hypot(...point) - radius) - halfWidth, spacing);
}

/** An arm about the spiral r = 12 + pitch × turns, with round ends. */
export function spiralOf(side, halfWidth, pitch, turns) {
  const ends = [0, turns].map((turn) => [Math.sin, Math.cos].map((part) => (12 + pitch * turn) * part(2 * PI * turn)));
  return fieldOf([side, side], (y, x) => {
    let nearest = min(...ends.map(([endY, endX]) => hypot(y - endY, x - endX)));
    for (let turn = (atan2(y, x) / (2 * PI) + 1) % 1; turn <= turns; turn++) {
      nearest = min(nearest, abs(hypot(y, x) - 12 - pitch * turn) / hypot(1, pitch / (2 * PI * (12 + pitch * turn))));
    }
    return nearest - halfWidth;
  });
}

/** The volume that a warning names, and the one that was lost beyond `due`. */
export function wearOf(field, options, due = 0) {
  const { field: end, warning } = evolveSync(field, options);
  const said = warning && Number(/by about ([\d.e+-]+)/.exec(warning)[1]);
  return { warning, said, lost: measure(field).volume - due - measure(end).volume };
}
