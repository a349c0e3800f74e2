export { cores } from "../../run/pool/cores.js";
