// What a step's blur does to the small parts of a map of grains: the limits that docs/grains.md states.
import { evolveLabelsSync } from "mcflow";
import { fieldOf } from "../../examples/shapes.js";
import {
  contactAngle,
  meniscusAngle,
  nucleusError,
  pinningForce,
  SLOPES,
  twinChange,
} from "../../test/flows/features.js";
import { heading, line, percent, show } from "./lib/report.js";

const frozen = [0];
const cellsOf = (labels, options) => evolveLabelsSync(labels, options).volumes.get(1) ?? 0;
const energyOf = (matrix) => new Map([[2, matrix]]);

/** How fast a cylinder through a foil shrinks, over the exact 2π. */
function speedInFoil(depth) {
  const foil = fieldOf([depth + 8, 64, 64], (x, y, z) =>
    Math.abs(z) > depth / 2 ? 0 : Math.hypot(x + 0.2, y - 0.1) < 22 ? 1 : 2,
  );
  return (cellsOf(foil, { time: 0 }) - cellsOf(foil, { time: 100, frozen })) / (200 * Math.PI * depth);
}

export async function benchBlur({ brief }) {
  const some = (values) => (brief ? values.slice(0, 1) : values);
  const inPercent = { format: (error) => `${(100 * error).toFixed(1)}%` };
  const worst = (errors) => errors.reduce((most, error) => (Math.abs(error) > Math.abs(most) ? error : most));
  heading("the largest change in the width of a twin by t = 1,000, over ten slopes");
  for (const width of some([4, 5, 6, 8]))
    show(`${width} cells`, Math.abs(worst(some(SLOPES).map((slope) => twinChange(width, slope)))));
  heading("the pinning force of particles, over the exact one");
  for (const width of some([1, 3, 5, 8, 12]))
    show(`${width} cells wide`, pinningForce(width, brief ? 1 : 7), undefined, inPercent);
  heading("the worst error in the growth of a nucleus, in 2D and 3D, at 4 and 12 times the critical radius");
  for (const radius of some([2, 3, 4, 6, 10])) {
    const errors = some([2, 3]).flatMap((axes) => [4, 12].map((times) => nucleusError(radius, axes, times)));
    show(`radius ${radius}`, worst(errors), undefined, inPercent);
  }
  heading("contact angles of a meniscus and of a drop, on a straight wall and on a turned one");
  for (const angle of some([45, 60, 90, 120, 135])) {
    const turns = some([0, 0.4]);
    const menisci = angle === 90 ? [] : turns.map((turn) => meniscusAngle(angle, turn));
    const drops = turns.map((turn) => contactAngle(angle, { turn, radius: 30, time: brief ? 20 : 1500 }));
    line(`${angle}°`, [...menisci, ...drops].map((found) => found.toFixed(1)).join(", "));
  }
  heading("the speed of a boundary in a foil, over the exact one");
  for (const depth of some([2, 4, 12])) show(`${depth} cells`, speedInFoil(depth), undefined, { format: percent });
  heading("the cells that a grain gains across a frozen wall, by an energy of 0.3");
  for (const width of some([1, 2, 3, 4])) {
    const cracked = fieldOf([16, 96], (x) => (x < 0 ? 1 : x < width ? 0 : 2));
    show(`${width} cells`, cellsOf(cracked, { time: 100, frozen, energy: energyOf(0.3) }) - 16 * 48, undefined, {
      format: String,
    });
  }
}
