/// <reference lib="es2022" preserve="true" />
export { FlowError, type FlowErrorCode } from "./core/errors.js";
export type { Boundary, Field, FieldInput, Grid, Orientation, TypedArray } from "./core/grid.js";
export { limits } from "./core/limits.js";
export type { Progress } from "./core/plan.js";
export type { Walls } from "./core/walls.js";
export type { CrystalPhase, Orientations } from "./crystals/orientations.js";
export type { Symmetry } from "./crystals/symmetry.js";
export type {
  Anisotropy,
  FlowOptions,
  FrameOptions,
  LabelId,
  LabelOptions,
  LabelResult,
  LabelState,
  Nucleation,
  Nucleus,
  PairValues,
  Result,
  Temperature,
  Twins,
} from "./flows/types.js";
export type { WallOptions } from "./grains/bodies.js";
export type { LabelDescription } from "./grains/describe.js";
export type { FillOptions } from "./grains/fill.js";
export { type FoundGrains, findGrains, type Scan, type ScanOptions } from "./grains/scan.js";
export { type VoronoiOptions, voronoi } from "./grains/voronoi.js";
export { type BackendStatus, backends } from "./kernels/choose.js";
export type { BackendName } from "./kernels/contract.js";
export type { DistanceOptions } from "./operators/distance/signed-distance.js";
export type { DiffuseOptions, Kernel, RedistanceOptions, Redistancing } from "./operators/types.js";
export { evolve, evolveLabels, evolveLabelsSync, evolveSync, frames, labelFrames } from "./run/evolve.js";
export * from "./run/functions.js";
export { configurePool, type PoolOptions } from "./run/pool/cores.js";
export { compare, jointSurface, outlines, smooth, surfaces } from "./run/smooth.js";
export type { Change, CompareOptions, SmoothOptions, SurfaceOptions } from "./segmentation/types.js";
export type { JointMesh } from "./surface/joint.js";
export type { Contours } from "./surface/levelset/contours.js";
export type { Measures } from "./surface/levelset/measure.js";
export type { Mesh } from "./surface/levelset/mesh.js";
