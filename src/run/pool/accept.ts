import { checkpoints } from "#checkpoints";
import { checkGrid, checkOrientation } from "../../core/check.js";
import { FlowError } from "../../core/errors.js";
import type { Grid, TypedArray } from "../../core/grid.js";
import { chooseBackend } from "../../kernels/choose.js";
import type { ScoredGrid } from "../../labels/phases.js";
import { isGrid, type Job, type Kind, planOf, schemes } from "../job.js";
import { cores } from "./cores.js";
import { pack } from "./parcel.js";
import type { PackedJob } from "./protocol.js";

/**
 * Takes a job on for the pool: checks what can be checked without reading the cells, and copies it, so that the caller
 * may do as it likes with its arrays. The copy has only what the scheme reads, and can cross threads.
 */
export function accept<K extends Kind>(job: Job<K>): PackedJob {
  const { kind, grid, options, framed } = job;
  const { subject } = schemes[kind];
  checkGrid(grid, subject);
  schemes[kind].checkOptions(options, framed);
  // Where the copy alone may be too much, the job is planned here, so that a refusal comes before any allocation.
  const { ceiling } = chooseBackend(options.backend);
  if (grid.data.byteLength > Math.min((options.maxMemory ?? Infinity) - (job.held ?? 0), ceiling.block)) planOf(job);
  cores.checkRoom();

  const { signal: _signal, onProgress: _onProgress, checkpoint, ...settings } = options;
  const grids = Object.entries(settings).flatMap(([name, value]) =>
    isGrid(value) ? [[name, copyOf(value, name)]] : [],
  );
  const others = pack({ ...settings, ...Object.fromEntries(grids.map(([name]) => [name, undefined])) });
  const copy = {
    ...job,
    grid: { ...copyOf(grid, subject), ...(!schemes[kind].isFlow && { ...placeOf(grid), ...scoresOf(grid) }) },
    ...("other" in job && { other: copyOf(job.other as Grid, "after") }),
    options: {
      backend: options.backend,
      threads: options.threads,
      ...Object.fromEntries(grids),
      ...(checkpoint && { checkpoint: { ...checkpoint, path: checkpoints.locate(checkpoint.path) } }),
    },
  };
  return { job: copy, settings: { ...others, atoms: structuredClone(others.atoms) } };
}

function copyOf<T extends TypedArray>(grid: Grid<T>, name: string): Grid<T> {
  checkGrid(grid, name);
  const { data, shape, spacing } = grid;
  // Not slice(), which shares the memory of a Buffer.
  const Type = globalThis[data[Symbol.toStringTag]] as unknown as new (values: T) => T;
  try {
    return { data: new Type(data), shape: [...shape], spacing: spacing && [...spacing] };
  } catch (cause) {
    throw new FlowError("LIMIT_EXCEEDED", `no memory is left for a copy of ${name}, ${data.byteLength} bytes`, {
      cause,
    });
  }
}

function scoresOf({ data, certainty }: ScoredGrid): Pick<ScoredGrid, "certainty"> {
  return certainty instanceof Float32Array && certainty.length === data.length ? { certainty: certainty.slice() } : {};
}

function placeOf(grid: Grid): Pick<Grid, "orientation"> {
  checkOrientation(grid, "grid");
  if (!grid.orientation) return {};
  const { origin, directions, space } = grid.orientation;
  return {
    orientation: { origin: [...origin], directions: directions.map((way) => [...way]), ...(space && { space }) },
  };
}
