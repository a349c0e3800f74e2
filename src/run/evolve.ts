import type { FieldInput, Grid, TypedArray } from "../core/grid.js";
import type { FlowOptions, FrameOptions, LabelOptions, LabelResult, Result } from "../flows/types.js";
import { framesOnPool } from "../node/pool/pool.js";
import { drive } from "./drive.js";
import type { Job, Kind, ResultOf } from "./job.js";

/** Evolves the shape where `field` is negative by its mean curvature, on the calling thread. */
export function evolveSync(field: FieldInput, options: FlowOptions): Result {
  const [result] = framesInline({ kind: "field", grid: field, options, framed: false });
  return result;
}

/** As `evolveSync`, with the same bits, on a worker thread. */
export function evolve(field: FieldInput, options: FlowOptions): Promise<Result> {
  return resultOnPool({ kind: "field", grid: field, options, framed: false });
}

/** The flow at times 0, every, 2·every, …, time. A frame is computed, on a worker thread, when it is asked for. */
export function frames(field: FieldInput, options: FlowOptions & FrameOptions): AsyncIterableIterator<Result> {
  return framesOnPool({ kind: "field", grid: field, options, framed: true });
}

/** Evolves the boundaries between labels by their mean curvature, on the calling thread. */
export function evolveLabelsSync<T extends TypedArray>(labels: Grid<T>, options: LabelOptions): LabelResult<T> {
  const [result] = framesInline({ kind: "labels", grid: labels, options, framed: false });
  return result as LabelResult<T>;
}

/** As `evolveLabelsSync`, with the same bits, on a worker thread. */
export function evolveLabels<T extends TypedArray>(labels: Grid<T>, options: LabelOptions): Promise<LabelResult<T>> {
  return resultOnPool({ kind: "labels", grid: labels, options, framed: false }) as Promise<LabelResult<T>>;
}

/** The labels at times 0, every, 2·every, …, time. A frame is computed, on a worker thread, when it is asked for. */
export function labelFrames<T extends TypedArray>(
  labels: Grid<T>,
  options: LabelOptions & FrameOptions,
): AsyncIterableIterator<LabelResult<T>> {
  return framesOnPool({ kind: "labels", grid: labels, options, framed: true }) as AsyncIterableIterator<LabelResult<T>>;
}

/** The frames of a job, computed on the calling thread. A job that is not framed has one: its result. */
export function* framesInline<K extends Kind>(job: Job<K>): Generator<ResultOf<K>, void> {
  const outcome = yield* drive(job, { signal: job.options?.signal, onProgress: job.options?.onProgress });
  if ("result" in outcome) yield outcome.result;
}

export async function resultOnPool<K extends Kind>(job: Job<K>): Promise<ResultOf<K>> {
  const results: ResultOf<K>[] = [];
  for await (const result of framesOnPool(job)) results.push(result);
  return results[0];
}
