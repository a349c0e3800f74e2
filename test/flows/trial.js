// Random shapes under random forces, with front tracking as the truth.
import { contours, evolveSync, signedDistance } from "mcflow";
import { seededRandom } from "../../dist/core/random.js";
import { polar } from "./curves.js";
import { boundaryError, distanceTo, ring, tracked } from "./fronts.js";
import { fieldOf } from "./shapes.js";

const { abs, ceil, cos, floor, hypot, max, min, sin, PI } = Math;
const GAP = 0.2;
/** The constants of the estimate are fitted on seeds below this. */
const UNSEEN = 20_000;

/** Each draws a radius as a function of the angle. With `even` it is symmetric about the axis x, to be turned about it. */
const OUTLINES = {
  blob(between, size, even) {
    const waves = [2, 3, 4, 5].map((k) => [
      k,
      between(0, 0.3 / k),
      even ? PI * floor(between(0, 2)) : between(0, 2 * PI),
    ]);
    return (angle) => size * waves.reduce((sum, [k, height, phase]) => sum + height * cos(k * angle + phase), 1);
  },
  ripples(between, size) {
    const [k, height] = [floor(size * between(0.5, 0.9)), between(0.3, 1.2)];
    return (angle) => size + height * cos(k * angle);
  },
  polygon(between, size, even) {
    const [sector, turn] = [(2 * PI) / floor(between(3, 7)), even ? 0 : between(0, 2)];
    return (angle) => (0.8 * size) / cos(((angle + turn + 2 * PI) % sector) - sector / 2);
  },
};

/** Each draws a speed: a number, or a function of (y, x). Across the axis x it is even, and smooth. */
const FORCES = {
  uniform: (_, fastest) => fastest,
  slope(between, fastest, size) {
    const offset = between(-0.5, 0.5);
    return (_, x) => fastest * (offset + x / (2 * size));
  },
  waves(between, fastest) {
    const [along, across, phase, offset] = [between(0.1, 0.4), between(0.1, 0.4), between(0, 6), between(0, 0.7)];
    return (y, x) => fastest * (offset + 0.5 * sin(along * x + phase) * cos(across * y));
  },
};

/** The ring through the zero set of a flat field, which for a mask is all that its cells say. */
function outlineOf(field) {
  const [[corners]] = contours(field).coordinates;
  const [top, left] = [0, 1].map((k) => fieldOf(field.shape, (...point) => point[k]).data[0]);
  const along = (angle) => {
    const place = min((angle / (2 * PI)) * (corners.length - 1), corners.length - 1 - 1e-9);
    const [from, to] = [0, 1].map((k) => corners[floor(place) + k]);
    return [left, top].map((origin, k) => origin + from[k] + (place % 1) * (to[k] - from[k]));
  };
  return ring(along, GAP);
}

/** A flow takes a grid of speeds as linear between its cells, and so must the truth. */
function betweenCells({ data, shape }) {
  const [top, left] = [0, 1].map((k) => fieldOf(shape, (...point) => point[k]).data[0]);
  return (y, x) => {
    const [at, down, right] = [floor(y - top) * shape[1] + floor(x - left), (y - top) % 1, (x - left) % 1];
    const row = (cell) => data[cell] + right * (data[cell + 1] - data[cell]);
    return row(at) + down * (row(at + shape[1]) - row(at));
  };
}

/** Whether a ring neither touches itself nor has nearly vanished, so that front tracking still holds. */
function isSimple(p) {
  for (let i = 0; i < p.length; i += 8) {
    for (let j = i + 64; j < p.length + min(0, i - 64); j += 8) {
      if (hypot(p[i] - p[j], p[i + 1] - p[j + 1]) < 1.5) return false;
    }
  }
  return p.length > 200 && p.every(Number.isFinite);
}

/** The case of a seed, or undefined if its boundary comes to touch itself or vanishes. */
export function drawnCase(seed) {
  const next = seededRandom(seed);
  const between = (low, high) => low + (high - low) * next();
  const oneOf = (choices) => choices[floor(between(0, choices.length))];
  const revolved = next() < 0.2;
  const [outline, force] = [OUTLINES, FORCES].map((table) => oneOf(Object.keys(table)));
  const isMask = !revolved && next() < 0.3;
  const keepVolume = next() < 0.15 ? "total" : undefined;
  const size = revolved ? between(10, 13) : between(12, 24);
  const fastest = (next() < 0.35 ? -1 : 1) * 0.1 * 30 ** next();
  const time = min(between(2, revolved ? 5 : 8) / abs(fastest), size ** 2 / (revolved ? 12 : 6));
  const tolerance = oneOf(isMask || revolved ? [0.1, 0.2, 0.5] : [0.02, 0.05, 0.1, 0.2, 0.5]);

  const drawn = ring(polar(OUTLINES[outline](between, size, revolved)), GAP);
  const reach = drawn.reduce((most, x) => max(most, abs(x)), 0) + 1.5 * abs(fastest) * time + 6;
  const shape = Array(revolved ? 3 : 2).fill(2 * ceil(reach));
  const exact = fieldOf(shape, distanceTo(drawn));
  const field = isMask ? signedDistance({ ...exact, data: Uint8Array.from(exact.data, (u) => u < 0) }) : exact;
  const speed = FORCES[force](between, fastest, size);
  const forcing =
    force === "uniform" ? speed : fieldOf(shape, (...point) => speed(hypot(...point.slice(0, -1)), point.at(-1)));
  const truth = force === "uniform" ? () => speed : revolved ? speed : betweenCells(forcing);

  let front = isMask ? outlineOf(field) : drawn;
  for (let part = 0; part < 20; part++) {
    front = tracked(front, time / 20, { revolved, keepVolume, forcing: truth, gap: GAP });
    if (!isSimple(front)) return undefined;
  }
  const name = [`${shape.length}D`, outline, isMask && "mask", force, keepVolume && "kept"].filter(Boolean).join(" ");
  return { name, field, options: { time, tolerance, forcing, keepVolume }, fastest, exact: distanceTo(front) };
}

/** The first cases from a seed on, each with its true error, its estimate and its warning. */
export function* trial(count, options = {}, first = UNSEEN) {
  for (let seed = first, left = count; left > 0; seed++) {
    const drawn = drawnCase(seed);
    if (!drawn) continue;
    left--;
    const { field, ...result } = evolveSync(drawn.field, { ...drawn.options, ...options });
    yield {
      seed,
      name: drawn.name,
      tolerance: drawn.options.tolerance,
      error: boundaryError(field, drawn.exact),
      ...result,
    };
  }
}
