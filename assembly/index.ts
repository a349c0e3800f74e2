export * from "./kernels";
export { allocate, release } from "./memory";
export { applyTransform, planTransform } from "./transform";
