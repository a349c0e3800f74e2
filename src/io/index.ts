export { encodeGrid } from "./encode.js";
export { type DamaskFiles, encodeDamask } from "./formats/damask/damask.js";
export { type ReadOptions, readGrid } from "./read-grid.js";
export { writeGrid } from "./write.js";
