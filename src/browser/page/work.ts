/** What the page computes. All of it runs on the pool. */
import { contours, mesh, signedDistance } from "../../async.js";
import { product, spacingOf, withData } from "../../core/grid.js";
import type { Label } from "../../core/region.js";
import { frames, labelFrames, toMask } from "../../index.js";
import type { Body } from "../../render/bodies.js";
import { resultOnPool } from "../../run/evolve.js";
import type { MachineOptions } from "../../segmentation/types.js";
import type { Contours } from "../../surface/levelset/contours.js";
import type { Mesh } from "../../surface/levelset/mesh.js";
import type { Input, Stage } from "./input.js";

const FRAMES = 100;

/** In squared cells. A shape takes a step for each frame, which is several times quicker than the usual steps, up to this. */
const LONGEST_STEP = 2;

/** Half the life of a ball of the shape's volume, or several lives of a grain of the mean volume. */
export function usualTime({ start: { cells }, subject }: Input): number {
  const labels = new Set<Label>();
  let count = 0;
  for (let cell = 0; cell < cells.data.length; cell++) {
    if (!cells.data[cell]) continue;
    if (cells.data[cell] !== cells.data[cell - 1]) labels.add(cells.data[cell]);
    count++;
  }
  const axes = cells.shape.length;
  const volume = (Math.max(count, 1) * product(spacingOf(cells))) / Math.max(labels.size, 1);
  const life = (volume / (axes === 2 ? Math.PI : (4 * Math.PI) / 3)) ** (2 / axes) / (2 * (axes - 1));
  const isPartition = subject.kind === "labels" && count > 0.9 * cells.data.length;
  return Number(((isPartition ? 8 : 0.5) * life).toPrecision(2));
}

export async function smoothed(input: Input, radius: number, controls: MachineOptions): Promise<Stage> {
  // Not `smooth`, which takes no probabilities.
  const job = {
    kind: "segmentation",
    grid: input.segmentation,
    options: { radius, ...controls },
    framed: false,
  } as const;
  const cells = withData(input.start.cells, (await resultOnPool(job)).segmentation.data);
  return input.subject.kind === "field" ? { cells, field: await signedDistance(cells, controls) } : { cells };
}

export async function* flowOf(
  { subject }: Input,
  time: number,
  keepsVolume: boolean,
  controls: MachineOptions,
): AsyncGenerator<Stage & { time: number; isLast: boolean }> {
  const every = time / FRAMES || 1;
  if (subject.kind === "labels") {
    const options = { time, every, keepVolume: keepsVolume ? "each" : undefined, ...controls } as const;
    for await (const frame of labelFrames(subject.grid, options))
      yield { time: frame.time, isLast: frame.extinct, cells: frame.labels };
    return;
  }
  const start = subject.kind === "mask" ? subject.distance() : subject.grid;
  const timeStep = Math.min(every, LONGEST_STEP * Math.min(...spacingOf(start)) ** 2);
  const options = { time, every, timeStep, keepVolume: keepsVolume ? "total" : undefined, ...controls } as const;
  for await (const { time, field, extinct } of frames(start, options))
    yield { time, isLast: extinct, field, cells: toMask(field) };
}

export async function lastOf(stages: AsyncIterable<Stage>): Promise<Stage> {
  let last: Stage | undefined;
  for await (const stage of stages) last = stage;
  return last as Stage;
}

/** The surfaces of a stage, or in 2D its outlines. */
export async function shapesOf(input: Input, stage: Stage, controls: MachineOptions): Promise<Body<Mesh | Contours>[]> {
  const { isFlat } = input;
  if (stage.field) return input.bodiesOf(new Map([[1, await (isFlat ? contours : mesh)(stage.field, controls)]]));
  const grid = stage === input.start ? input.segmentation : stage.cells;
  const kind = isFlat ? "outlines" : "surfaces";
  return input.bodiesOf<Mesh | Contours>(await resultOnPool({ kind, grid, options: controls, framed: false }));
}
