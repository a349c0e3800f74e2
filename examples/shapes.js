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
