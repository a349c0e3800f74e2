/** A file for each frame of a flow, under a name that holds its number. */
import { describe, FlowError } from "../../core/errors.js";
import type { Grid } from "../../core/grid.js";
import { collectionOf } from "../../io/formats/vtk/pvd.js";
import type { Frame } from "../../render/frame.js";
import type { Background } from "../../segmentation/background.js";
import type { Files } from "../files.js";

const NUMBER = /%(\d*)d/;
const MESH = /\.(stl|ply|obj|glb|geojson|svg)$/i;
const WIDEST = 20;

/** A name with one %d or %04d in it, or that of a ParaView collection, whose frames are numbered .vti files beside it. */
export class NamePattern {
  private readonly before: string;
  private readonly after: string;
  private readonly width: number;
  /** The .pvd file that lists frames of VTK's image data with their times. */
  readonly collection?: string;

  constructor(pattern: string) {
    const isCollection = /\.pvd$/i.test(pattern) && !NUMBER.test(pattern);
    const parts = (isCollection ? pattern.replace(/\.pvd$/i, "-%04d.vti") : pattern).split(NUMBER);
    if (parts.length !== 3 || Number(parts[1]) > WIDEST || /[\\/]/.test(parts[2])) {
      const allowed = "a file name that holds %d or %04d once, as in frame-%04d.npy, or ends in .pvd";
      throw new FlowError("INVALID_OPTION", `\`frames\` must be ${allowed}, got ${describe(pattern)}`);
    }
    [this.before, this.width, this.after] = [parts[0], Number(parts[1]), parts[2]];
    if (isCollection) this.collection = pattern;
    else if (/\.vti$/i.test(this.after)) {
      const stem = this.before.replace(/[-_. ]$/, "") + this.after.slice(0, -".vti".length);
      this.collection = `${stem}${/(^|[\\/])$/.test(stem) ? "frames" : ""}.pvd`;
    }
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
  files: Files,
  pattern: NamePattern,
  like: Grid,
  how: { every: number; background?: Background; restore: (frame: Frame) => Grid },
): Promise<(frame: Frame) => Promise<void>> {
  const { every, background, restore } = how;
  const pathOf = ({ time }: Frame): string => pattern.nameOf(frameNumber(time, every));
  if (!MESH.test(pattern.nameOf(0))) {
    await files.checkSeries(pattern.nameOf(0), { layers: [like] });
    const { collection } = pattern;
    if (collection !== undefined) files.checkWritable(collection);
    return async (frame) => {
      await files.writeSeries(pathOf(frame), { layers: [restore(frame)] });
      if (collection === undefined) return;
      const listed = Array.from({ length: frameNumber(frame.time, every) + 1 }, (_, index) => ({
        time: Math.min(Number((index * every).toPrecision(15)), frame.time),
        file: pattern.nameOf(index).replace(/.*[\\/]/, ""),
      }));
      await files.write(collection, collectionOf(listed));
    };
  }
  const { openMesh } = await import("../../render/recorders.js");
  openMesh(files, pattern.nameOf(0), like, { background });
  return (frame) => {
    const file = openMesh(files, pathOf(frame), like, { background });
    file.add(frame);
    return file.finish();
  };
}
