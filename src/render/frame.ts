import { checkField, checkGrid } from "../core/check.js";
import { describe, mustBe } from "../core/errors.js";
import type { FieldInput, Grid } from "../core/grid.js";
import { finite } from "../core/options.js";
import type { Label } from "../core/region.js";

/** A flow at one time. A `Result` is a frame, and so is a `LabelResult`. */
export type Frame = { time: number; field: FieldInput } | LabelFrame;

export interface LabelFrame {
  time: number;
  labels: Grid;
  volumes?: ReadonlyMap<Label, number>;
  neighbours?: ReadonlyMap<Label, number>;
}

/** Takes the frames of a flow in order, and writes its file atomically at the end. */
export interface Recorder {
  add(frame: Frame): void;
  finish(): Promise<void>;
}

/** Checks a frame against the box of its flow, and against the frame before it. */
export function checkFrame(frame: Frame, shape: readonly number[], previous?: Frame): void {
  const kinds = previous ? ["field" in previous ? "field" : "labels"] : ["field", "labels"];
  if (typeof frame !== "object" || frame === null || !kinds.some((kind) => kind in frame)) {
    throw mustBe("INVALID_GRID", "frame", kinds.map((kind) => `{ time, ${kind} }`).join(" or "), frame);
  }
  finite(frame.time, "frame.time");
  const [name, grid] = "field" in frame ? ["frame.field", frame.field] : ["frame.labels", frame.labels];
  if ("field" in frame) checkField(grid, name);
  else checkGrid(grid, name);
  if (String(grid.shape) !== String(shape)) throw mustBe("INVALID_GRID", `${name}.shape`, describe(shape), grid.shape);
}

export function sortedByLabel<T>(entries: ReadonlyMap<Label, T>): [Label, T][] {
  return [...entries].sort(([one], [other]) => (one < other ? -1 : 1));
}
