/** mcflow/async: the functions of one grid, with the same bits, on a worker thread. */
/// <reference lib="es2022" preserve="true" />

import { type Field, type FieldInput, type Grid, withData } from "./core/grid.js";
import type { Walls } from "./core/walls.js";
import type { DistanceOptions } from "./operators/distance/signed-distance.js";
import type { DiffuseOptions, RedistanceOptions } from "./operators/types.js";
import { receivedJob, resultOnPool } from "./run/evolve.js";
import type { Job, Kind, ResultOf } from "./run/job.js";
import type { MachineOptions } from "./segmentation/types.js";
import type { Contours } from "./surface/levelset/contours.js";
import type { Measures } from "./surface/levelset/measure.js";
import type { Mesh } from "./surface/levelset/mesh.js";

export type { MachineOptions };

async function onPool<K extends Kind>(kind: K, grid: Job<K>["grid"], options: Job<K>["options"]): Promise<ResultOf<K>> {
  return resultOnPool(receivedJob({ kind, grid, options, framed: false }));
}

/** A field on the box of its input, whose metadata stays on this thread. */
async function fieldOnPool<K extends "signedDistance" | "redistance" | "diffuse">(
  kind: K,
  grid: Job<K>["grid"],
  options: Job<K>["options"],
): Promise<Field> {
  const metadata = grid?.metadata;
  const field = await onPool(kind, grid, options);
  return withData({ ...field, metadata }, field.data);
}

/** The distance to a shape's boundary, negative inside. */
export function signedDistance(grid: Grid, options: DistanceOptions & MachineOptions = {}): Promise<Field> {
  return fieldOnPool("signedDistance", grid, options);
}

/** The volume, the surface and the number of bodies of the shape where `field` is negative. */
export function measure(field: FieldInput, options: { boundary?: Walls } & MachineOptions = {}): Promise<Measures> {
  return onPool("measure", field, options);
}

/** The closed surface of a 3D field's shape. */
export function mesh(field: FieldInput, options: MachineOptions = {}): Promise<Mesh> {
  return onPool("mesh", field, options);
}

/** The polygons of a 2D field's shape. */
export function contours(field: FieldInput, options: MachineOptions = {}): Promise<Contours> {
  return onPool("contours", field, options);
}

/** One redistancing, sd[u]. */
export function redistance(field: FieldInput, options: RedistanceOptions & MachineOptions = {}): Promise<Field> {
  return fieldOnPool("redistance", field, options);
}

/** One diffusion, K * u. */
export function diffuse(field: FieldInput, options: DiffuseOptions & MachineOptions): Promise<Field> {
  return fieldOnPool("diffuse", field, options);
}
