// Features of few cells, and how to measure what becomes of them. The tests, the benchmark and `npm run calibrate` share them.
import { evolveLabelsSync } from "mcflow";
import { volumeRate } from "./grains.js";
import { maskOf } from "./shapes.js";

const { abs, cbrt, cos, hypot, PI, sin, sqrt } = Math;

export const cellsApart = (a, b) => a.data.reduce((sum, label, cell) => sum + Number(label !== b.data[cell]), 0);

/** The cells in which a result differs from a run on finer cells, over those which that run changed. */
export const wrongShare = (start, result, finer) => cellsApart(result, finer) / cellsApart(start, finer);

/** That share for the default flow, against cells that are 5 times finer. */
export function wrongAt(map, time) {
  const [result, finer] = [1, 5].map((refine) => evolveLabelsSync(map, { time, refine }).labels);
  return wrongShare(map, result, finer);
}

/** As a rise and a run. */
export const SLOPES = [
  [0, 1],
  [1, 8],
  [1, 5],
  [1, 4],
  [1, 3],
  [2, 5],
  [1, 2],
  [2, 3],
  [3, 4],
  [1, 1],
];

/** The change in width of a flat band that rises by `rise` cells in `run`, in a periodic box. */
export function twinChange(width, [rise, run], { time = 1000, offset = 0.1, ...options } = {}) {
  const rows = rise === 0 ? 32 : rise * Math.ceil(32 / rise);
  const columns = rise === 0 ? 16 : (rows * run) / rise;
  const stretch = hypot(1, rise / run);
  const band = maskOf([rows, columns], (y, x) => (y + (rise / run) * x + 4 * rows + offset) % rows < width * stretch);
  const cellsAt = (end) => evolveLabelsSync(band, { ...options, time: end, boundary: "periodic" }).volumes.get(1) ?? 0;
  return (cellsAt(time) - cellsAt(0)) / (columns * stretch);
}

/** Whether a row of particles holds a boundary against this share of the exact force, 2 × tension for each. */
export function isPinned(width, share, { gap = 48, time = 5000, ...options } = {}) {
  const data = Uint8Array.from({ length: gap * 56 }, (_, cell) => {
    const [y, x] = [Math.floor(cell / 56) - gap / 2, (cell % 56) - 8];
    return hypot(x, y) < width / 2 ? 0 : x < -1 ? 1 : 2;
  });
  const flow = { ...options, time, frozen: [0], energy: new Map([[2, (2 * share) / gap]]) };
  const after = evolveLabelsSync({ data, shape: [gap, 56] }, flow).labels.data;
  return after.some((label, cell) => label === 0 && after[cell + 1] === 2);
}

/** The largest such share, by bisection. */
export function pinningForce(width, rounds = 6, options = {}) {
  let [held, torn] = [0, 1.28];
  for (let round = 0; round < rounds; round++) {
    const share = (held + torn) / 2;
    if (isPinned(width, share, options)) held = share;
    else torn = share;
  }
  return (held + torn) / 2;
}

/** The radius of a ball after a time, by dR/dt = energy − (axes − 1)/R. */
export function grownRadius(radius, axes, energy, time) {
  const speed = (at) => energy - (axes - 1) / at;
  let now = radius;
  for (let step = 0; step < 1000; step++) now += (time / 1000) * speed(now + (time / 2000) * speed(now));
  return now;
}

/** The error in the growth of a nucleus's radius, which is so many times the critical one, while it gains about `gain` cells. */
export function nucleusError(radius, axes, times, { gain = 12, shift = [0.2, 0.2, 0.2], ...options } = {}) {
  const energy = (times * (axes - 1)) / radius;
  const time = gain / energy;
  const shape = Array(axes).fill(2 * Math.ceil(radius + gain + 4));
  const map = maskOf(shape, (...point) => hypot(...point.map((at, axis) => at - shift[axis])) < radius);
  const radiusAt = (end) => {
    const cells = evolveLabelsSync(map, { ...options, time: end, energy: new Map([[0, energy]]) }).volumes.get(1) ?? 0;
    return axes === 2 ? sqrt(cells / PI) : cbrt((3 * cells) / (4 * PI));
  };
  const first = radiusAt(0);
  return (radiusAt(time) - first) / (grownRadius(first, axes, energy, time) - first) - 1;
}

/** The angle, in degrees, at which a drop rests on a frozen wall, where Young's law asks for `angle`. */
export function contactAngle(angle, { turn = 0, radius = 24, time = 2000, ...options } = {}) {
  const frame = (y, x) => [cos(turn) * y + sin(turn) * x + radius / 2, cos(turn) * x - sin(turn) * y];
  const shape = [Math.ceil(radius * (3 + 2 * abs(sin(turn)))), 5 * radius];
  const heights = [];
  const map = maskOf(shape, (y, x) => {
    heights.push(frame(y, x)[0]);
    return frame(y, x)[0] < 0 ? 9 : hypot(...frame(y, x)) < radius ? 2 : 1;
  });
  const tension = { pairs: [[2, 9, 1 - cos((angle * PI) / 180)]] };
  const { data } = evolveLabelsSync(map, { ...options, time, tension, frozen: [9], keepVolume: "each" }).labels;
  // A circular cap of the angle θ has the area r²(θ − sin θ cos θ), and its centroid tells θ.
  const wall = turn ? 0 : heights.find((height) => height >= 0) - 0.5;
  const inDrop = heights.filter((_, cell) => data[cell] === 2);
  const found = inDrop.reduce((sum, height) => sum + height - wall, 0) / inDrop.length ** 1.5;
  const areaOf = (half) => half - sin(half) * cos(half);
  const ofCap = (half) => ((2 * sin(half) ** 3) / (3 * areaOf(half)) - cos(half)) / sqrt(areaOf(half));
  let theta = 0.3;
  while (theta < PI && ofCap(theta) < found) theta += 0.001;
  return (180 * theta) / PI;
}

/** The contact angle of a meniscus that travels between two frozen walls, at the rate of area π − 2θ. */
export function meniscusAngle(angle, turn, width = 32) {
  const [length, young] = [2.4 * width, (angle * PI) / 180];
  const shape = [length * cos(turn) + width * sin(turn) + 8, length * sin(turn) + width * cos(turn) + 8].map(Math.ceil);
  const map = maskOf(shape, (y, x) => {
    const [along, across] = [cos(turn) * y + sin(turn) * x, cos(turn) * x - sin(turn) * y];
    if (abs(across) > width / 2 || abs(along) > length / 2) return 9;
    return along < Math.sign(angle - 90) * 0.6 * width ? 2 : 1;
  });
  const options = { frozen: [9], tension: { pairs: [[2, 9, 1 - cos(young)]] } };
  return 90 - (volumeRate(map, 2, width ** 2 / abs(PI - 2 * young), options) * 90) / PI;
}
