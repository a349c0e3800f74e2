import { type Grid, positionOf, product } from "../../core/grid.js";
import { seededRandom } from "../../core/random.js";
import { voronoi } from "../../grains/voronoi.js";

export interface Example {
  /** The name of the file that it stands for. */
  file: string;
  as: "mask" | "labels";
  /** Of its flow. */
  options?: Record<string, string>;
  /** What to do with it first. */
  shows: "smoothing" | "flow";
  make(): Grid;
  /** The scan in which it was traced. */
  image?(): Grid;
}

/** The labels at the cells' centres, whose coordinates count from the middle of the box. */
function sampled(shape: number[], spacing: number[], labelAt: (x: number, y: number, z: number) => number): Grid {
  const data = Uint8Array.from({ length: product(shape) }, (_, cell) => {
    const place = positionOf(cell, shape).map((index, axis) => (index - (shape[axis] - 1) / 2) * spacing[axis]);
    const [x, y, z = 0] = place.reverse();
    return labelAt(x, y, z);
  });
  return { data, shape, spacing };
}

const SCAN: [number[], number[]] = [
  [36, 72, 88],
  [2, 1, 1],
];

/** Two lobes, a vessel and a nodule. */
function organAt(x: number, y: number, z: number): number {
  if (Math.abs(z) < 31 && Math.hypot(x - 16 * Math.sin(z / 16), y + 24) < 4.5) return 3;
  if (Math.hypot(x - 29, y + 13, z + 17) < 8) return 4;
  if (Math.hypot(x / 34, (y - 7) / 22, (z - 0.25 * x) / 25) < 1) return x + 0.4 * z > 5 ? 1 : 2;
  return 0;
}

/** Traced slice by slice with an unsteady hand, with some stray cells. */
function organs(): Grid {
  const random = seededRandom(1);
  const slips = Array.from({ length: 64 }, () => [random() - 0.5, random() - 0.5]);
  const grid = sampled(...SCAN, (trueX, trueY, z) => {
    const [x, y] = [trueX, trueY].map(
      (value, k) => value + 1.6 * slips[Math.round(z / 2 + 31.5)][k] + 1.3 * (random() - 0.5),
    );
    return organAt(x, y, z) || (random() < 1.5e-4 ? 2 : 0);
  });
  return { ...grid, metadata: { unit: "mm" } };
}

function scan(): Grid {
  const random = seededRandom(2);
  return sampled(...SCAN, (x, y, z) => [45, 110, 140, 190, 90][organAt(x, y, z)] + 30 * (random() - random()));
}

function starfish(): Grid {
  return sampled([200, 200], [1, 1], (x, y) => {
    const radius = Math.hypot(x, y);
    return radius < 58 + 34 * Math.cos(5 * Math.atan2(y, x) + radius / 25) ? 255 : 0;
  });
}

function dumbbell(): Grid {
  return sampled([44, 44, 100], [1, 1, 1], (x, y, z) =>
    Number(Math.hypot(Math.abs(x) - 28, y, z) < 19 || (Math.abs(x) < 28 && Math.hypot(y, z) < 7)),
  );
}

export const examples: Record<string, Example> = {
  Organs: { file: "organs.nii.gz", as: "labels", shows: "smoothing", make: organs, image: scan },
  Starfish: { file: "starfish.png", as: "mask", shows: "flow", make: starfish },
  Dumbbell: { file: "dumbbell.nrrd", as: "mask", shows: "flow", make: dumbbell },
  Crystal: {
    file: "disk.png",
    as: "mask",
    shows: "flow",
    options: { anisotropy: "hexagon", keepVolume: "total" },
    make: () => sampled([128, 128], [1, 1], (x, y) => (Math.hypot(x, y) < 44 ? 255 : 0)),
  },
  Grains: { file: "grains.npy", as: "labels", shows: "flow", make: () => voronoi({ shape: [256, 256], grains: 250 }) },
};
