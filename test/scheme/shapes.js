/** A grid of f(point), where the point is a cell's offset from a spot just off the centre of the box. */
export function sampled(shape, f, spacing, Type = Float32Array) {
  const axes = shape.length;
  const centre = shape.map((length, axis) => Math.floor(length / 2) + 0.1 * (3 - axes + axis + 1));
  const data = new Type(shape.reduce((total, length) => total * length));
  const point = new Array(axes);
  for (let cell = 0; cell < data.length; cell++) {
    for (let axis = axes - 1, rest = cell; axis >= 0; rest = Math.floor(rest / shape[axis--])) {
      point[axis] = ((rest % shape[axis]) - centre[axis]) * (spacing?.[axis] ?? 1);
    }
    data[cell] = f(...point);
  }
  return spacing ? { data, shape, spacing } : { data, shape };
}

export function ball(shape, radius, spacing) {
  return sampled(shape, (...point) => Math.hypot(...point) - radius, spacing);
}

/** The mean distance from the ball's centre to the zero set, which is u + |x| near it: no volume is measured. */
export function radiusOf({ data, shape, spacing }) {
  const fromCentre = sampled(shape, Math.hypot, spacing, Float64Array).data;
  const near = Math.max(...(spacing ?? [1])) / 2;
  let [sum, count] = [0, 0];
  for (const [cell, value] of data.entries()) {
    if (Math.abs(value) < near) [sum, count] = [sum + fromCentre[cell] - value, count + 1];
  }
  return sum / count;
}

/** The error of a ball's radius as a share of how far it should have moved; plus is too fast. */
export function ballError({ field, time }, radius) {
  const exact = Math.sqrt(radius ** 2 - 2 * (field.shape.length - 1) * time);
  return (exact - radiusOf(field)) / (radius - exact);
}

/** Uniform on [0, 1), from a seed (Park and Miller's generator). */
export function uniform(seed) {
  let state = (Math.abs(seed) % 2147483646) + 1;
  const next = () => {
    state = (state * 48271) % 2147483647;
    return state / 2147483647;
  };
  for (let round = 0; round < 3; round++) next();
  return next;
}

/** Fields that are hard to prune, by name. Each takes a source of random numbers, and gives a function of the point. */
export const roughShapes = {
  noise: (random) => () => 4 * random() - 2,
  specks: (random) => () => (random() < 0.01 ? -random() : 3 * random()),
  holes: (random) => () => (random() < 0.01 ? random() : -3 * random()),
  ties: (random) => () => Math.floor(5 * random()) - 2,
  sheets(random) {
    const [normal, period] = [[random(), random(), random(), random()], 5 + 20 * random()];
    return (...point) => {
      const height = point.reduce((sum, x, axis) => sum + x * normal[axis], 1000);
      return Math.abs((height % period) - period / 2) - 0.6;
    };
  },
  corners(random) {
    const half = 1 + 9 * random();
    return (...point) => Math.max(...point.map(Math.abs)) - half;
  },
  "a rough ball"(random) {
    const [radius, slope] = [1 + 12 * random(), 0.3 + 2 * random()];
    return (...point) => slope * (Math.hypot(...point) - radius) + 0.2 * random();
  },
  "a smooth ball"(random) {
    const radius = 1 + 14 * random();
    return (...point) => Math.hypot(...point) - radius;
  },
};
