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
export { smooth } from "./jobs/smooth.js";
export { limits } from "./limits.js";
export { type Contours, contours } from "./render/contours.js";
export { type Mesh, mesh } from "./render/mesh.js";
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
  SmoothOptions,
} from "./scheme/types.js";
