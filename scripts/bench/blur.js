// What a step's blur does to the small parts of a map of grains: the limits that docs/grains.md states.
import { evolveLabelsSync, labelFrames } from "mcflow";
import { fieldOf } from "../../examples/shapes.js";
import { heading, percent, show } from "./lib/report.js";

const frozen = [0];
const cellsOf = (labels, options) => evolveLabelsSync(labels, options).volumes.get(1) ?? 0;
const energyOf = (matrix) => new Map([[2, matrix]]);

/** The time by which a flat band has lost half its cells. */
async function halfLife(width, slope, time) {
  const period = slope === 0.5 ? 40 : 80;
  const band = fieldOf([80, 80], (x, y) => ((y + slope * x + 160.1) % period < width * Math.hypot(1, slope) ? 1 : 2));
  const first = cellsOf(band, { time: 0 });
  for await (const frame of labelFrames(band, { time, every: 20, boundary: "periodic" })) {
    if (!(frame.volumes.get(1) > first / 2)) return frame.time;
  }
  return Infinity;
}

/** The pressure that tears a boundary from a row of particles, over the exact 2 × tension / their distance. */
function pinning(radius, rounds) {
  const map = fieldOf([48, 128], (x, y) => (Math.hypot(x + 33.5, y - 0.5) < radius ? 0 : x < -35 ? 1 : 2));
  let [held, torn] = [0, 1.6];
  for (let round = 0; round < rounds; round++) {
    const share = (held + torn) / 2;
    const { data } = evolveLabelsSync(map, { time: 5000, frozen, energy: energyOf((2 * share) / 48) }).labels;
    if (data.some((label, cell) => label === 0 && data[cell + 1] === 2)) held = share;
    else torn = share;
  }
  return (held + torn) / 2;
}

/** How fast a cylinder through a foil shrinks, over the exact 2π. */
function speedInFoil(depth) {
  const foil = fieldOf([depth + 8, 64, 64], (x, y, z) =>
    Math.abs(z) > depth / 2 ? 0 : Math.hypot(x + 0.2, y - 0.1) < 22 ? 1 : 2,
  );
  return (cellsOf(foil, { time: 0 }) - cellsOf(foil, { time: 100, frozen })) / (200 * Math.PI * depth);
}

export async function benchBlur({ brief }) {
  const some = (values) => (brief ? values.slice(0, 1) : values);
  heading("the least time in which a band loses half its cells, at the slopes 0, ½ and 1");
  for (const width of some([6, 8, 10])) {
    const times = await Promise.all([0, 0.5, 1].map((slope) => halfLife(width, slope, 2000)));
    show(`${width} cells`, Math.min(...times), undefined, { format: String });
  }
  heading("the pinning force of particles, over the exact one");
  for (const width of some([1, 3, 5, 8, 12]))
    show(`${width} cells wide`, pinning(width / 2, brief ? 1 : 7), undefined, { format: percent });
  heading("the speed of a boundary in a foil, over the exact one");
  for (const depth of some([2, 4, 12])) show(`${depth} cells`, speedInFoil(depth), undefined, { format: percent });
  heading("the cells that a grain gains across a frozen wall, by an energy of 0.3");
  for (const width of some([1, 2, 3, 4])) {
    const cracked = fieldOf([16, 96], (x) => (x < 0 ? 1 : x < width ? 0 : 2));
    show(`${width} cells`, cellsOf(cracked, { time: 100, frozen, energy: energyOf(0.3) }) - 16 * 48, undefined, {
      format: String,
    });
  }
  heading("the cells of a nucleus at t = 20, where the critical radius is 1");
  for (const radius of some([2, 3])) {
    const seeded = fieldOf([97, 97], (x, y) => (Math.hypot(x, y) < radius ? 1 : 2));
    show(`radius ${radius}`, cellsOf(seeded, { time: 20, energy: energyOf(1) }), undefined, { format: String });
  }
}
