// Partitions whose motion is known, and how to measure it. The tests and `npm run calibrate` share them.
import { evolveLabelsSync } from "mcflow";
import { maskOf } from "./shapes.js";

const { asin, atan2, cos, floor, hypot, log, PI } = Math;

/** The slope of the line that fits some points best. */
export function slopeOf(points) {
  const mean = (f) => points.reduce((sum, point) => sum + f(...point), 0) / points.length;
  const [x0, y0] = [mean((x) => x), mean((_, y) => y)];
  return mean((x, y) => (x - x0) * (y - y0)) / mean((x) => (x - x0) ** 2);
}

/** The results at the times `every`, 2·every, … of one flow, by calls that go on from each other where the scheme can. */
export function history(labels, { time, every, ...options }) {
  const all = [];
  for (let last = { labels }, now = every; now <= time * (1 + 1e-9); now += every) {
    last = options.kernel
      ? evolveLabelsSync(labels, { ...options, time: now })
      : evolveLabelsSync(last.labels, { ...options, time: every, state: last.state, keepState: true });
    all.push({ ...last, time: now });
  }
  return all;
}

/** The rate at which a label's volume changes, over the last three quarters of a run. */
export function volumeRate(labels, label, time, options = {}, volumeOf = ({ volumes }) => volumes.get(label)) {
  const all = history(labels, { ...options, time, every: time / 16 }).slice(3);
  return slopeOf(all.map((frame) => [frame.time, volumeOf(frame)]));
}

/** The area of a label with the parts of cells that it holds. A count of cells jumps as a straight side passes a row. */
function areaOf(label, { cells }) {
  const share = (...depths) => Math.max(0, Math.min(1, 0.5 + Math.min(...depths)));
  let area = 0;
  for (let cell = 0; cell < cells.holder.length; cell++) {
    const [ab, ac, bc] = [cells.holderOverSecond[cell], cells.holderOverThird[cell], cells.secondOverThird[cell]];
    if (cells.holder[cell] === label) area += share(ab, ac);
    else if (cells.second[cell] === label) area += share(-ab, bc);
    else if (cells.third[cell] === label) area += share(-ac, -bc);
  }
  return area;
}

/** The error of dA/dt = (π/3)(n − 6) for a grain amid n others, as a share of the rate, or of π/3 for six sides. */
export function areaLawError(sides, turn, options) {
  const sector = (y, x) => 1 + floor((((atan2(y, x) + turn) / (2 * PI) + 2) % 1) * sides);
  const wheel = maskOf([160, 160], (y, x) => (hypot(x, y) < (sides < 6 ? 48 : 36) ? 0 : sector(y, x)));
  const exact = (PI / 3) * (sides - 6);
  const area = ({ state, volumes }) => (state ? areaOf(0, state) : volumes.get(0));
  return (volumeRate(wheel, 0, sides < 5 ? 640 : 1024, options, area) - exact) / (exact || PI / 3);
}

/** Rows for the pairs 01, 02 and 12. */
export const pairsOf = ([a, b, c]) => ({
  pairs: [
    [0, 1, a],
    [0, 2, b],
    [1, 2, c],
  ],
});

/**
 * Label 0 eats its way along the boundary between 1 and 2, in a channel between two walls, at a rate of area that the
 * tensions and mobilities fix. This is the error of that rate. A channel that is turned has frozen walls.
 */
export function junctionError(tension, mobility, { width = 48, turn = 0, depth, ...options } = {}) {
  const m = [0, 1].map((side) => tension[side] * mobility[side]);
  const angles = [0, 1].map((k) =>
    asin((tension[2] ** 2 + tension[k] ** 2 - tension[1 - k] ** 2) / (2 * tension[2] * tension[k])),
  );
  const exact = m[0] * angles[0] + m[1] * angles[1];
  const speed = exact / width;
  const length = 2 * width;
  const labelAt = (along, across) => {
    if (across < 0 || across > width || along < 0 || along > length) return 3;
    const side = across < (m[0] * angles[0]) / speed ? 0 : 1;
    const front =
      1.3 * width +
      (log(cos((speed * (side ? width - across : across)) / m[side]) / cos(angles[side])) * m[side]) / speed;
    return along < front ? side + 1 : 0;
  };
  const [c, s] = [cos(turn), Math.sin(turn)];
  const shape = turn ? [length * c + width * s + 2, length * s + width * c + 2].map(Math.ceil) : [length, width];
  const data = Uint8Array.from({ length: shape[0] * shape[1] * (depth ?? 1) }, (_, cell) => {
    const [y, x] = [(floor(cell / shape[1]) % shape[0]) + 0.5 - shape[0] / 2, (cell % shape[1]) + 0.5 - shape[1] / 2];
    return labelAt(c * y + s * x + length / 2, c * x - s * y + width / 2);
  });
  const labels = { data, shape: depth ? [depth, ...shape] : shape };
  const material = { tension: pairsOf(tension), mobility: pairsOf(mobility), ...(turn && { frozen: [3] }) };
  return volumeRate(labels, 0, (0.8 * width) / speed, { ...material, ...options }) / (depth ?? 1) / exact - 1;
}
