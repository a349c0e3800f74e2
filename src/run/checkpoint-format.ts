export { readCheckpoint } from "../node/checkpoints/format.js";
