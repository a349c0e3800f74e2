export { framesOnPool } from "../../run/pool/pool.js";
