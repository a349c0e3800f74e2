export { type BackendStatus, backends } from "./backends/choose.js";
export type { BackendName } from "./backends/contract.js";
export { FlowError, type FlowErrorCode } from "./errors.js";
export { type DistanceOptions, signedDistance } from "./grid/distance.js";
export type { Boundary, Field, FieldInput, Grid, Orientation, TypedArray } from "./grid/grid.js";
export { toMask } from "./grid/mask.js";
export { type Measures, measure } from "./grid/measure.js";
export { type VoronoiOptions, voronoi } from "./grid/voronoi.js";
export { configurePool, type PoolOptions } from "./jobs/cores.js";
export { evolve, evolveLabels, evolveLabelsSync, evolveSync, frames, labelFrames } from "./jobs/evolve.js";
export { compare, outlines, smooth, surfaces } from "./jobs/smooth.js";
export { limits } from "./limits.js";
export { diffuse, redistance } from "./scheme/operators.js";
export type {
  DiffuseOptions,
  FlowOptions,
  FrameOptions,
  Kernel,
  LabelId,
  LabelOptions,
  LabelResult,
  Progress,
  RedistanceOptions,
  Redistancing,
  Result,
} from "./scheme/types.js";
export type { Change, SmoothOptions, SurfaceOptions } from "./segmentation/types.js";
export { type Contours, contours } from "./surface/contours.js";
export { type Mesh, mesh } from "./surface/mesh.js";
