import { machine } from "#machine";
import type { FieldInput, Grid, TypedArray } from "../core/grid.js";
import { likeInput } from "../core/views.js";
import type { FlowOptions, FrameOptions, LabelOptions, LabelResult, Result } from "../flows/types.js";
import { drive } from "./drive.js";
import { type Job, type Kind, type ResultOf, schemes } from "./job.js";
import { framesOnPool } from "./pool/pool.js";
import { receivedGrid, receivedOptions } from "./received.js";

/** Evolves the shape where `field` is negative by its mean curvature, on the calling thread. */
export function evolveSync(field: FieldInput, options: FlowOptions): Result {
  const [result] = framesInline(receivedJob({ kind: "field", grid: field, options, framed: false }));
  return result;
}

/** As `evolveSync`, with the same bits, on a worker thread. */
export async function evolve(field: FieldInput, options: FlowOptions): Promise<Result> {
  return resultOnPool(receivedJob({ kind: "field", grid: field, options, framed: false }));
}

/** The flow at times 0, every, 2·every, …, time. A frame is computed, on a worker thread, when it is asked for. */
export function frames(field: FieldInput, options: FlowOptions & FrameOptions): AsyncIterableIterator<Result> {
  return framesOnPool({ kind: "field", grid: field, options, framed: true }, receivedJob);
}

/** Evolves the boundaries between labels by their mean curvature, on the calling thread. */
export function evolveLabelsSync<T extends TypedArray>(labels: Grid<T>, options: LabelOptions): LabelResult<T> {
  const [result] = framesInline(receivedJob({ kind: "labels", grid: labels, options, framed: false }));
  return typedAs(labels, result);
}

/** As `evolveLabelsSync`, with the same bits, on a worker thread. */
export async function evolveLabels<T extends TypedArray>(
  labels: Grid<T>,
  options: LabelOptions,
): Promise<LabelResult<T>> {
  return typedAs(labels, await resultOnPool(receivedJob({ kind: "labels", grid: labels, options, framed: false })));
}

/** The labels at times 0, every, 2·every, …, time. A frame is computed, on a worker thread, when it is asked for. */
export function labelFrames<T extends TypedArray>(
  labels: Grid<T>,
  options: LabelOptions & FrameOptions,
): AsyncIterableIterator<LabelResult<T>> {
  const results = framesOnPool({ kind: "labels", grid: labels, options, framed: true }, receivedJob);
  return (async function* () {
    for await (const result of results) yield typedAs(labels, result);
  })();
}

function typedAs<T extends TypedArray>(input: Grid<T>, result: LabelResult): LabelResult<T> {
  return { ...result, labels: likeInput(result.labels, input) } as LabelResult<T>;
}

/** A job whose grids come from a caller. @internal */
export function receivedJob<K extends Kind>(job: Job<K>): Job<K> {
  return {
    ...job,
    grid: receivedGrid(job.grid, schemes[job.kind].subject),
    ...("other" in job && { other: receivedGrid(job.other, "after") }),
    options: receivedOptions(job.options),
  };
}

/** The frames of a job, computed on the calling thread. A job that is not framed has one: its result. @internal */
export function* framesInline<K extends Kind>(job: Job<K>): Generator<ResultOf<K>, void> {
  const run = drive(job, { signal: job.options?.signal, onProgress: job.options?.onProgress, onNotice: machine.warn });
  try {
    let next = run.next();
    for (; !next.done; next = run.next()) if (next.value) yield next.value.frame;
    if ("result" in next.value) yield next.value.result;
  } finally {
    // A run whose consumer has left frees what it holds.
    run.return(undefined as never);
  }
}

/** The one frame of a job that is not framed, computed on the pool. @internal */
export async function resultOnPool<K extends Kind>(job: Job<K>): Promise<ResultOf<K>> {
  const results: ResultOf<K>[] = [];
  for await (const result of framesOnPool(job)) results.push(result);
  return results[0];
}
