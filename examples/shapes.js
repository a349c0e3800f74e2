// Shapes for the examples, as level-set functions: negative inside.

/** A field of `value(x, y, z)`, with coordinates in cells from the middle of the box. */
export function fieldOf(shape, value) {
  const [width, height, depth = 1] = shape.toReversed();
  const data = new Float32Array(width * height * depth);
  for (let z = 0, cell = 0; z < depth; z++) {
    for (let y = 0; y < height; y++) {
      for (let x = 0; x < width; x++) {
        data[cell++] = value(x - (width - 1) / 2, y - (height - 1) / 2, z - (depth - 1) / 2);
      }
    }
  }
  return { data, shape };
}

/** Five curled arms. It is no distance function, and need not be. */
export function starfish() {
  return fieldOf([176, 176], (x, y) => {
    const radius = Math.hypot(x, y);
    return radius - 52 - 30 * Math.cos(5 * Math.atan2(y, x) + radius / 22);
  });
}

/** Two balls and a bar between them. */
export function dumbbell() {
  return fieldOf([48, 48, 104], (x, y, z) => {
    const ball = Math.hypot(Math.abs(x) - 28, y, z) - 20;
    const bar = Math.max(Math.hypot(y, z) - 7, Math.abs(x) - 28);
    return Math.min(ball, bar);
  });
}

/** Labels on thick slices: an organ in two lobes, a branching vessel, and three ribs. */
export function anatomy() {
  const [shape, spacing] = [
    [26, 100, 110],
    [3, 0.8, 0.8],
  ];
  const toRod = (p, from, to) => {
    const along = to.map((x, k) => x - from[k]);
    const dot = (u) => u.reduce((sum, x, k) => sum + x * along[k], 0);
    const share = Math.max(0, Math.min(1, dot(p.map((x, k) => x - from[k])) / dot(along)));
    return Math.hypot(...p.map((x, k) => x - from[k] - share * along[k]));
  };
  const labelAt = (x, y, z) => {
    const fork = [8, -14, 2];
    const rods = [
      [[-6, -20, -32], 3],
      [[30, -20, 26], 2.2],
      [[-14, -24, 28], 1.9],
    ];
    if (rods.some(([end, radius]) => toRod([x, y, z], fork, end) < radius)) return 3;
    if (Math.hypot(x / 24, (y - 6) / 16, (z - 0.3 * x) / 21) < 1) return x + 0.4 * z > 4 ? 1 : 2;
    const [out, up] = [Math.hypot(x, 1.1 * y) - 38, z + 0.25 * y - 0.1 * x];
    const rib = [-16, 2, 20].findIndex((height) => Math.hypot(out / 1.8, (up - height) / 3.2) < 1);
    return rib >= 0 && (x < -12 || y > 8) ? 4 : 0;
  };
  const data = Uint8Array.from({ length: shape[0] * shape[1] * shape[2] }, (_, cell) => {
    const place = [cell % shape[2], Math.floor(cell / shape[2]) % shape[1], Math.floor(cell / shape[2] / shape[1])];
    return labelAt(...place.map((index, k) => (index - shape[2 - k] / 2 + 0.3) * spacing[2 - k]));
  });
  return { data, shape, spacing };
}
