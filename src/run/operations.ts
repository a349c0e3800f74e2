/** The synchronous functions of one grid, as jobs of the pool. Each is one step, which only termination interrupts. */

import { checkGrid } from "../core/check.js";
import type { Field, FieldInput, Grid } from "../core/grid.js";
import { countFaces } from "../core/lines.js";
import { negativeCells } from "../core/mask.js";
import { checkOptions } from "../core/options.js";
import { type Plan, planOfWork } from "../core/plan.js";
import type { Walls } from "../core/walls.js";
import { chooseBackend } from "../kernels/choose.js";
import { checkMemory } from "../kernels/machine.js";
import { type DistanceOptions, signedDistance } from "../operators/distance/signed-distance.js";
import { diffuse, redistance, redistancingBytes } from "../operators/on-grids.js";
import type { DiffuseOptions, RedistanceOptions } from "../operators/types.js";
import { machineChecks } from "../segmentation/input.js";
import type { MachineOptions } from "../segmentation/types.js";
import { type Contours, contours } from "../surface/levelset/contours.js";
import { type Measures, measure } from "../surface/levelset/measure.js";
import { type Mesh, mesh } from "../surface/levelset/mesh.js";

interface Operation<G, Options, Result> {
  grid: G;
  options: Options & MachineOptions & { checkpoint?: undefined };
  result: Result;
}

export interface Operations {
  signedDistance: Operation<Grid, DistanceOptions, Field>;
  measure: Operation<FieldInput, { boundary?: Walls }, Measures>;
  mesh: Operation<FieldInput, unknown, Mesh>;
  contours: Operation<FieldInput, unknown, Contours>;
  redistance: Operation<FieldInput, RedistanceOptions, Field>;
  diffuse: Operation<FieldInput, DiffuseOptions, Field>;
}

/** Parts the options of every asynchronous function from the others, which the function itself checks. */
function split(options: MachineOptions): [MachineOptions, object] {
  const { backend, threads, signal, onProgress, maxMemory, ...own } = options;
  return [{ backend, threads, signal, onProgress, maxMemory }, own];
}

interface Traits {
  subject?: string;
  /** What it allocates beside its input. */
  bytes(grid: never, options: never): number;
  /** It has kernels, and takes `backend` and `threads` itself. */
  hasKernels?: boolean;
  /** It takes no options of its own. */
  isBare?: boolean;
}

function schemeOf<Result>(
  compute: (grid: never, options: never) => Result,
  { subject = "field", bytes: bytesFor, hasKernels, isBare }: Traits,
) {
  return {
    subject,
    checkOptions(options: unknown): void {
      const isPlain = typeof options === "object" && options !== null && !Array.isArray(options);
      checkOptions(isPlain && !isBare ? split(options as MachineOptions)[0] : options, machineChecks);
    },
    plan({ grid, options }: { grid: Grid; options: MachineOptions }): Plan<Result> {
      checkGrid(grid, subject);
      const [{ backend, threads, maxMemory }, own] = split(options);
      const host = grid.data.byteLength + bytesFor(grid as never, own as never);
      const bytes = checkMemory({ workspace: 0, block: 0, host }, chooseBackend(backend), maxMemory);
      const settings = hasKernels ? { ...own, backend, threads } : own;
      const nothing = () => ({ dispose() {} });
      return planOfWork(bytes, 1, nothing, function* () {
        yield 0;
        return compute(grid as never, settings as never);
      });
    },
  };
}

/** So many bytes for each cell, and for each face between the two sides of a field. */
const sized =
  (cell: number, face = 0) =>
  ({ data, shape }: FieldInput): number =>
    cell * data.length + (face && face * countFaces({ data: negativeCells(data), shape }));

export const operationSchemes = {
  signedDistance: schemeOf(signedDistance, { subject: "grid", bytes: sized(17), hasKernels: true }),
  measure: schemeOf(measure, { bytes: sized(9, 100), hasKernels: true }),
  mesh: schemeOf(mesh, { bytes: sized(8, 72), hasKernels: true, isBare: true }),
  contours: schemeOf(contours, { bytes: sized(6, 420), isBare: true }),
  redistance: schemeOf(redistance, { bytes: redistancingBytes, hasKernels: true }),
  diffuse: schemeOf(diffuse, { bytes: sized(20), hasKernels: true }),
};
