// Every kernel. src/kernels/kernels.ts says what each computes.

export { castBeams } from "./beams";
export { cone } from "./cone";
export { convolve } from "./convolve";
export { fairWalls, weighWalls } from "./fairing";
export { findFeet, measureToFeet } from "./feet";
export { scaleModes } from "./modes";
export { bid, hinge, selectPhase } from "./phases";
export { average, split, strip } from "./sides";
