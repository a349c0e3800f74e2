/** A file for each frame of a flow, under a name that holds its number. */
import { describe, FlowError } from "../../core/errors.js";
import type { Grid } from "../../core/grid.js";
import { checkOutput, writeGrid } from "../../io/write.js";
import type { Frame } from "../../render/frame.js";
import type { Background } from "../../segmentation/background.js";

const NUMBER = /%(\d*)d/;
const MESH = /\.(stl|ply|obj|glb|geojson|svg)$/i;
const WIDEST = 20;

/** A name with one %d or %04d in it. */
export class NamePattern {
  private readonly before: string;
  private readonly after: string;
  private readonly width: number;

  constructor(pattern: string) {
    const parts = pattern.split(NUMBER);
    if (parts.length !== 3 || Number(parts[1]) > WIDEST || /[\\/]/.test(parts[2])) {
      const allowed = "a file name that holds %d or %04d once, as in frame-%04d.npy";
      throw new FlowError("INVALID_OPTION", `\`frames\` must be ${allowed}, got ${describe(pattern)}`);
    }
    [this.before, this.width, this.after] = [parts[0], Number(parts[1]), parts[2]];
  }

  nameOf(index: number): string {
    return this.before + String(index).padStart(this.width, "0") + this.after;
  }

  /** The names that the pattern gives for the numbers, up to `last`, which stand in some other names. */
  namesLike(others: readonly string[], last: number): string[] {
    const runs = others.flatMap((name) => name.match(/\d+/g) ?? []);
    const numbers = runs.flatMap((run) =>
      [...run].flatMap((_, from) => [...run].map((_, to) => Number(run.slice(from, to + 1)))),
    );
    return [...new Set(numbers)].filter((index) => index <= last).map((index) => this.nameOf(index));
  }
}

/** The number of the frame at a time. It follows from the time, so that a run that goes on from a checkpoint counts on. */
export function frameNumber(time: number, every: number): number {
  return Math.max(0, Math.ceil(time / every - 1e-9));
}

/** Checks the names, and returns what writes a frame: as a mesh, or as the grid that `restore` makes of it. */
export async function openFrames(
  pattern: NamePattern,
  like: Grid,
  how: { every: number; background?: Background; restore: (frame: Frame) => Grid },
): Promise<(frame: Frame) => Promise<void>> {
  const { every, background, restore } = how;
  const pathOf = ({ time }: Frame): string => pattern.nameOf(frameNumber(time, every));
  if (!MESH.test(pattern.nameOf(0))) {
    await checkOutput(pattern.nameOf(0), like);
    return (frame) => writeGrid(pathOf(frame), restore(frame));
  }
  const { openMesh } = await import("./recorders.js");
  openMesh(pattern.nameOf(0), like, { background });
  return (frame) => {
    const file = openMesh(pathOf(frame), like, { background });
    file.add(frame);
    return file.finish();
  };
}
